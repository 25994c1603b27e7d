import { cross, dot, type Matrix, moved, plus, scaled, type Vector } from '../product/motion.ts';
import { boundsOf, joinBounds } from './bounds.ts';
import type { Measures } from './geometry.ts';

export interface Triangles {
  positions: ArrayLike<number>;
  indices: ArrayLike<number>;
}

/** Measures triangles after a motion. They have a volume only if they are `closed`. */
export function measureTriangles(parts: Triangles[], matrix: Matrix, isClosed: boolean): Measures {
  const bounds = joinBounds(parts.map(({ positions }) => boundsOf(positions, matrix)));
  // Sums are taken from the middle of the shape, so that they keep their digits far from the origin.
  const base = scaled(plus(...bounds), 0.5);
  let [volume, area] = [0, 0];
  let [volumeMoment, areaMoment]: [Vector, Vector] = [
    [0, 0, 0],
    [0, 0, 0],
  ];
  for (const { positions, indices } of parts) {
    const corner = (at: number): Vector => {
      const first = (indices[at] as number) * 3;
      return plus(
        moved(matrix, [positions[first], positions[first + 1], positions[first + 2]] as Vector),
        base,
        -1,
      );
    };
    for (let at = 0; at + 2 < indices.length; at += 3) {
      const [a, b, c] = [corner(at), corner(at + 1), corner(at + 2)];
      const sum = plus(plus(a, b), c);
      const [ownVolume, ownArea] = [
        dot(a, cross(b, c)) / 6,
        Math.hypot(...cross(plus(b, a, -1), plus(c, a, -1))) / 2,
      ];
      [volume, area] = [volume + ownVolume, area + ownArea];
      [volumeMoment, areaMoment] = [
        plus(volumeMoment, sum, ownVolume / 4),
        plus(areaMoment, sum, ownArea / 3),
      ];
    }
  }
  const hasVolume = isClosed && volume !== 0;
  const [moment, mass] = hasVolume ? [volumeMoment, volume] : [areaMoment, area];
  const centroid = mass === 0 ? base : plus(base, moment, 1 / mass);
  return { volume: hasVolume ? Math.abs(volume) : 0, area, centroid, bounds };
}
