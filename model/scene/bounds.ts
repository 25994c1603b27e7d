/** Boxes whose sides lie along the axes. */
import { type Matrix, moved, type Vector } from '../product/motion.ts';

export type Bounds = [least: Vector, greatest: Vector];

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
  return boxes.reduce(
    ([least, greatest], [low, high]) => [
      least.map((value, axis) => Math.min(value, low[axis] as number)) as Vector,
      greatest.map((value, axis) => Math.max(value, high[axis] as number)) as Vector,
    ],
    emptyBounds(),
  );
}

/** The box around a box that has been moved. If the motion turns by other than right angles, it is larger than need be. */
export function movedBounds(bounds: Bounds, matrix: Matrix): Bounds {
  const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((corner) =>
    moved(matrix, [0, 1, 2].map((axis) => bounds[((corner >> axis) & 1) as 0 | 1][axis]) as Vector),
  );
  return joinBounds(corners.map((corner) => [corner, corner]));
}

export function grownBounds([least, greatest]: Bounds, margin: number): Bounds {
  return [least.map((value) => value - margin) as Vector, greatest.map((value) => value + margin) as Vector];
}

/** Whether two boxes have a point in common. */
export function boundsMeet([least, greatest]: Bounds, [low, high]: Bounds): boolean {
  return ([0, 1, 2] as const).every((axis) => least[axis] <= high[axis] && low[axis] <= greatest[axis]);
}

function emptyBounds(): Bounds {
  return [
    [Infinity, Infinity, Infinity],
    [-Infinity, -Infinity, -Infinity],
  ];
}
