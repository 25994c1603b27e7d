/** Reads AP242's tessellated faces, curves and points. */
import type { AttributeName } from '../graph/attributes.ts';
import type { InstanceGraph } from '../graph/graph.ts';
import { numbersAt, spellingAt } from '../graph/records.ts';

export interface Tessellation {
  mode: 'triangles' | 'lines' | 'points';
  /** Each point's x, y and z, in the file's unit. */
  points: number[];
  /** Three for each triangle, two for each segment or one for each point, counted from 0. */
  indices: number[];
  /** As the file has them: one for each point, one for all, or none. */
  normals: number[];
}

const LINE_ATTRIBUTES: [type: RegExp, mode: 'lines' | 'points', attribute: AttributeName][] = [
  [/^TESSELLATED_CURVE_SET$/, 'lines', 'TESSELLATED_CURVE_SET.line_strips'],
  [/^TESSELLATED_(CONNECTING_)?EDGE$/, 'lines', 'TESSELLATED_EDGE.line_strip'],
  [/^TESSELLATED_POINT_SET$/, 'points', 'TESSELLATED_POINT_SET.point_list'],
  [/^TESSELLATED_VERTEX$/, 'points', 'TESSELLATED_VERTEX.point_index'],
];

/**
 * Gives a reader, which parses a list of coordinates once however many items share it. It returns nothing for an
 * item of another kind, or one that names a point which its list lacks.
 */
export function tessellationReader(graph: InstanceGraph): (item: number) => Tessellation | undefined {
  const lists = new Map<number, number[]>();
  const coordinatesOf = (item: number): number[] => {
    const list = graph.linksOf(item).find((node) => graph.is(node, /^COORDINATES_LIST$/)) ?? -1;
    if (!lists.has(list)) lists.set(list, numbersAt(graph, list, 'COORDINATES_LIST.position_coords'));
    return lists.get(list) as number[];
  };
  return (item) => {
    const read = graph.is(item, /TRIANGULATED_/) ? trianglesAt(graph, item) : linesAt(graph, item);
    if (!read) return undefined;
    const coordinates = coordinatesOf(item);
    // Only the points that are used are kept, since one list often serves all the faces of a solid.
    const places = new Map<number, number>();
    const indices = read.corners.map(
      (corner) => places.get(corner) ?? places.set(corner, places.size).size - 1,
    );
    const pick = (numbers: number[], position: number | undefined): number[] =>
      [3, 2, 1].map((back) => numbers[(position ?? 0) * 3 - back] ?? Number.NaN);
    const points = [...places.keys()].flatMap((corner) =>
      pick(coordinates, read.pnindex.length > 0 ? read.pnindex[corner - 1] : corner),
    );
    const normals =
      read.normals.length > 3
        ? [...places.keys()].flatMap((corner) => pick(read.normals, corner))
        : read.normals;
    return points.every(Number.isFinite) ? { mode: read.mode, points, indices, normals } : undefined;
  };
}

interface Corners {
  mode: Tessellation['mode'];
  /** These count from 1, in `pnindex` if that has members, and else in the list of coordinates. */
  corners: number[];
  pnindex: number[];
  normals: number[];
}

function trianglesAt(graph: InstanceGraph, item: number): Corners {
  const kind = graph.is(item, /_FACE$/) ? 'FACE' : 'SURFACE_SET';
  const normals = numbersAt(graph, item, `TESSELLATED_${kind}.normals`);
  if (!graph.is(item, /^COMPLEX_/))
    return {
      mode: 'triangles',
      corners: rowsAt(graph, item, `TRIANGULATED_${kind}.triangles`).flatMap((row) => fan(row)),
      pnindex: numbersAt(graph, item, `TRIANGULATED_${kind}.pnindex`),
      normals,
    };
  return {
    mode: 'triangles',
    corners: [
      ...rowsAt(graph, item, `COMPLEX_TRIANGULATED_${kind}.triangle_strips`).flatMap((row) => strip(row)),
      ...rowsAt(graph, item, `COMPLEX_TRIANGULATED_${kind}.triangle_fans`).flatMap((row) => fan(row)),
    ],
    pnindex: numbersAt(graph, item, `COMPLEX_TRIANGULATED_${kind}.pnindex`),
    normals,
  };
}

function linesAt(graph: InstanceGraph, item: number): Corners | undefined {
  const [, mode, attribute] = LINE_ATTRIBUTES.find(([type]) => graph.is(item, type)) ?? [];
  if (!mode || !attribute) return undefined;
  const corners =
    mode === 'points'
      ? numbersAt(graph, item, attribute)
      : rowsAt(graph, item, attribute).flatMap((row) =>
          row.slice(1).flatMap((end, at) => [row[at] as number, end]),
        );
  return { mode, corners, pnindex: [], normals: [] };
}

/** The innermost lists of an attribute. */
function rowsAt(graph: InstanceGraph, item: number, attribute: AttributeName): number[][] {
  return (spellingAt(graph, item, attribute).match(/(?<=\()[^()]+(?=\))/g) ?? []).map((row) =>
    row.split(',').map(Number),
  );
}

/** Every other triangle of a strip runs the other way. One that repeats a corner only joins two strips. */
function strip(row: number[]): number[] {
  return row.slice(2).flatMap((last, at) => {
    const triangle = (at % 2 === 0 ? [row[at], row[at + 1], last] : [row[at + 1], row[at], last]) as number[];
    return new Set(triangle).size === 3 ? triangle : [];
  });
}

function fan(row: number[]): number[] {
  return row.slice(2).flatMap((last, at) => [row[0], row[at + 1], last] as number[]);
}
