/** Evaluates the B-spline curves of STEP, rational or not. */
import type { InstanceGraph } from '../graph/graph.ts';
import { nodesAt, numberAt, numbersAt } from '../graph/records.ts';
import type { Vector } from './motion.ts';

export interface Spline {
  /** The curve never leaves the box around these. */
  controlPoints: Vector[];
  /** Rising parameters from the curve's start to its end, so close that the curve hardly bends between two. */
  steps: number[];
  pointAt(parameter: number): Vector;
}

/** OpenCASCADE reads no higher degree either. */
const HIGHEST_DEGREE = 25;
const STEPS_PER_SPAN = 8;
const NARROWINGS = 50;

/** The result is undefined for any other curve, and for a spline whose lists do not agree. */
export function splineOf(graph: InstanceGraph, curve: number): Spline | undefined {
  if (!graph.is(curve, /^B_SPLINE_CURVE_WITH_KNOTS$/)) return undefined;
  const degree = numberAt(graph, curve, 'B_SPLINE_CURVE.degree') ?? 0;
  const controlPoints = nodesAt(graph, curve, 'B_SPLINE_CURVE.control_points_list').map(
    (point) => numbersAt(graph, point, 'CARTESIAN_POINT.coordinates') as Vector,
  );
  const weights = graph.is(curve, /^RATIONAL_B_SPLINE_CURVE$/)
    ? numbersAt(graph, curve, 'RATIONAL_B_SPLINE_CURVE.weights_data')
    : controlPoints.map(() => 1);
  const distinct = numbersAt(graph, curve, 'B_SPLINE_CURVE_WITH_KNOTS.knots');
  const repeats = numbersAt(graph, curve, 'B_SPLINE_CURVE_WITH_KNOTS.knot_multiplicities');
  const count = controlPoints.length;
  const isSound =
    Number.isInteger(degree) &&
    degree > 0 &&
    degree <= Math.min(HIGHEST_DEGREE, count - 1) &&
    controlPoints.every((point) => point.length === 3) &&
    weights.length === count &&
    repeats.length === distinct.length &&
    repeats.every((times) => Number.isInteger(times) && times > 0) &&
    repeats.reduce((sum, times) => sum + times, 0) === count + degree + 1;
  if (!isSound) return undefined;

  const knots = distinct.flatMap((knot, at) => Array<number>(repeats[at] as number).fill(knot));
  const knot = (at: number): number => knots[at] as number;
  const weighted = controlPoints.map((point, at) => [...point, 1].map((x) => x * (weights[at] as number)));
  const steps = [knot(degree)];
  for (let span = degree; span < count; span++)
    for (let step = 1; step <= STEPS_PER_SPAN && knot(span + 1) > knot(span); step++)
      steps.push(knot(span) + ((knot(span + 1) - knot(span)) * step) / STEPS_PER_SPAN);

  /** This is de Boor's algorithm. */
  const pointAt = (parameter: number): Vector => {
    let [span, last] = [degree, count - 1];
    while (span < last) {
      const middle = (span + last + 1) >> 1;
      if (knot(middle) < parameter) span = middle;
      else last = middle - 1;
    }
    const points = weighted.slice(span - degree, span + 1);
    for (let round = 1; round <= degree; round++)
      for (let at = degree; at >= round; at--) {
        const [from, to] = [knot(span - degree + at), knot(span + 1 + at - round)];
        const share = to > from ? (parameter - from) / (to - from) : 0;
        const earlier = points[at - 1] as number[];
        points[at] = (points[at] as number[]).map(
          (x, axis) => share * x + (1 - share) * (earlier[axis] as number),
        );
      }
    const [x, y, z, weight] = points[degree] as [...Vector, number];
    return [x / weight, y / weight, z / weight];
  };
  return { controlPoints, steps, pointAt };
}

/** The parameter from `from` to `to` at whose point `cost` is least. */
export function leastOn(
  spline: Spline,
  [from, to]: [number, number],
  cost: (point: Vector) => number,
): number {
  const costAt = (parameter: number): number => cost(spline.pointAt(parameter));
  const steps = [from, ...spline.steps.filter((step) => step > from && step < to), to];
  const costs = steps.map(costAt);
  const best = costs.reduce((least, each, at) => (each < (costs[least] as number) ? at : least), 0);
  let [low, high] = [steps[best - 1] ?? from, steps[best + 1] ?? to];
  for (let round = 0; round < NARROWINGS; round++) {
    const third = (high - low) / 3;
    if (costAt(low + third) < costAt(high - third)) high -= third;
    else low += third;
  }
  return (low + high) / 2;
}
