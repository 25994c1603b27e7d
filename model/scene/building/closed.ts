import { cross, dot, plus, type Vector } from '../../product/motion.ts';
import type { Triangles } from '../triangle-measures.ts';

/** The sums of a closed surface may be off by this part. */
const LEAK = 1e-3;

/**
 * Faces that have been cut need not share their vertices, so edges cannot tell what is closed. But a closed surface
 * faces every way equally, and encloses the same volume whichever axis that is summed along.
 */
export function isClosed({ positions, indices }: Triangles): boolean {
  const corner = (at: number): Vector => {
    const first = (indices[at] as number) * 3;
    return [positions[first], positions[first + 1], positions[first + 2]] as Vector;
  };
  const facing: Vector = [0, 0, 0];
  const volumes: Vector = [0, 0, 0];
  let area = 0;
  for (let at = 0; at < indices.length; at += 3) {
    const [a, b, c] = [corner(at), corner(at + 1), corner(at + 2)];
    // It is twice as long as the triangle is large. Only ratios matter here.
    const normal = cross(plus(b, a, -1), plus(c, a, -1));
    area += Math.sqrt(dot(normal, normal));
    for (const axis of [0, 1, 2] as const) {
      facing[axis] += normal[axis];
      volumes[axis] += normal[axis] * (a[axis] + b[axis] + c[axis]);
    }
  }
  return (
    Math.hypot(...facing) < LEAK * area && volumes.every((each) => Math.abs(each / volumes[0] - 1) < LEAK)
  );
}
