/** Lines and triangles from an excerpt that `cutAnnotations` has made. */
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { nodeAt, nodesAt, stringAt } from '../../graph/records.ts';
import { stepUnits } from '../../graph/units.ts';
import {
  IDENTITY,
  type Matrix,
  moved,
  multiply,
  scaled,
  translation,
  type Vector,
} from '../../product/motion.ts';
import { assignedStyle } from '../../product/styles.ts';
import { tessellationReader } from '../../product/tessellation.ts';
import { type Colour, type Geometry, linear, type Primitive } from '../geometry.ts';
import { stripsOf } from './curves.ts';
import { filled } from './fill.ts';
import type { AnnotationPlan } from './plan.ts';
import { frameOf, pointOf, Undrawable } from './points.ts';

/** The corners of triangles, the ends of line segments, or points, in the file's unit. */
interface Marks {
  mode: Primitive['mode'];
  points: Vector[];
}

type TessellationReader = ReturnType<typeof tessellationReader>;

/** Each annotation is one piece, whose `object` is its id. Its triangles are meant to be seen from both sides. */
export function meshAnnotations(graph: InstanceGraph, plan: AnnotationPlan): Geometry {
  const geometry: Geometry = { placed: [], omissions: [] };
  const tessellated = tessellationReader(graph);
  for (const { id: object, occurrences: instances, context } of plan.annotations) {
    const { millimetres = 1, radians = 1 } = stepUnits(graph, context - 1);
    const occurrences = instances.map((instance) => instance - 1);
    const causes = new Set<string>();
    const drawn = occurrences.flatMap((occurrence) => {
      const colour = colourOf(graph, occurrence);
      const all = marksBelow(graph, occurrence, (item) => marksOf(graph, item, tessellated, radians), causes);
      return [...Map.groupBy(all, ({ mode }) => mode)]
        .map(([mode, alike]) => ({ mode, colour, points: alike.flatMap(({ points }) => points) }))
        .filter(({ points }) => points.length > 0);
    });
    const origin = drawn[0]?.points[0];
    if (origin)
      geometry.placed.push({
        object,
        matrix: translation(scaled(origin, millimetres)),
        piece: { primitives: drawn.map((marks) => primitiveOf(marks, origin, millimetres)) },
      });
    else if (causes.size === 0) causes.add('the file gives it no lines');
    if (causes.size === 0) continue;
    const name = stringAt(graph, occurrences[0] ?? NO_NODE, 'REPRESENTATION_ITEM.name');
    const message = `${name ? `The annotation "${name}"` : 'An annotation'} is ${origin ? 'only partly' : 'not'} drawn, because ${[...causes].join(', and ')}. Look at it in a CAD system.`;
    geometry.omissions.push({ code: 'undrawn-annotation', message, object });
  }
  return geometry;
}

/** An annotation has one colour, whether its style is for curves or for surfaces. Without one it is black. */
function colourOf(graph: InstanceGraph, occurrence: number): Colour {
  const colours = nodesAt(graph, occurrence, 'STYLED_ITEM.styles')
    .map((assignment) => assignedStyle(graph, assignment))
    .map(({ line, surface }) => line ?? surface);
  return [...(colours.find(Boolean) ?? [0, 0, 0]).map(linear), 1] as Colour;
}

/** Goes down through sets to the items that `draw` takes. What cannot be drawn adds to `causes`. */
function marksBelow(
  graph: InstanceGraph,
  occurrence: number,
  draw: (item: number) => Marks,
  causes: Set<string>,
): Marks[] {
  const all: Marks[] = [];
  // An item is drawn once for each repositioned set that holds it, which also ends any circle of sets.
  const seen = new Set<string>();
  const waiting = [{ item: occurrence, mover: NO_NODE, matrix: IDENTITY }];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { item } = next;
    if (seen.has(`${item} ${next.mover}`)) continue;
    seen.add(`${item} ${next.mover}`);
    try {
      const isMoved = graph.is(item, /^REPOSITIONED_TESSELLATED_ITEM$/);
      const matrix: Matrix = isMoved
        ? multiply(next.matrix, frameOf(graph, nodeAt(graph, item, 'REPOSITIONED_TESSELLATED_ITEM.location')))
        : next.matrix;
      const members =
        item === occurrence ? [nodeAt(graph, item, 'STYLED_ITEM.item')] : membersOf(graph, item);
      if (members)
        for (const member of members)
          waiting.push({ item: member, mover: isMoved ? item : next.mover, matrix });
      else {
        const { mode, points } = draw(item);
        all.push({ mode, points: points.map((point) => moved(matrix, point)) });
      }
    } catch (error) {
      if (!(error instanceof Undrawable)) throw error;
      causes.add(error.message);
    }
  }
  return all;
}

function membersOf(graph: InstanceGraph, item: number): number[] | undefined {
  if (graph.is(item, /^TESSELLATED_GEOMETRIC_SET$/))
    return nodesAt(graph, item, 'TESSELLATED_GEOMETRIC_SET.children');
  return graph.is(item, /^GEOMETRIC_(CURVE_)?SET$/)
    ? nodesAt(graph, item, 'GEOMETRIC_SET.elements')
    : undefined;
}

function marksOf(
  graph: InstanceGraph,
  item: number,
  tessellated: TessellationReader,
  radians: number,
): Marks {
  if (graph.is(item, /^CARTESIAN_POINT$/)) return { mode: 'points', points: [pointOf(graph, item)] };
  if (graph.is(item, /TESSELLATED_|TRIANGULATED_/)) {
    const read = tessellated(item);
    if (!read)
      throw new Undrawable(
        `its ${graph.typeOf(item)} is of a kind that Anchorage does not draw, or names a point that its list lacks`,
      );
    return {
      mode: read.mode,
      points: read.indices.map((at) => read.points.slice(at * 3, at * 3 + 3) as Vector),
    };
  }
  if (graph.is(item, /^ANNOTATION_FILL_AREA$/)) {
    const boundaries = nodesAt(graph, item, 'ANNOTATION_FILL_AREA.boundaries');
    return {
      mode: 'triangles',
      points: filled(boundaries.map((curve) => stripsOf(graph, curve, radians).flat())),
    };
  }
  const segmentsOf = (strip: Vector[]): Vector[] =>
    strip.slice(1).flatMap((to, at) => [strip[at] as Vector, to]);
  return { mode: 'lines', points: stripsOf(graph, item, radians).flatMap(segmentsOf) };
}

function primitiveOf(
  { mode, points, colour }: Marks & { colour: Colour },
  origin: Vector,
  millimetres: number,
): Primitive {
  const numbers = new Map<string, number>();
  const positions: number[] = [];
  const indices = Uint32Array.from(points, (point) => {
    const key = point.join();
    if (!numbers.has(key)) {
      numbers.set(key, numbers.size);
      positions.push(...point.map((part, axis) => (part - (origin[axis] as number)) * millimetres));
    }
    return numbers.get(key) as number;
  });
  return { mode, positions: Float32Array.from(positions), indices, colour };
}
