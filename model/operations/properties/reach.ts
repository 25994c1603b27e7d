/**
 * The exact box around an assembly. The box of a component that stands askew is larger than the component, so it
 * serves only to rule the component out. The few that may be outermost are measured anew, in the direction that matters.
 */
import { hash } from 'node:crypto';
import {
  columnOf,
  cross,
  dot,
  frameAt,
  IDENTITY,
  inverse,
  type Matrix,
  multiply,
  scaled,
  unit,
  type Vector,
} from '../../product/motion.ts';
import type { Bounds } from '../../scene/bounds.ts';
import { planComment, planOf } from '../../scene/excerpts.ts';
import type { PartPlan } from '../../scene/part/plan.ts';
import type { Gauge } from './gauge.ts';

/** A product or an object that has something to measure, itself or below it. */
export interface Solid {
  /** A box that surely holds it and its components. */
  box: Bounds;
  own: { key: string; box: Bounds } | undefined;
  components: { matrix: Matrix; solid: Solid }[];
}

/** A direction whose other two parts are smaller than this share of it lies along an axis. */
const STRAIGHT = 1e-9;

export async function exactBounds(top: Solid, gauge: Gauge): Promise<Bounds> {
  const known = new Map<Solid, Map<string, Promise<number>>>();

  /** The greatest product of `direction` with any point of a solid. */
  function reachOf(solid: Solid, direction: Vector): Promise<number> {
    const ofSolid = known.get(solid) ?? new Map<string, Promise<number>>();
    known.set(solid, ofSolid);
    if (!ofSolid.has(String(direction))) ofSolid.set(String(direction), search(solid, direction));
    return ofSolid.get(String(direction)) as Promise<number>;
  }

  async function search({ own, components }: Solid, direction: Vector): Promise<number> {
    const candidates = components.map(({ matrix, solid }) => {
      const inner = [0, 1, 2].map((axis) => dot(columnOf(matrix, axis), direction)) as Vector;
      const offset = dot(columnOf(matrix, 3), direction);
      return {
        atMost: offset + boxReach(solid.box, inner),
        exact: async () => offset + (await reachOf(solid, inner)),
      };
    });
    if (own)
      candidates.push({
        atMost: boxReach(own.box, direction),
        exact: () => shapeReach(own, direction, gauge),
      });
    let best = -Infinity;
    for (const { atMost, exact } of candidates.sort((a, b) => b.atMost - a.atMost)) {
      if (atMost <= best + STRAIGHT * Math.abs(atMost)) break;
      best = Math.max(best, await exact());
    }
    return best;
  }

  // Each side is taken as far as it goes even if another fails, so that a gauge learns at once all that it lacks.
  const sides = [-1, 1].map((sign) =>
    [0, 1, 2].map(async (axis) => sign * (await reachOf(top, scaled(columnOf(IDENTITY, axis), sign))) || 0),
  );
  await Promise.allSettled(sides.flat());
  return (await Promise.all(sides.map((corner) => Promise.all(corner)))) as Bounds;
}

function boxReach([least, greatest]: Bounds, direction: Vector): number {
  return direction.reduce(
    (sum, part, axis) => sum + part * ((part > 0 ? greatest : least)[axis] as number),
    0,
  );
}

async function shapeReach(
  { key, box }: NonNullable<Solid['own']>,
  direction: Vector,
  gauge: Gauge,
): Promise<number> {
  const length = Math.hypot(...direction);
  if (direction.filter((part) => Math.abs(part) > STRAIGHT * length).length < 2)
    return boxReach(box, direction);
  const z = unit(direction);
  const excerpt = turned(gauge.excerptOf(key), inverse(frameAt([0, 0, 0], z, cross(z, [0, 0, 1]))));
  const turnedKey = hash('sha256', excerpt);
  await gauge.keep(turnedKey, excerpt);
  const [, measures] = (await gauge.measure([turnedKey]))[0]?.objects[0] ?? [];
  return measures ? measures.bounds[1][2] * length : boxReach(box, direction);
}

/** The excerpt of a product after a motion. */
function turned(excerpt: Buffer, motion: Matrix): Buffer {
  const { plan, file } = planOf(excerpt);
  for (const { places } of (plan as PartPlan).shapes)
    for (const place of places) place.matrix = multiply(motion, place.matrix);
  return Buffer.concat([planComment(plan), file]);
}
