import { columnOf, cross, dot, type Matrix, turned, unit, type Vector } from '../product/motion.ts';
import type { Piece } from './geometry.ts';

/** Whether a matrix takes the axes to directions that are not at right angles, or flattens one. */
export function isSheared(matrix: Matrix): boolean {
  const axes = [0, 1, 2].map((axis) => unit(columnOf(matrix, axis)));
  return !axes.every((axis, at) => Math.abs(dot(axis, axes[(at + 1) % 3] as Vector)) < 1e-6);
}

/** A piece with all of a matrix applied to it but the translation. What was a cylinder is then no longer one. */
export function reshaped({ primitives }: Piece, matrix: Matrix): Piece {
  const [x, y, z] = [0, 1, 2].map((axis) => columnOf(matrix, axis)) as [Vector, Vector, Vector];
  const isMirrored = dot(x, cross(y, z)) < 0;
  const forNormals = [cross(y, z), cross(z, x), cross(x, y)].flatMap((column) =>
    [...column, 0].map((value) => (isMirrored ? -value : value)),
  );
  const each = (vectors: Float32Array, change: (vector: Vector) => Vector): Float32Array => {
    const changed = new Float32Array(vectors.length);
    for (let at = 0; at < vectors.length; at += 3)
      changed.set(change([...vectors.subarray(at, at + 3)] as Vector), at);
    return changed;
  };
  const normalFor = (normal: Vector): Vector => {
    const direction = turned(forNormals, normal);
    return direction.some(Boolean) ? unit(direction) : normal;
  };
  return {
    primitives: primitives.map(({ positions, normals, indices, faces, cylinders: _, ...rest }) => ({
      ...rest,
      positions: each(positions, (point) => turned(matrix, point)),
      ...(normals && { normals: each(normals, normalFor) }),
      ...(isMirrored
        ? { indices: indices.toReversed(), ...(faces && { faces: faces.toReversed() }) }
        : { indices, ...(faces && { faces }) }),
    })),
  };
}
