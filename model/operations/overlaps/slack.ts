/**
 * Triangles cut across a hollow surface, such as the wall of a hole, so a mesh has a little more material there than
 * its solid. A shaft that fits the hole exactly overlaps that excess. This finds how much of it there is, and where.
 */
import { cross, distance, dot, type Matrix, moved, plus, unit, type Vector } from '../../product/motion.ts';
import { type Bounds, grownBounds, joinBounds } from '../../scene/bounds.ts';
import type { Triangles } from '../../scene/triangle-measures.ts';

/** The excess along one edge of a mesh. */
export interface Slack {
  bounds: Bounds;
  length: number;
  /** The area of its cross-section. */
  section: number;
}

/** Triangles that meet at more than this angle, in radians, make a real corner. */
const STEEPEST_FACET = 0.7;
/** So do those that would stray from a curved surface by more than this share of the solid's width. */
const DEEPEST_FACET = 0.02;
/** The triangles of a doubly curved surface differ in size, so the estimate gets a margin. */
const MARGIN = 1.5;

/** The triangles must share their vertices. `width` is that of the solid, after the motion. */
export function slackOf({ positions, indices }: Triangles, matrix: Matrix, width: number): Slack[] {
  const points = Array.from({ length: positions.length / 3 }, (_, at) =>
    moved(matrix, [positions[at * 3], positions[at * 3 + 1], positions[at * 3 + 2]] as Vector),
  );
  const [x, y, z] = [0, 4, 8].map((start) => matrix.slice(start, start + 3)) as [Vector, Vector, Vector];
  const handedness = Math.sign(dot(cross(x, y), z));
  const [opposites, found] = [new Map<number, Vector>(), [] as Slack[]];
  for (let corner = 0; corner < indices.length; corner++) {
    const first = corner - (corner % 3);
    const [from, to, third] = [0, 1, 2].map((step) => indices[first + ((corner + step) % 3)]) as Vector;
    const [start, end, apex] = [points[from], points[to], points[third]] as [Vector, Vector, Vector];
    const otherApex = opposites.get(to * points.length + from);
    if (!otherApex) {
      opposites.set(from * points.length + to, apex);
      continue;
    }
    const [edge, length] = [plus(end, start, -1), distance(start, end)];
    const [normal, otherNormal] = [
      cross(edge, plus(apex, start, -1)),
      cross(plus(otherApex, start, -1), edge),
    ];
    const isHollow = handedness * dot(normal, plus(otherApex, start, -1)) > 0;
    const angle = Math.acos(Math.min(1, dot(unit(normal), unit(otherNormal))));
    // Beside a flat face, only the narrower triangle belongs to the curve.
    const chord = Math.min(Math.hypot(...normal), Math.hypot(...otherNormal)) / length;
    if (isHollow && angle > 1e-3 && angle < STEEPEST_FACET && (chord * angle) / 8 < DEEPEST_FACET * width)
      found.push({
        bounds: grownBounds(
          joinBounds([
            [start, start],
            [end, end],
          ]),
          chord,
        ),
        length,
        section: (MARGIN * chord ** 2 * angle) / 12,
      });
  }
  return found;
}
