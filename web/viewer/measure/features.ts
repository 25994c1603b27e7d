/**
 * Tells what an edge or a face is from its points. A mesh's points lie on the exact curves, so a circle that fits
 * them has the true diameter, also where the file describes it as a spline.
 */
import { Box3, type BufferGeometry, type Matrix4, Vector3 } from 'three';

interface Round {
  centre: Vector3;
  axis: Vector3;
  radius: number;
  /** Its radius may be off by the exporter's tolerance. */
  isRough?: boolean;
}

type Form =
  | { kind: 'point' | 'curve' | 'surface' }
  | { kind: 'line'; axis: Vector3 }
  | { kind: 'plane'; normal: Vector3 }
  | ({ kind: 'circle' | 'cylinder' } & Round);

export type Feature = Form & {
  /** Where it was picked. */
  at: Vector3;
  /** The points along an edge, or the corners of a face's triangles. */
  points: Vector3[];
};

/** Points fit a form if they miss it by less than this share of their extent. */
const SLACK_SHARE = 1e-4;
/** Fewer points than these would fit whatever they lie on. */
const [FEWEST_ON_CIRCLE, FEWEST_ON_CYLINDER] = [4, 8];
/** An edge's ends may miss its curve by the exporter's tolerance, which bends a short arc without showing. */
const FEWEST_ON_EXACT_CIRCLE = 8;
const REFINEMENTS = 8;

export function isFace({ kind }: Feature): boolean {
  return kind === 'plane' || kind === 'cylinder' || kind === 'surface';
}

export function pointFeature(at: Vector3): Feature {
  return { kind: 'point', at, points: [at] };
}

/** `noise` is how far rounding may have moved a point. */
export function edgeFeature(points: Vector3[], at: Vector3, noise: number): Feature {
  const [first, last, slack] = [points[0] as Vector3, points.at(-1) as Vector3, slackOf(points, noise)];
  const chord = last.clone().sub(first);
  const axis = chord.clone().normalize();
  const offsets = points.map((point) => point.clone().sub(first));
  if (chord.length() > slack && offsets.every((offset) => offset.clone().cross(axis).length() <= slack))
    return { kind: 'line', axis, at, points };
  const normal = sumOf(
    offsets.slice(1).map((offset, place) => offset.clone().cross(offsets[place] as Vector3)),
  );
  const isFlat = offsets.every((offset) => Math.abs(offset.dot(normal)) <= slack * normal.length());
  const { misses, ...round } = circleAbout(points, normal.normalize());
  return isFlat && points.length >= FEWEST_ON_CIRCLE && misses.every((miss) => Math.abs(miss) <= slack)
    ? {
        kind: 'circle',
        isRough: points.length < FEWEST_ON_EXACT_CIRCLE || misses.some((miss) => Math.abs(miss) > noise),
        ...round,
        at,
        points,
      }
    : { kind: 'curve', at, points };
}

export function faceFeature(corners: Vector3[], at: Vector3, noise: number): Feature {
  const [normals, slack, picked] = [normalsOf(corners), slackOf(corners, noise), { at, points: corners }];
  const normal = sumOf(normals).normalize();
  const isInPlane = (corner: Vector3): boolean => Math.abs(corner.clone().sub(at).dot(normal)) <= slack;
  if (normal.length() > 0 && corners.every(isInPlane)) return { kind: 'plane', normal, ...picked };
  const points = [...new Map(corners.map((corner) => [corner.toArray().join(), corner])).values()];
  const { misses, ...round } = circleAbout(points, refinedAxis(points, roughAxis(normals)));
  return points.length >= FEWEST_ON_CYLINDER && misses.every((miss) => Math.abs(miss) <= slack)
    ? { kind: 'cylinder', isRough: true, ...round, ...picked }
    : { kind: 'surface', ...picked };
}

/** Gives a face's cylinder as its mesh states it, if it does. */
export function statedCylinder(
  { userData }: BufferGeometry,
  face: number | undefined,
  matrix: Matrix4,
): Form | undefined {
  const stated: { face: number; radius: number; centre: number[]; axis: number[] }[] =
    userData.cylinders ?? [];
  const own = stated.find((each) => each.face === face);
  const scale = matrix.getMaxScaleOnAxis();
  // A matrix that stretches one way more than another leaves no cylinder.
  if (!own || Math.abs(matrix.determinant()) < (1 - 1e-6) * scale ** 3) return undefined;
  return {
    kind: 'cylinder',
    radius: own.radius * scale,
    centre: new Vector3().fromArray(own.centre).applyMatrix4(matrix),
    axis: new Vector3().fromArray(own.axis).transformDirection(matrix),
  };
}

