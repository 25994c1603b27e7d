/** The box around a shape's edges. A face that bulges beyond its edges, such as a dome, is not counted. */
import type { InstanceGraph } from '../graph/graph.ts';
import { enumerationAt, nodeAt, numberAt, numbersAt } from '../graph/records.ts';
import { axesOf } from './assembly.ts';
import type { Topology } from './brep.ts';
import { columnOf, distance, dot, frameAt, plus, type Vector } from './motion.ts';
import { leastOn, type Spline, splineOf } from './spline.ts';

const TURN = 2 * Math.PI;
const AXES = [0, 1, 2] as const;
const ORIGIN: Vector = [0, 0, 0];
/** In the file's unit of length. An edge whose vertex is this near an end of its curve ends there. */
const NEAR = 1e-4;

/** The lengths along X, Y and Z, in millimetres. */
export function sizeOf(graph: InstanceGraph, topology: Topology): number[] | undefined {
  const extent = extentOf(graph, topology);
  if (!extent) return undefined;
  const [low, high] = extent;
  for (const [edge, millimetres] of topology.edges) {
    const spline = splineOf(graph, curveOf(graph, edge));
    if (!spline) continue;
    for (const axis of AXES)
      for (const [corner, sign] of [
        [low, 1],
        [high, -1],
      ] as const) {
        const inward = (point: Vector): number => sign * (point[axis] * millimetres - corner[axis]);
        if (spline.controlPoints.every((point) => inward(point) >= 0)) continue;
        for (const stretch of stretchesOf(spline, endsOf(graph, edge))) {
          const farthest = spline.pointAt(leastOn(spline, stretch, inward));
          if (inward(farthest) < 0) corner[axis] = farthest[axis] * millimetres;
        }
      }
  }
  return plus(high, low, -1);
}

/** The least and the greatest corner, in millimetres. It is quick and rough, since it takes splines to be straight. */
export function extentOf(graph: InstanceGraph, { vertices, edges }: Topology): [Vector, Vector] | undefined {
  if (vertices.length === 0) return undefined;
  const [low, high] = [Array(3).fill(Number.POSITIVE_INFINITY), Array(3).fill(Number.NEGATIVE_INFINITY)];
  const include = (axis: number, value: number): void => {
    [low[axis], high[axis]] = [Math.min(low[axis], value), Math.max(high[axis], value)];
  };
  for (const [at, value] of vertices.entries()) include(at % 3, value);
  for (const [edge, millimetres] of edges)
    for (const [axis, value] of conicExtremes(graph, edge)) include(axis, value * millimetres);
  return [low, high] as [Vector, Vector];
}

/** The farthest that a circular or elliptical edge reaches along each axis, where that lies between its ends. */
function conicExtremes(graph: InstanceGraph, edge: number): [axis: number, value: number][] {
  const conic = curveOf(graph, edge);
  const type = graph.typeOf(conic);
  if (type !== 'CIRCLE' && type !== 'ELLIPSE') return [];
  const a = numberAt(graph, conic, type === 'CIRCLE' ? 'CIRCLE.radius' : 'ELLIPSE.semi_axis_1') ?? 0;
  const b = type === 'CIRCLE' ? a : (numberAt(graph, conic, 'ELLIPSE.semi_axis_2') ?? 0);
  const { location, z, x } = axesOf(graph, nodeAt(graph, conic, 'CONIC.position'));
  const centre = vectorOr(location, ORIGIN);
  const frame = frameAt(centre, vectorOr(z, [0, 0, 1]), vectorOr(x, [1, 0, 0]));
  const [u, v] = [columnOf(frame, 0), columnOf(frame, 1)];
  const [start = 0, end = 0] = endsOf(graph, edge).map((point) => {
    const offset = plus(point, centre, -1);
    return Math.atan2(a * dot(offset, v), b * dot(offset, u));
  });
  const past = (angle: number): number => (((angle - start) % TURN) + TURN) % TURN;
  const sweep = past(end) < 1e-9 ? TURN : past(end);
  return AXES.flatMap((axis) => {
    const [along, across] = [a * u[axis], b * v[axis]];
    return [0, Math.PI]
      .map((turn) => Math.atan2(across, along) + turn)
      .filter((angle) => past(angle) <= sweep)
      .map((angle): [number, number] => [
        axis,
        centre[axis] + along * Math.cos(angle) + across * Math.sin(angle),
      ]);
  });
}

/** The parameters that an edge covers. There are two stretches if it passes the seam of a closed curve. */
function stretchesOf(spline: Spline, [start, end]: [Vector, Vector]): [number, number][] {
  const [first, last] = [spline.steps[0], spline.steps.at(-1)] as [number, number];
  const parameterOf = (vertex: Vector, usual: number): number =>
    distance(spline.pointAt(usual), vertex) < NEAR
      ? usual
      : leastOn(spline, [first, last], (point) => distance(point, vertex));
  const [from, to] = [parameterOf(start, first), parameterOf(end, last)];
  const isClosed = distance(spline.pointAt(first), spline.pointAt(last)) < NEAR;
  if (from < to || !isClosed) return [[Math.min(from, to), Math.max(from, to)]];
  return [
    [from, last],
    [first, to],
  ];
}

function curveOf(graph: InstanceGraph, edge: number): number {
  const geometry = nodeAt(graph, edge, 'EDGE_CURVE.edge_geometry');
  return graph.is(geometry, /^(SURFACE|SEAM)_CURVE$/)
    ? nodeAt(graph, geometry, 'SURFACE_CURVE.curve_3d')
    : geometry;
}

/** In the direction of the edge's curve. */
function endsOf(graph: InstanceGraph, edge: number): [Vector, Vector] {
  const [start, end] = (['EDGE.edge_start', 'EDGE.edge_end'] as const).map((vertex) => {
    const point = nodeAt(graph, nodeAt(graph, edge, vertex), 'VERTEX_POINT.vertex_geometry');
    return vectorOr(numbersAt(graph, point, 'CARTESIAN_POINT.coordinates'), ORIGIN);
  }) as [Vector, Vector];
  return enumerationAt(graph, edge, 'EDGE_CURVE.same_sense') === 'F' ? [end, start] : [start, end];
}

function vectorOr(numbers: number[], usual: Vector): Vector {
  return numbers.length === 3 && numbers.some(Boolean) ? (numbers as Vector) : usual;
}
