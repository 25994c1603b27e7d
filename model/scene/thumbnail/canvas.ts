/** A z-buffer, which keeps for each sample the nearest surface. X runs right, Y down and Z towards the viewer. */
import type { Matrix } from '../../product/motion.ts';
import type { Colour, Primitive } from '../geometry.ts';

/** A surface hides an earlier one only if it is nearer by this much, so that faces in one plane do not speckle. */
const DEPTH_BIAS = 0.05;
/** A curve that lies on a surface shows above it. */
const CURVE_LIFT = 1;
/** Drawing ends once each sample has been visited this many times on average, however much is left. */
const MOST_VISITS = 300;

export class Canvas {
  readonly width: number;
  readonly height: number;
  readonly depths: Float32Array;
  /** Three numbers for each sample. They are not of length one, and may point away from the viewer. */
  readonly normals: Float32Array;
  /** For each sample, a place in `paints`, or -1 where nothing is drawn. */
  readonly paintAt: Int32Array;
  readonly paints: { colour: Colour; thing: number }[] = [];
  #visitsLeft: number;
  #things = 0;
  #points: Float64Array = new Float64Array(0);
  #pointNormals: Float64Array = new Float64Array(0);

  constructor(width: number, height: number) {
    this.width = width;
    this.height = height;
    this.depths = new Float32Array(width * height).fill(-Infinity);
    this.normals = new Float32Array(width * height * 3);
    this.paintAt = new Int32Array(width * height).fill(-1);
    this.#visitsLeft = width * height * MOST_VISITS;
  }

  /** Draws one thing, which `matrix` takes into the canvas. */
  draw(primitives: Primitive[], matrix: Matrix): void {
    const thing = this.#things++;
    for (const { mode, positions, normals, indices, colour } of primitives) {
      this.paints.push({ colour, thing });
      this.#points = transformed(positions, matrix, 1, this.#points);
      if (normals) this.#pointNormals = transformed(normals, matrix, 0, this.#pointNormals);
      const corners = { triangles: 3, lines: 2, points: 1 }[mode];
      for (let at = 0; at < indices.length && this.#visitsLeft > 0; at += corners) {
        const [first, last] = [(indices[at] as number) * 3, (indices[at + corners - 1] as number) * 3];
        if (mode === 'triangles') this.#triangle(first, (indices[at + 1] as number) * 3, last, !!normals);
        else this.#line(first, last);
      }
    }
  }

  /** The arguments are the places of its corners in the list of points. */
  #triangle(a: number, b: number, c: number, isSmooth: boolean): void {
    const { width, depths, normals, paintAt } = this;
    const points = this.#points;
    const ax = points[a] as number;
    const ay = points[a + 1] as number;
    const az = points[a + 2] as number;
    const ux = (points[b] as number) - ax;
    const uy = (points[b + 1] as number) - ay;
    const uz = (points[b + 2] as number) - az;
    const vx = (points[c] as number) - ax;
    const vy = (points[c + 1] as number) - ay;
    const vz = (points[c + 2] as number) - az;
    const area = ux * vy - uy * vx;
    if (Math.abs(area) < 1e-9) return;
    // A sample lies at a + s·u + t·v. Along a row, s and t change by these steps.
    const sStep = vy / area;
    const tStep = -uy / area;
    const bottom = Math.min(this.height - 1, ay + Math.max(0, uy, vy));
    for (let y = Math.max(0, Math.ceil(ay + Math.min(0, uy, vy))); y <= bottom; y++) {
      const s0 = -ax * sStep - ((y - ay) * vx) / area;
      const t0 = -ax * tStep + ((y - ay) * ux) / area;
      const [rest0, restStep] = [1 - s0 - t0, -sStep - tStep];
      const left = Math.ceil(Math.max(0, entry(s0, sStep), entry(t0, tStep), entry(rest0, restStep)));
      const right = -Math.max(1 - width, entry(s0, -sStep), entry(t0, -tStep), entry(rest0, -restStep));
      this.#visitsLeft -= 1 + Math.max(0, right - left);
      for (let x = left; x <= right; x++) {
        const s = s0 + x * sStep;
        const t = t0 + x * tStep;
        const z = az + s * uz + t * vz;
        const sample = y * width + x;
        if (z <= (depths[sample] as number) + DEPTH_BIAS) continue;
        depths[sample] = z;
        paintAt[sample] = this.paints.length - 1;
        if (isSmooth) this.#blendNormal(sample, a, b, c, s, t);
        else {
          normals[sample * 3] = uy * vz - uz * vy;
          normals[sample * 3 + 1] = uz * vx - ux * vz;
          normals[sample * 3 + 2] = area;
        }
      }
    }
  }

  #blendNormal(sample: number, a: number, b: number, c: number, s: number, t: number): void {
    const known = this.#pointNormals;
    for (let axis = 0; axis < 3; axis++)
      this.normals[sample * 3 + axis] =
        (1 - s - t) * (known[a + axis] as number) +
        s * (known[b + axis] as number) +
        t * (known[c + axis] as number);
  }

  /** A line is two samples wide, and faces the viewer. */
  #line(from: number, to: number): void {
    const along = (axis: number, share: number): number =>
      (1 - share) * (this.#points[from + axis] as number) + share * (this.#points[to + axis] as number);
    const steps = Math.ceil(Math.hypot(along(0, 1) - along(0, 0), along(1, 1) - along(1, 0))) || 1;
    this.#visitsLeft -= 4 * steps;
    for (let step = 0; step <= steps; step++) {
      const corner = Math.floor(along(1, step / steps)) * this.width + Math.floor(along(0, step / steps));
      const z = along(2, step / steps) + CURVE_LIFT;
      for (const sample of [corner, corner + 1, corner + this.width, corner + this.width + 1]) {
        if (!(z > (this.depths[sample] as number))) continue;
        this.depths[sample] = z;
        this.paintAt[sample] = this.paints.length - 1;
        this.normals.set([0, 0, 1], sample * 3);
      }
    }
  }
}

/** The least x from which `start + x * step` is not negative, if that grows. The margin closes cracks. */
function entry(start: number, step: number): number {
  return step > 1e-12 ? -start / step - 1e-6 : -Infinity;
}

/** `weight` is 1 for points and 0 for directions. The result is written into `room` if that is long enough. */
function transformed(
  vectors: Float32Array,
  matrix: Matrix,
  weight: number,
  room: Float64Array,
): Float64Array {
  const result = room.length < vectors.length ? new Float64Array(vectors.length) : room;
  for (let axis = 0; axis < 3; axis++) {
    const x = matrix[axis] as number;
    const y = matrix[4 + axis] as number;
    const z = matrix[8 + axis] as number;
    const step = weight * (matrix[12 + axis] as number);
    for (let at = 0; at < vectors.length; at += 3)
      result[at + axis] =
        x * (vectors[at] as number) +
        y * (vectors[at + 1] as number) +
        z * (vectors[at + 2] as number) +
        step;
  }
  return result;
}
