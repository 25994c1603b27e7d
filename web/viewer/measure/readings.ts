/** What is measured of one feature, and between two. Lengths are in millimetres, and angles in degrees. */
import { BufferGeometry, MathUtils, Matrix4, Vector3 } from 'three';
import { type HitPointInfo, MeshBVH } from 'three-mesh-bvh';
import { type Feature, isFace, normalsOf } from './features.ts';

export interface Reading {
  label: string;
  value: number;
  quantity: 'length' | 'area' | 'angle';
  /** It is taken on the triangles, which cut across whatever is curved. */
  isRough?: boolean;
}

export type Span = [from: Vector3, to: Vector3];

/** The point, the endless line or the endless plane that a feature is measured from. */
interface Reference {
  point: Vector3;
  dimensions: 0 | 1 | 2;
  /** A line's direction, or a plane's normal. */
  way: Vector3;
}

const PARALLEL_RADIANS = 1e-4;
const SAME_MILLIMETRES = 5e-4;

const length = (label: string, value: number): Reading => ({ label, value, quantity: 'length' });
const along = (prefix: string, vector: number[]): Reading[] =>
  vector.map((value, axis) => length(prefix + 'XYZ'[axis], value));

const hasRoughRadius = (feature: Feature): boolean => 'radius' in feature && feature.isRough === true;

export function readingsOf(feature: Feature): Reading[] {
  const { points } = feature;
  if (feature.kind === 'point') return along('', feature.at.toArray());
  const round =
    'radius' in feature
      ? [length('Diameter', 2 * feature.radius), length('Radius', feature.radius)].map((each) => ({
          ...each,
          isRough: hasRoughRadius(feature),
        }))
      : [];
  if (isFace(feature)) {
    const value = normalsOf(points).reduce((sum, normal) => sum + normal.length() / 2, 0);
    return [...round, { label: 'Area', value, quantity: 'area', isRough: true }];
  }
  const arcOver = (chord: number): number =>
    'radius' in feature ? 2 * feature.radius * Math.asin(Math.min(1, chord / 2 / feature.radius)) : chord;
  const total = points
    .slice(1)
    .reduce((sum, to, at) => sum + arcOver(to.distanceTo(points[at] as Vector3)), 0);
  return [
    ...round,
    { ...length('Length', total), isRough: feature.kind === 'curve' || hasRoughRadius(feature) },
  ];
}

/** The first reading is the one that an engineer most likely wants, and `span` shows where the first length is taken. */
export function readingsBetween(a: Feature, b: Feature): { readings: Reading[]; span: Span } {
  const [from, to] = [a, b].flatMap(referencesOf).sort((p, q) => p.dimensions - q.dimensions);
  const angle = from && to && angleBetween(from, to);
  const square = from && to && !angle ? ([from.point, footOn(to, from.point)] as Span) : undefined;
  const nearest = nearestPoints(a, b);
  const span = square ?? nearest;
  const [gap, least] = [span[0].distanceTo(span[1]), nearest[0].distanceTo(nearest[1])];
  const isRound = 'radius' in a || 'radius' in b;
  const isLeast = !isRound && Math.abs(gap - least) < SAME_MILLIMETRES;
  const isRough = [a, b].some(({ kind }) => kind !== 'point' && kind !== 'line');
  const isSpanRough = square ? [a, b].some(hasRoughRadius) : isRough;
  const readings: Reading[] = [];
  if (angle) readings.push({ label: 'Angle', value: MathUtils.radToDeg(angle), quantity: 'angle' });
  if (square)
    readings.push({
      ...length(isRound ? 'Centre distance' : isLeast ? 'Distance' : 'Normal distance', gap),
      isRough: isSpanRough,
    });
  if (!square || !isLeast) readings.push({ ...length('Least distance', least), isRough });
  const offsets = along('Δ', span[1].clone().sub(span[0]).toArray().map(Math.abs));
  return {
    readings: [...readings, ...offsets.map((each) => ({ ...each, isRough: isSpanRough }))],
    span,
  };
}

function referencesOf(feature: Feature): Reference[] {
  const { at } = feature;
  switch (feature.kind) {
    case 'point':
      return [{ point: at, dimensions: 0, way: new Vector3() }];
    case 'circle':
      return [{ point: feature.centre, dimensions: 0, way: new Vector3() }];
    case 'line':
      return [{ point: at, dimensions: 1, way: feature.axis }];
    case 'cylinder': {
      const axis: Reference = { point: feature.centre, dimensions: 1, way: feature.axis };
      return [{ ...axis, point: footOn(axis, at) }];
    }
    case 'plane':
      return [{ point: at, dimensions: 2, way: feature.normal }];
    default:
      return [];
  }
}

/** The acute angle. It is 0 if they are parallel, or if one is a point. */
function angleBetween(from: Reference, to: Reference): number {
  if (from.dimensions === 0) return 0;
  const [sine, cosine] = [from.way.clone().cross(to.way).length(), Math.abs(from.way.dot(to.way))];
  const angle = from.dimensions === to.dimensions ? Math.atan2(sine, cosine) : Math.atan2(cosine, sine);
  return angle < PARALLEL_RADIANS ? 0 : angle;
}

function footOn({ point, dimensions, way }: Reference, from: Vector3): Vector3 {
  const offset = from.clone().sub(point).dot(way);
  return dimensions === 2
    ? from.clone().addScaledVector(way, -offset)
    : point.clone().addScaledVector(way, offset);
}

function nearestPoints(a: Feature, b: Feature): Span {
  const [first, second] = [trianglesOf(a, a.at), trianglesOf(b, a.at)];
  second.boundsTree = new MeshBVH(second);
  const [from, to] = [{}, {}] as [HitPointInfo, HitPointInfo];
  new MeshBVH(first).closestPointToGeometry(second, new Matrix4(), from, to);
  return [from.point.add(a.at), to.point.add(a.at)];
}

/** A segment or a point becomes a triangle without an area. */
function trianglesOf(feature: Feature, origin: Vector3): BufferGeometry {
  const { points } = feature;
  const corners = isFace(feature)
    ? points
    : points.flatMap((point, at) => [points[at - 1] ?? point, point, point]);
  return new BufferGeometry().setFromPoints(corners.map((corner) => corner.clone().sub(origin)));
}
