/** Curves as lists of stations, so that every kind of curve is drawn and measured in the same way. */
import { distance as distanceBetween, plus, scaled, type Vector } from '../motion.ts';

export interface Station {
  /** From the start of the path. Along a road or a railway, it is measured in plan. */
  distance: number;
  point: Vector;
  /** How the point changes for each unit of distance. */
  direction: Vector;
}

/** At least one station, in order. A corner has two at the same distance. */
export type Path = Station[];

/** Its message says why a curve or a placement cannot be worked out, as the end of a sentence. */
export class Unreadable extends Error {}

/** Exporters round, so lengths may be off by this part of a curve's length. */
export const ROUNDING = 1e-3;
/** A curve turns by at most this many radians between two stations. */
const GREATEST_TURN = 0.01;
const [FEWEST_STEPS, MOST_STEPS] = [16, 2048];

export function endOf(path: Path): Station {
  return path.at(-1) as Station;
}

/** At a corner, `side` says which of the two directions is wanted. Beyond its ends, a path goes straight on. */
export function stationAt(path: Path, distance: number, side: 'before' | 'after' = 'after'): Station {
  let [low, high] = [0, path.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const other = (path[middle] as Station).distance;
    if (other < distance || (other === distance && side === 'after')) low = middle + 1;
    else high = middle;
  }
  const [from, to] = [path[low - 1], path[low]];
  if (from && to) return between(from, to, distance);
  const end = (from ?? to) as Station;
  return { ...end, distance, point: plus(end.point, end.direction, distance - end.distance) };
}

/** Follows the cubic that has both stations' points and directions. */
function between(from: Station, to: Station, distance: number): Station {
  const span = to.distance - from.distance;
  const t = (distance - from.distance) / span;
  const chord = scaled(plus(to.point, from.point, -1), 1 / span);
  const blend = (ofChord: number, ofFrom: number, ofTo: number): Vector =>
    plus(plus(scaled(chord, ofChord), from.direction, ofFrom), to.direction, ofTo);
  return {
    distance,
    point: plus(from.point, blend(t * t * (3 - 2 * t), t * (1 - t) ** 2, t * t * (t - 1)), span),
    direction: blend(6 * t * (1 - t), (1 - t) * (1 - 3 * t), t * (3 * t - 2)),
  };
}

/** A level curve. `heading` is in radians from the x axis, and a positive curvature turns left. */
export function traced(
  start: Vector,
  heading: number,
  length: number,
  curvatureAt: (distance: number) => number,
): Path {
  const sharpest = Math.max(...[0, 0.25, 0.5, 0.75, 1].map((part) => Math.abs(curvatureAt(part * length))));
  const wanted = Math.max(FEWEST_STEPS, Math.ceil((sharpest * length) / GREATEST_TURN));
  const steps = sharpest === 0 ? 1 : Math.min(wanted, MOST_STEPS);
  const towards = (angle: number): Vector => [Math.cos(angle), Math.sin(angle), 0];
  const path: Path = [{ distance: 0, point: start, direction: towards(heading) }];
  // Both the turn and the way are summed by Simpson's rule.
  const turn = (from: number, by: number): number =>
    (by / 6) * (curvatureAt(from) + 4 * curvatureAt(from + by / 2) + curvatureAt(from + by));
  const step = length / steps;
  for (let count = 1, angle = heading; count <= steps; count++) {
    const { distance, point, direction } = endOf(path);
    const halfway = angle + turn(distance, step / 2);
    angle = halfway + turn(distance + step / 2, step / 2);
    const way = plus(plus(direction, towards(halfway), 4), towards(angle));
    path.push({ distance: count * step, point: plus(point, way, step / 6), direction: towards(angle) });
  }
  if (path.length < 2 || !endOf(path).point.every(Number.isFinite))
    throw new Unreadable('a segment of the curve lacks a number, or has an impossible one');
  return path;
}

/** One path after another. Each must start where the one before it ends, or one of them has been misread. */
export function joined(paths: Path[]): Path {
  const whole: Path = [];
  for (const path of paths) {
    const before = whole.at(-1)?.distance ?? 0;
    for (const station of path) whole.push({ ...station, distance: before + station.distance });
  }
  if (whole.length === 0) throw new Unreadable('the curve has no length');
  const gaps = paths.slice(1).map(([start], at) => {
    const end = paths[at]?.at(-1);
    return start && end ? distanceBetween(start.point, end.point) : 0;
  });
  if (gaps.some((gap) => gap > ROUNDING * endOf(whole).distance))
    throw new Unreadable('the segments of the curve do not meet, as Anchorage reads them');
  return whole;
}

export function throughPoints(points: Vector[]): Path {
  return joined(
    points.slice(1).map((to, at) => {
      const from = points[at] as Vector;
      const length = distanceBetween(from, to);
      const direction = scaled(plus(to, from, -1), 1 / length);
      const ends = [
        { distance: 0, point: from, direction },
        { distance: length, point: to, direction },
      ];
      return length > 0 ? ends : [];
    }),
  );
}

/**
 * Gives a level path its heights. Each of the `given` segments has distances along the path as x, and heights as y. The
 * result covers only the stretch that has heights.
 */
export function withHeights(plan: Path, given: Path[]): Path {
  const segments = fromStartOf(plan, given);
  const heights = segments.flatMap((segment, at) => {
    const nextStart = segments[at + 1]?.[0]?.point[0] ?? Number.POSITIVE_INFINITY;
    const own = segment.map(({ point, direction }) => ({
      distance: point[0],
      point,
      direction: scaled(direction, 1 / direction[0]),
    }));
    // Exporters round, so a segment may reach into the next.
    return endOf(own).distance <= nextStart
      ? own
      : [...own.filter(({ distance }) => distance < nextStart), stationAt(own, nextStart)];
  });
  if (heights.length === 0) return plan;
  const [first, last] = [
    Math.max(0, (heights[0] as Station).distance),
    Math.min(endOf(plan).distance, endOf(heights).distance),
  ];
  const distances = distancesOf(plan, heights).filter((distance) => distance >= first && distance <= last);
  if (distances.length < 2) throw new Unreadable('the heights of the curve lie beyond its ends');
  return distances.flatMap((distance) =>
    (['before', 'after'] as const).map((side): Station => {
      const [{ point, direction }, height] = [
        stationAt(plan, distance, side),
        stationAt(heights, distance, side),
      ];
      return {
        distance,
        point: [point[0], point[1], height.point[1]],
        direction: [direction[0], direction[1], height.direction[1]],
      };
    }),
  );
}

/** Some exporters count a profile from the start of the whole line. It is then as long as the plan, and ends beyond it. */
function fromStartOf(plan: Path, profile: Path[]): Path[] {
  const [start = 0, end = 0] = [profile[0]?.[0], profile.at(-1)?.at(-1)].map((station) => station?.point[0]);
  const { distance: length } = endOf(plan);
  const isShifted = start > ROUNDING * length && Math.abs(end - start - length) <= ROUNDING * length;
  if (!isShifted) return profile;
  return profile.map((path) =>
    path.map((station) => ({ ...station, point: plus(station.point, [start, 0, 0], -1) })),
  );
}

/** Each distance that occurs in the lists, once and in order. */
export function distancesOf(...lists: { distance: number }[][]): number[] {
  return [...new Set(lists.flat().map(({ distance }) => distance))].sort((a, b) => a - b);
}
