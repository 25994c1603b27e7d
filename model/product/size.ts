import type { InstanceGraph } from '../graph/graph.ts';
import { enumerationAt, nodeAt, numberAt, numbersAt } from '../graph/records.ts';
import { axesOf } from './assembly.ts';
import type { Topology } from './brep.ts';
import { columnOf, dot, frameAt, plus, type Vector } from './motion.ts';

const TURN = 2 * Math.PI;

/** The lengths of a shape's `extentOf` along X, Y and Z. */
export function sizeOf(graph: InstanceGraph, topology: Topology): number[] | undefined {
  const extent = extentOf(graph, topology);
  return extent && plus(extent[1], extent[0], -1);
}

/**
 * The least and the greatest corner, in millimetres, of the box around a shape's vertices and circular edges. What
 * bulges beyond those, such as a dome, is not counted.
 */
export function extentOf(graph: InstanceGraph, { vertices, edges }: Topology): [Vector, Vector] | undefined {
  if (vertices.length === 0) return undefined;
  const [low, high] = [Array(3).fill(Number.POSITIVE_INFINITY), Array(3).fill(Number.NEGATIVE_INFINITY)];
  const include = (axis: number, value: number): void => {
    [low[axis], high[axis]] = [Math.min(low[axis], value), Math.max(high[axis], value)];
  };
  for (const [at, value] of vertices.entries()) include(at % 3, value);
  for (const [edge, millimetres] of edges)
    for (const [axis, value] of extremesOf(graph, edge)) include(axis, value * millimetres);
  return [low, high] as [Vector, Vector];
}

/** The farthest that a circular edge reaches along each axis, where that lies between its ends. */
function extremesOf(graph: InstanceGraph, edge: number): [axis: number, value: number][] {
  const geometry = nodeAt(graph, edge, 'EDGE_CURVE.edge_geometry');
  const circle = graph.is(geometry, /^(SURFACE|SEAM)_CURVE$/)
    ? nodeAt(graph, geometry, 'SURFACE_CURVE.curve_3d')
    : geometry;
  if (graph.typeOf(circle) !== 'CIRCLE') return [];
  const { location, z, x } = axesOf(graph, nodeAt(graph, circle, 'CONIC.position'));
  const vector = (numbers: number[], usual: Vector): Vector =>
    numbers.length === 3 && numbers.some(Boolean) ? (numbers as Vector) : usual;
  const centre = vector(location, [0, 0, 0]);
  const frame = frameAt(centre, vector(z, [0, 0, 1]), vector(x, [1, 0, 0]));
  const [u, v, radius] = [
    columnOf(frame, 0),
    columnOf(frame, 1),
    numberAt(graph, circle, 'CIRCLE.radius') ?? 0,
  ];
  const ends = (['EDGE.edge_start', 'EDGE.edge_end'] as const).map((end) => {
    const point = nodeAt(graph, nodeAt(graph, edge, end), 'VERTEX_POINT.vertex_geometry');
    const offset = plus(
      vector(numbersAt(graph, point, 'CARTESIAN_POINT.coordinates'), [0, 0, 0]),
      centre,
      -1,
    );
    return Math.atan2(dot(offset, v), dot(offset, u));
  });
  const [start = 0, end = 0] =
    enumerationAt(graph, edge, 'EDGE_CURVE.same_sense') === 'F' ? ends.reverse() : ends;
  const past = (angle: number): number => (((angle - start) % TURN) + TURN) % TURN;
  const sweep = past(end) < 1e-9 ? TURN : past(end);
  return [0, 1, 2].flatMap((axis) => {
    const [along, across] = [u[axis] as number, v[axis] as number];
    return [0, Math.PI]
      .map((turn) => Math.atan2(across, along) + turn)
      .filter((angle) => past(angle) <= sweep)
      .map((angle): [number, number] => [
        axis,
        (centre[axis] as number) + radius * (along * Math.cos(angle) + across * Math.sin(angle)),
      ]);
  });
}
