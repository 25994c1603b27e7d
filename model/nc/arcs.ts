import { cross, dot, type Matrix, moved, plus, scaled, turned, type Vector } from '../product/motion.ts';

/** Counter-clockwise about `axis`, which passes through `centre`, by `sweep` radians. A helix also rises along it. */
export interface Arc {
  centre: Vector;
  axis: Vector;
  sweep: number;
}

/** A point of a path, and how the path gets there: straight, or by an arc. */
export interface Vertex {
  to: Vector;
  arc?: Arc | undefined;
}

export function movedVertex(motion: Matrix, { to, arc }: Vertex): Vertex {
  return {
    to: moved(motion, to),
    arc: arc && { centre: moved(motion, arc.centre), axis: turned(motion, arc.axis), sweep: arc.sweep },
  };
}

export function reversed(path: Vertex[]): Vertex[] {
  return path
    .map(({ to }, at) => {
      const arc = path[at + 1]?.arc;
      return { to, arc: arc && { ...arc, axis: scaled(arc.axis, -1) } };
    })
    .reverse();
}

/** From the arc's axis to a point, at right angles. */
export function radial({ centre, axis }: Omit<Arc, 'sweep'>, point: Vector): Vector {
  const offset = plus(point, centre, -1);
  return plus(offset, axis, -dot(offset, axis));
}

/** The ends of equal pieces of an arc. */
export function divided(from: Vector, to: Vector, arc: Arc, pieces: number): Vector[] {
  const [x, rise] = [radial(arc, from), dot(plus(to, from, -1), arc.axis)];
  return Array.from({ length: pieces }, (_, at) => {
    const share = (at + 1) / pieces;
    const level = plus(plus(from, x, Math.cos(share * arc.sweep) - 1), arc.axis, share * rise);
    return share === 1 ? to : plus(level, cross(arc.axis, x), Math.sin(share * arc.sweep));
  });
}

/** The ends of chords that stay within `tolerance` of an arc, if `most` are enough. */
export function chords(from: Vector, to: Vector, arc: Arc, tolerance: number, most = 100_000): Vector[] {
  const angle = 2 * Math.acos(Math.max(0, 1 - tolerance / Math.hypot(...radial(arc, from))));
  return divided(from, to, arc, Math.min(Math.ceil(arc.sweep / angle), most));
}