/** The normal of each triangle, which is as long as twice its area. */
export function normalsOf(corners: Vector3[]): Vector3[] {
  return Array.from({ length: corners.length / 3 }, (_, at) => {
    const [a, b, c] = corners.slice(3 * at, 3 * at + 3) as [Vector3, Vector3, Vector3];
    return b.clone().sub(a).cross(c.clone().sub(a));
  });
}

function slackOf(points: Vector3[], noise: number): number {
  return SLACK_SHARE * new Box3().setFromPoints(points).getSize(new Vector3()).length() + noise;
}

function sumOf(vectors: Vector3[]): Vector3 {
  return vectors.reduce((sum, each) => sum.add(each), new Vector3());
}

function longestOf(vectors: Vector3[]): Vector3 {
  return vectors.reduce((best, each) => (each.lengthSq() > best.lengthSq() ? each : best));
}

/** Two unit vectors that are square to an axis and to each other. */
function basisAbout(axis: Vector3): [Vector3, Vector3] {
  const first = (Math.abs(axis.x) < 0.7 ? new Vector3(1, 0, 0) : new Vector3(0, 1, 0))
    .cross(axis)
    .normalize();
  return [first, axis.clone().cross(first)];
}

/** Finds the x and y for which `x * a + y * b` comes nearest to `wanted`, by least squares. */
function solve(a: number[], b: number[], wanted: number[]): [x: number, y: number] {
  const dot = (p: number[], q: number[]): number =>
    p.reduce((sum, each, at) => sum + each * (q[at] as number), 0);
  const [aa, ab, bb, aw, bw] = [dot(a, a), dot(a, b), dot(b, b), dot(a, wanted), dot(b, wanted)];
  const determinant = aa * bb - ab * ab;
  return [(aw * bb - bw * ab) / determinant, (bw * aa - aw * ab) / determinant];
}

/** The circle that the points come nearest to when seen along an axis, and how far each misses it. */
function circleAbout(points: Vector3[], axis: Vector3): Round & { misses: number[] } {
  const [mean, [u, v]] = [sumOf(points).divideScalar(points.length), basisAbout(axis)];
  const along = (way: Vector3): number[] => points.map((point) => point.clone().sub(mean).dot(way));
  const [xs, ys] = [along(u), along(v)];
  const halfSquares = xs.map((x, at) => (x ** 2 + (ys[at] as number) ** 2) / 2);
  const [cx, cy] = solve(xs, ys, halfSquares);
  const radii = xs.map((x, at) => Math.hypot(x - cx, (ys[at] as number) - cy));
  const radius = radii.reduce((sum, each) => sum + each) / radii.length;
  const centre = mean.addScaledVector(u, cx).addScaledVector(v, cy);
  return { centre, axis, radius, misses: radii.map((each) => each - radius) };
}

/** A cylinder's normals are all square to its axis, and those of its triangles nearly so. */
function roughAxis(normals: Vector3[]): Vector3 {
  const largest = longestOf(normals);
  const crosses = normals.map((normal) => normal.clone().cross(largest));
  const guide = longestOf(crosses).clone();
  return sumOf(crosses.map((cross) => (cross.dot(guide) < 0 ? cross.negate() : cross))).normalize();
}

/** Tilts an axis by the Gauss-Newton method until the points are as near to a circle about it as they can be. */
function refinedAxis(points: Vector3[], rough: Vector3): Vector3 {
  const tilt = 1e-6;
  let axis = rough;
  for (let round = 0; round < REFINEMENTS; round++) {
    const [{ misses }, [u, v]] = [circleAbout(points, axis), basisAbout(axis)];
    const slopes = (way: Vector3): number[] =>
      circleAbout(points, axis.clone().addScaledVector(way, tilt).normalize()).misses.map(
        (miss, at) => (miss - (misses[at] as number)) / tilt,
      );
    const [du, dv] = solve(slopes(u), slopes(v), misses);
    if (!(Math.hypot(du, dv) > 1e-9)) break;
    axis = axis.clone().addScaledVector(u, -du).addScaledVector(v, -dv).normalize();
  }
  return axis;
}
