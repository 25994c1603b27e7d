/** The faces and edges of a mesh, in its own coordinates. A mesh that does not name them has them found from its triangles. */
import { type BufferGeometry, Triangle, Vector3 } from 'three';

type FaceList = [face: number, triangles: number][];

/** Creases that turn by less than this at a point are one edge. */
const SMOOTH_RADIANS = 0.5;
/** Lengths that differ by less than this share of a mesh's size are the same. */
const SAME_SHARE = 1e-5;

const keyOf = ({ x, y, z }: Vector3): string => `${x} ${y} ${z}`;

function pointAt({ attributes, index }: BufferGeometry, corner: number): Vector3 {
  const [position, at] = [attributes.position, index ? index.getX(corner) : corner];
  return new Vector3(position?.getX(at), position?.getY(at), position?.getZ(at));
}

function triangleAt(geometry: BufferGeometry, triangle: number): [Vector3, Vector3, Vector3] {
  return [
    pointAt(geometry, 3 * triangle),
    pointAt(geometry, 3 * triangle + 1),
    pointAt(geometry, 3 * triangle + 2),
  ];
}

function* trianglesIn(geometry: BufferGeometry): Generator<[Vector3, Vector3, Vector3]> {
  for (let at = 0; at < (geometry.index?.count ?? 0) / 3; at++) yield triangleAt(geometry, at);
}

export function faceOf({ userData }: BufferGeometry, triangle: number): number | undefined {
  let end = 0;
  for (const [face, count] of (userData.faces ?? []) as FaceList) {
    end += count;
    // A surface that has no face in the file has the number 0.
    if (triangle < end) return face || undefined;
  }
  return undefined;
}

/** The corners of these faces' triangles. */
export function cornersOfFaces(geometry: BufferGeometry, faces: number[]): Vector3[] {
  const corners: Vector3[] = [];
  let start = 0;
  for (const [face, count] of (geometry.userData.faces ?? []) as FaceList) {
    if (faces.includes(face))
      for (let at = start; at < start + count; at++) corners.push(...triangleAt(geometry, at));
    start += count;
  }
  return corners;
}

/** The corners of the triangles that are joined to this one, and lie in its plane. */
export function cornersOfPatch(geometry: BufferGeometry, triangle: number): Vector3[] {
  const seed = triangleAt(geometry, triangle);
  const normal = Triangle.getNormal(...seed, new Vector3());
  const slack = SAME_SHARE * (geometry.boundingBox?.getSize(new Vector3()).length() ?? 0);
  const level = [...trianglesIn(geometry)].filter((corners) =>
    corners.every((corner) => Math.abs(normal.dot(corner) - normal.dot(seed[0])) <= slack),
  );
  const byCorner = Map.groupBy(
    level.flatMap((corners) => corners.map((corner) => ({ key: keyOf(corner), corners }))),
    ({ key }) => key,
  );
  const [reached, patch] = [new Set(seed.map(keyOf)), new Set<Vector3[]>()];
  // A set's iterator also visits what is added on the way.
  for (const key of reached)
    for (const { corners } of byCorner.get(key) ?? []) {
      patch.add(corners);
      for (const corner of corners) reached.add(keyOf(corner));
    }
  return [...patch].flat();
}

const edgeLists = new WeakMap<BufferGeometry, Vector3[][]>();

/** Each edge, as the points along it. */
export function edgesIn(lines: BufferGeometry): Vector3[][] {
  const edges = edgeLists.get(lines) ?? (lines.index ? namedEdges(lines) : joinedCreases(lines));
  edgeLists.set(lines, edges);
  return edges;
}

/** Within an edge, each segment starts at the index where the last one ended. */
function namedEdges(lines: BufferGeometry): Vector3[][] {
  const [edges, indices] = [[] as Vector3[][], lines.index?.array ?? []];
  for (let at = 0; at < indices.length; at += 2) {
    if (indices[at] !== indices[at - 1]) edges.push([pointAt(lines, at)]);
    edges.at(-1)?.push(pointAt(lines, at + 1));
  }
  return edges;
}

function joinedCreases(lines: BufferGeometry): Vector3[][] {
  const ends = Array.from({ length: lines.attributes.position?.count ?? 0 }, (_, at) => pointAt(lines, at));
  const endAt = (at: number): Vector3 => ends[at] as Vector3;
  // The two ends of a segment differ in their last bit.
  const heading = (from: number): Vector3 =>
    endAt(from ^ 1)
      .clone()
      .sub(endAt(from));
  const [meeting, used] = [Map.groupBy(ends.keys(), (at) => keyOf(endAt(at))), new Set<number>()];
  function onwardsFrom(start: number): Vector3[] {
    const points: Vector3[] = [];
    for (let from: number | undefined = start; from !== undefined; ) {
      const [end, way]: [Vector3, Vector3] = [endAt(from ^ 1), heading(from)];
      used.add(from >> 1);
      points.push(end);
      from = meeting
        .get(keyOf(end))
        ?.find((next) => !used.has(next >> 1) && heading(next).angleTo(way) < SMOOTH_RADIANS);
    }
    return points;
  }
  const edges: Vector3[][] = [];
  for (let at = 0; at < ends.length; at += 2)
    if (!used.has(at >> 1)) edges.push([...onwardsFrom(at + 1).reverse(), ...onwardsFrom(at)]);
  return edges;
}

const closedness = new WeakMap<BufferGeometry, boolean>();

/**
 * Whether surfaces enclose a volume. If they do, their areas cancel in every direction, and the volume is the same
 * along each axis. Unlike a count of edges, this allows for triangles that meet in the middle of a side.
 */
export function isClosed(surfaces: BufferGeometry[]): boolean {
  const [first] = surfaces as [BufferGeometry];
  const known = closedness.get(first);
  if (known !== undefined) return known;
  const [facing, volumes, origin] = [new Vector3(), new Vector3(), pointAt(first, 0)];
  let area = 0;
  for (const geometry of surfaces)
    for (const [a, b, c] of trianglesIn(geometry)) {
      const centre = a.clone().add(b).add(c).divideScalar(3).sub(origin);
      const normal = b.sub(a).cross(c.sub(a));
      area += normal.length();
      facing.add(normal);
      volumes.add(normal.multiply(centre));
    }
  const [least, most] = [Math.min(...volumes), Math.max(...volumes)];
  const closed = facing.length() < 0.01 * area && most - least < 0.1 * Math.abs(most);
  closedness.set(first, closed);
  return closed;
}
