/** A motion as 16 numbers, column by column, in millimetres. It may also mirror, or scale all axes alike. */
export type Matrix = number[];
export type Vector = [number, number, number];

export const IDENTITY: Matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

export function multiply(a: Matrix, b: Matrix): Matrix {
  const product: Matrix = [];
  for (let at = 0; at < 16; at++) {
    let sum = 0;
    for (let k = 0; k < 4; k++) sum += (a[k * 4 + (at % 4)] as number) * (b[(at >> 2) * 4 + k] as number);
    product.push(sum);
  }
  return product;
}

export function inverse(motion: Matrix): Matrix {
  const scale = scaleOf(motion);
  const back = motion.map((_, at) =>
    at % 4 < 3 && at < 12
      ? (motion[(at % 4) * 4 + (at >> 2)] as number) / scale ** 2
      : (IDENTITY[at] as number),
  );
  return multiply(back, translation(columnOf(motion, 3).map((step) => -step) as Vector));
}

/** The factor by which a motion stretches lengths. It is exactly 1 if only rounding says otherwise. */
export function scaleOf(motion: Matrix): number {
  const scale = Math.hypot(...columnOf(motion, 0));
  return Math.abs(scale - 1) < 1e-12 ? 1 : scale;
}

export function isIdentity(motion: Matrix): boolean {
  return motion.every((value, at) => value === IDENTITY[at]);
}

export function translation(step: Vector): Matrix {
  return [...IDENTITY.slice(0, 12), ...step, 1];
}

/** Makes a frame. `x` need not be at right angles to `z`, and another direction is taken if it is parallel. */
export function frameAt(origin: Vector, z: Vector, x: Vector): Matrix {
  const across = [x, [1, 0, 0], [0, 0, 1]]
    .map((each) => cross(unit(z), each as Vector))
    .find((y) => Math.hypot(...y) > 1e-12);
  const y = unit(across as Vector);
  return [...cross(y, unit(z)), 0, ...y, 0, ...unit(z), 0, ...origin, 1];
}

/** One column of a motion. Columns 0 to 2 are the axes, and column 3 is the origin. */
export function columnOf(motion: Matrix, column: number): Vector {
  return motion.slice(column * 4, column * 4 + 3) as Vector;
}

export function turned(motion: Matrix, [x, y, z]: Vector): Vector {
  return [0, 1, 2].map(
    (row) => (motion[row] as number) * x + (motion[4 + row] as number) * y + (motion[8 + row] as number) * z,
  ) as Vector;
}

export function moved(motion: Matrix, point: Vector): Vector {
  return plus(turned(motion, point), columnOf(motion, 3));
}

/** Computes `a + times * b`. */
export function plus(a: Vector, b: Vector, times = 1): Vector {
  return [a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]];
}

export function scaled(vector: Vector, factor: number): Vector {
  return plus([0, 0, 0], vector, factor);
}

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function distance(a: Vector, b: Vector): number {
  return Math.hypot(...plus(a, b, -1));
}

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function unit(vector: Vector): Vector {
  return vector.map((part) => part / Math.hypot(...vector)) as Vector;
}
