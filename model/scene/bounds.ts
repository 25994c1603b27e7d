/** Boxes whose sides lie along the axes. */
import { columnOf, type Matrix, type Vector } from '../product/motion.ts';

export type Bounds = [least: Vector, greatest: Vector];

const AXES = [0, 1, 2] as const;

/** The box around points, which are given as x, y and z in turn, after a motion. */
export function boundsOf(points: ArrayLike<number>, matrix: Matrix): Bounds {
  const [least, greatest] = emptyBounds();
  for (let axis = 0; axis < 3; axis++) {
    const [x, y, z, step] = [0, 4, 8, 12].map((column) => matrix[column + axis]) as [...Vector, number];
    for (let at = 0; at < points.length; at += 3) {
      const value =
        x * (points[at] as number) + y * (points[at + 1] as number) + z * (points[at + 2] as number) + step;
      if (value < (least[axis] as number)) least[axis] = value;
      if (value > (greatest[axis] as number)) greatest[axis] = value;
    }
  }
  return [least, greatest];
}

export function joinBounds(boxes: Bounds[]): Bounds {
  const [least, greatest] = emptyBounds();
  for (const [low, high] of boxes)
    for (const axis of AXES) {
      least[axis] = Math.min(least[axis], low[axis]);
      greatest[axis] = Math.max(greatest[axis], high[axis]);
    }
  return [least, greatest];
}

/** The box around a box that has been moved. If the motion turns by other than right angles, it is larger than need be. */
export function movedBounds([low, high]: Bounds, matrix: Matrix): Bounds {
  const [least, greatest] = [columnOf(matrix, 3), columnOf(matrix, 3)];
  for (const axis of AXES)
    for (const from of AXES) {
      const share = matrix[4 * from + axis] as number;
      least[axis] += Math.min(share * low[from], share * high[from]);
      greatest[axis] += Math.max(share * low[from], share * high[from]);
    }
  return [least, greatest];
}

export function grownBounds([least, greatest]: Bounds, margin: number): Bounds {
  return [least.map((value) => value - margin) as Vector, greatest.map((value) => value + margin) as Vector];
}

/** Whether two boxes have a point in common. */
export function boundsMeet([least, greatest]: Bounds, [low, high]: Bounds): boolean {
  return AXES.every((axis) => least[axis] <= high[axis] && low[axis] <= greatest[axis]);
}

function emptyBounds(): Bounds {
  return [
    [Infinity, Infinity, Infinity],
    [-Infinity, -Infinity, -Infinity],
  ];
}
