/**
 * Cuts one product's bodies into an excerpt. The excerpt has only their geometry and units. Their places and colours
 * are worked out here, from the whole graph, and go to the mesher as a plan.
 */
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { nodeAt } from '../../graph/records.ts';
import { millimetresIn } from '../../graph/units.ts';
import { type Body, isTessellated } from '../../product/bodies.ts';
import type { Matrix } from '../../product/motion.ts';
import { over, type Rgb, type Style } from '../../product/styles.ts';
import type { Excerpts } from '../excerpts.ts';
import { type Colour, linear } from '../geometry.ts';

/** Instances are named by their numbers in the excerpt. */
export interface PlannedShape {
  instance: number;
  /** The entity, for messages. */
  type: string;
  /** A tessellated shape is read without OpenCASCADE, and this is the millimetres in its unit. */
  tessellatedIn?: number;
  colour: Colour;
  /** A face has a colour only if that is not the shape's. */
  faces: [instance: number, colour?: Colour][];
  /** Each place, with the position in the product's list of a body that it shows. */
  places: { body: number; matrix: Matrix }[];
}

export interface PartPlan {
  shapes: PlannedShape[];
}

export interface Cut {
  mesh: string;
  /** The node of each instance of the excerpt, by its number less one. */
  nodes: readonly number[];
  faults: string[];
}

const STEEL: Rgb = [0.7, 0.72, 0.735];
const SLATE: Rgb = [0.35, 0.45, 0.6];

export const FACE = /^(ADVANCED_FACE|FACE_SURFACE|FACE|\w*TRIANGULATED_(FACE|SURFACE_SET))$/;
const HOLDS_FACES =
  /_BREP$|^BREP_|_SHELL$|_SURFACE_MODEL$|_FACE_SET$|^ORIENTED_FACE$|^TESSELLATED_(SOLID|GEOMETRIC_SET)$/;
const UNBOUNDED =
  /^(LINE|PLANE|PARABOLA|HYPERBOLA|(CYLINDRICAL|CONICAL)_SURFACE|SURFACE_OF_LINEAR_EXTRUSION)$/;
const CURVE_OR_POINT =
  /^(\w*_POINT|POINT_ON_\w+|POLYLINE|CIRCLE|ELLIPSE|(?!EDGE_)\w*CURVE(_WITH_KNOTS|_3D|_REPLICA)?)$/;
const BARE_SURFACE = /^(?!FACE_SURFACE$)\w*SURFACE(_WITH_KNOTS|_OF_\w+)?$/;

/** `styleOf` gives the style that is set on an item itself, and `inherited` the one of all that sets none. */
export async function cutPart(
  graph: InstanceGraph,
  excerpts: Excerpts,
  bodies: Body[],
  styleOf: (item: number) => Style | undefined,
  whole: { inherited: Style; imposed: Style },
): Promise<Cut> {
  const faults = new Set<string>();
  // The bodies come first, so that a face keeps its number whatever its colour.
  excerpts.add(bodies.map(({ item }) => item));
  if (excerpts.reached.some((node) => graph.linksOf(node).some((used) => !graph.isInstance(used))))
    faults.add('it names an instance that the file lacks');
  const styled = bodies.flatMap((body, position) => {
    if (graph.is(body.item, UNBOUNDED)) {
      faults.add(`a ${graph.typeOf(body.item)} has no bounds, and so cannot be drawn`);
      return [];
    }
    if (graph.is(body.item, /TEXT/)) {
      faults.add('it has text that names a font, and Anchorage draws only text that is given as strokes');
      return [];
    }
    const own = [body.item, ...body.holders].reduce<Style>((inner, node) => over(inner, styleOf(node)), {});
    const context = nodeAt(graph, body.representation, 'REPRESENTATION.context_of_items');
    return { ...body, position, context, style: over(whole.imposed, over(own, whole.inherited)) };
  });

  const shapes: PlannedShape[] = [];
  for (const [context, inContext] of Map.groupBy(styled, (body) => body.context)) {
    const millimetres = millimetresIn(graph, context);
    if (millimetres === undefined)
      faults.add('the file states no unit of length for it, so millimetres are assumed');
    // The curves and points of one set, place and colour make one shape, since there may be thousands.
    const groups = Map.groupBy(inContext, ({ item, style, holders, matrix }) =>
      JSON.stringify(graph.is(item, CURVE_OR_POINT) ? [holders[0], matrix, style] : [item, style]),
    );
    const items = [...groups.values()].map((alike) => {
      const [{ item, style }] = alike as [(typeof alike)[number]];
      const isLines = graph.is(item, CURVE_OR_POINT);
      const node = readable(graph, excerpts, isLines ? alike.map((body) => body.item) : [item]);
      const faces = facesOf(graph, item, style, styleOf);
      const colour =
        isLines || graph.is(item, /WIRE|_CURVE_SET$/) ? colourOf(style.line ?? SLATE) : surfaceColour(style);
      shapes.push({
        instance: excerpts.numberOf(node),
        type: graph.typeOf(item),
        ...(isTessellated(graph, item) && { tessellatedIn: millimetres ?? 1 }),
        colour,
        faces: faces.map(([face, own]) =>
          String(own) === String(colour) ? [excerpts.numberOf(face)] : [excerpts.numberOf(face), own],
        ),
        places: (isLines ? alike.slice(0, 1) : alike).map(({ position, matrix }) => ({
          body: position,
          matrix,
        })),
      });
      return node;
    });
    // OpenCASCADE finds an item's units through a representation that has it.
    excerpts.addNew(
      'SHAPE_REPRESENTATION',
      "('',(…),#)",
      [...new Set(items)],
      graph.isInstance(context) ? context : NO_NODE,
    );
  }
  const nodes = excerpts.reached;
  return { mesh: await excerpts.finish({ shapes } satisfies PartPlan), nodes, faults: [...faults] };
}

/** OpenCASCADE reads curves, points, surfaces and shells only inside a set or a model. */
function readable(graph: InstanceGraph, excerpts: Excerpts, items: number[]): number {
  const [item = NO_NODE] = items;
  if (isTessellated(graph, item)) return item;
  if (graph.is(item, /^(OPEN|CLOSED)_SHELL$/))
    return excerpts.addNew('SHELL_BASED_SURFACE_MODEL', "('',(…))", items);
  return graph.is(item, CURVE_OR_POINT) || graph.is(item, BARE_SURFACE)
    ? excerpts.addNew('GEOMETRIC_SET', "('',(…))", items)
    : item;
}

/** A face takes its own colour, or else that of the nearest shell or solid around it. */
function facesOf(
  graph: InstanceGraph,
  item: number,
  style: Style,
  styleOf: (item: number) => Style | undefined,
): [face: number, colour: Colour][] {
  const faces: [number, Colour][] = [];
  const styles = new Map([[item, style]]);
  // A map's iterator also visits what is added on the way.
  for (const [node, own] of styles)
    if (graph.is(node, FACE)) faces.push([node, surfaceColour(own)]);
    else if (graph.is(node, HOLDS_FACES))
      for (const inner of graph.linksOf(node))
        if (!styles.has(inner) && isTessellated(graph, inner) === isTessellated(graph, item))
          styles.set(inner, over(styleOf(inner), own));
  return faces;
}

function surfaceColour({ surface = STEEL, opacity }: Style): Colour {
  return colourOf(surface, opacity);
}

function colourOf(rgb: Rgb, opacity = 1): Colour {
  return [...rgb.map(linear), opacity].map((part) => Math.round(part * 1e4) / 1e4) as Colour;
}
