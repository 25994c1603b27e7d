/** Turns the curves of polyline annotations into strips of points. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { enumerationAt, nodeAt, nodesAt, numberAt, numbersAt, spellingAt } from '../../graph/records.ts';
import { inverse, moved, plus, unit, type Vector } from '../../product/motion.ts';
import { frameOf, pointOf, Undrawable, unknownItem, vectorOf } from './points.ts';

const TURN = 2 * Math.PI;
const SEGMENTS_PER_TURN = 64;
const CONIC = /^(CIRCLE|ELLIPSE)$/;

/** An end of a trimmed curve is given by a point, by a parameter, or by both. */
type Trim = Vector | number;

/** A composite curve gives a strip for each segment, in order. `radians` are those in the file's unit of angle. */
export function stripsOf(graph: InstanceGraph, curve: number, radians: number): Vector[][] {
  const strips: Vector[][] = [];
  const composites = new Set<number>();
  const waiting = [{ node: curve, isReversed: false }];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { node, isReversed } = next;
    if (!graph.is(node, /^COMPOSITE_CURVE$/)) {
      const strip = simpleStrip(graph, node, radians);
      strips.push(isReversed ? strip.reverse() : strip);
      continue;
    }
    if (composites.has(node)) throw new Undrawable('one of its curves holds itself, or another twice');
    composites.add(node);
    const segments = nodesAt(graph, node, 'COMPOSITE_CURVE.segments');
    for (const segment of isReversed ? segments : segments.reverse())
      waiting.push({
        node: nodeAt(graph, segment, 'COMPOSITE_CURVE_SEGMENT.parent_curve'),
        isReversed:
          isReversed !== (enumerationAt(graph, segment, 'COMPOSITE_CURVE_SEGMENT.same_sense') === 'F'),
      });
  }
  return strips;
}

function simpleStrip(graph: InstanceGraph, curve: number, radians: number): Vector[] {
  if (graph.is(curve, /^POLYLINE$/))
    return nodesAt(graph, curve, 'POLYLINE.points').map((point) => pointOf(graph, point));
  if (graph.is(curve, CONIC)) return arcOf(graph, curve, [0, TURN], true, 1);
  if (!graph.is(curve, /^TRIMMED_CURVE$/)) throw unknownItem(graph, curve);
  const basis = nodeAt(graph, curve, 'TRIMMED_CURVE.basis_curve');
  const trims: [Trim, Trim] = [trimOf(graph, curve, 'trim_1'), trimOf(graph, curve, 'trim_2')];
  if (graph.is(basis, /^LINE$/))
    return trims.map((trim) => (typeof trim === 'number' ? onLine(graph, basis, trim) : trim));
  if (!graph.is(basis, CONIC)) throw unknownItem(graph, basis);
  return arcOf(
    graph,
    basis,
    trims,
    enumerationAt(graph, curve, 'TRIMMED_CURVE.sense_agreement') !== 'F',
    radians,
  );
}

/** The point is preferred, because exporters disagree on the unit of an angle. */
function trimOf(graph: InstanceGraph, curve: number, end: 'trim_1' | 'trim_2'): Trim {
  const [point] = nodesAt(graph, curve, `TRIMMED_CURVE.${end}`);
  if (point !== undefined) return pointOf(graph, point);
  const parameter = Number(/([-+\d.E]+)\)+$/.exec(spellingAt(graph, curve, `TRIMMED_CURVE.${end}`))?.[1]);
  if (!Number.isFinite(parameter)) throw new Undrawable('one of its curves has no end');
  return parameter;
}

function onLine(graph: InstanceGraph, line: number, parameter: number): Vector {
  const vector = nodeAt(graph, line, 'LINE.dir');
  const direction = unit(
    vectorOf(numbersAt(graph, nodeAt(graph, vector, 'VECTOR.orientation'), 'DIRECTION.direction_ratios')),
  );
  const length = parameter * (numberAt(graph, vector, 'VECTOR.magnitude') ?? Number.NaN);
  return vectorOf(plus(pointOf(graph, nodeAt(graph, line, 'LINE.pnt')), direction, length));
}

function arcOf(
  graph: InstanceGraph,
  conic: number,
  trims: [Trim, Trim],
  isForward: boolean,
  radians: number,
): Vector[] {
  const frame = frameOf(graph, nodeAt(graph, conic, 'CONIC.position'));
  const isCircle = graph.is(conic, /^CIRCLE$/);
  const a = numberAt(graph, conic, isCircle ? 'CIRCLE.radius' : 'ELLIPSE.semi_axis_1');
  const b = isCircle ? a : numberAt(graph, conic, 'ELLIPSE.semi_axis_2');
  if (!a || !b) throw new Undrawable('one of its arcs has no radius');
  const angleOf = (trim: Trim): number => {
    if (typeof trim === 'number') return trim * radians;
    const [x, y] = moved(inverse(frame), trim);
    return Math.atan2(y / b, x / a);
  };
  const [start, sign] = [angleOf(trims[0]), isForward ? 1 : -1];
  const rest = (((sign * (angleOf(trims[1]) - start)) % TURN) + TURN) % TURN;
  // An arc that ends where it starts is a whole turn, even if rounding has carried it a little beyond.
  const sweep = rest < 1e-6 ? TURN : rest;
  const steps = Math.ceil((sweep / TURN) * SEGMENTS_PER_TURN);
  return Array.from({ length: steps + 1 }, (_, step) => {
    const angle = start + (sign * sweep * step) / steps;
    return moved(frame, [a * Math.cos(angle), b * Math.sin(angle), 0]);
  });
}
