import { cross, plus, unit, type Vector } from '../../product/motion.ts';
import type { Colour, Primitive } from '../geometry.ts';
import type { ItemMesh } from './web-ifc.ts';

const [PLAIN_SURFACE, PLAIN_LINE]: [Colour, Colour] = [
  [1, 1, 1, 1],
  [0.05, 0.05, 0.05, 1],
];
const FEWEST_INDICES = { triangles: 3, lines: 2, points: 1 };

/** Gives what glTF allows, or nothing if the mesh is empty or has a place that is no finite number. */
export function primitiveOf({ mode, vertices, indices, colour, matrix }: ItemMesh): Primitive | undefined {
  const positions = new Float32Array(vertices.length / 2);
  const normals = new Float32Array(positions.length);
  for (let at = 0; at < positions.length; at++) {
    const from = at * 2 - (at % 3);
    positions[at] = vertices[from] as number;
    normals[at] = vertices[from + 3] as number;
  }
  const isSound =
    indices.length >= FEWEST_INDICES[mode] &&
    indices.every((index) => index * 3 < positions.length) &&
    positions.every(Number.isFinite) &&
    matrix.every(Number.isFinite);
  if (!isSound) return undefined;
  if (mode === 'triangles') {
    normalise(normals, positions, indices);
    return { mode, positions, normals, indices, colour: colour ?? PLAIN_SURFACE };
  }
  // Each inner point of a run ends one segment and starts the next.
  const pairs = (): Uint32Array =>
    Uint32Array.from({ length: indices.length * 2 - 2 }, (_, at) => indices[(at + 1) >> 1] as number);
  return { mode, positions, indices: mode === 'lines' ? pairs() : indices, colour: colour ?? PLAIN_LINE };
}

/** Gives every normal the length 1. One that has no direction takes that of a triangle that uses it, or points up. */
function normalise(normals: Float32Array, positions: Float32Array, indices: Uint32Array): void {
  const lacking = new Set<number>();
  for (let at = 0; at < normals.length; at += 3) {
    const [x, y, z] = [normals[at] as number, normals[at + 1] as number, normals[at + 2] as number];
    const length = Math.sqrt(x * x + y * y + z * z);
    if (Math.abs(length - 1) < 1e-6) continue;
    const hasDirection = length > 0 && Number.isFinite(length);
    normals.set(hasDirection ? unit([x, y, z]) : [0, 0, 1], at);
    if (!hasDirection) lacking.add(at / 3);
  }
  for (let at = 0; at < indices.length && lacking.size > 0; at += 3) {
    const corners = [...indices.subarray(at, at + 3)];
    const [a, b, c] = corners.map((index) => [...positions.subarray(index * 3, index * 3 + 3)]) as [
      Vector,
      Vector,
      Vector,
    ];
    const normal = unit(cross(plus(b, a, -1), plus(c, a, -1)));
    for (const index of normal.every(Number.isFinite) ? corners : [])
      if (lacking.delete(index)) normals.set(normal, index * 3);
  }
}
