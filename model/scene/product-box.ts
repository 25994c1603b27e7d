/** The rough box that stands for a product until its mesh or its components have come. */
import type { Matrix } from '../product/motion.ts';
import { type Bounds, joinBounds } from './bounds.ts';
import type { SceneNode } from './layout.ts';

export type Boxed = Pick<SceneNode, 'box' | 'boxIsPartial'>;

/** What is known of a product that has not been read, or whose shape has no edges to measure. */
export const UNMEASURED: Boxed = { boxIsPartial: true };

const ORIGIN = [0, 0, 0, 0, 0, 0];
const NO_BOX = joinBounds([]).flat();

/** The box around a product's own shape and its components. The origin of a component stands in for a box that it lacks. */
export function withComponents(own: Boxed, components: [component: Boxed, place: Matrix][]): Boxed {
  const all = (own.box ?? NO_BOX).slice();
  let isPartial = own.boxIsPartial;
  // Each scene of a large model does this for every occurrence, so it makes no objects.
  for (let at = 0; at < components.length; at++) {
    const component = components[at] as [Boxed, Matrix];
    const { box, boxIsPartial } = component[0];
    isPartial ||= boxIsPartial;
    if (box || boxIsPartial) widen(all, box ?? ORIGIN, component[1]);
  }
  return { ...rounded(all), ...(isPartial && UNMEASURED) };
}

export function boxAround(bounds: Bounds[]): Boxed {
  return rounded(joinBounds(bounds).flat());
}

function widen(all: number[], box: number[], place: Matrix): void {
  for (let axis = 0; axis < 3; axis++) {
    let least = place[12 + axis] as number;
    let greatest = least;
    for (let from = 0; from < 3; from++) {
      const share = place[4 * from + axis] as number;
      least += share * (box[share < 0 ? from + 3 : from] as number);
      greatest += share * (box[share < 0 ? from : from + 3] as number);
    }
    all[axis] = Math.min(all[axis] as number, least);
    all[axis + 3] = Math.max(all[axis + 3] as number, greatest);
  }
}

/** A tenth of a micrometre is plenty for a stand-in, and keeps the answer short. */
function rounded(box: number[]): Boxed {
  return box.every(Number.isFinite) ? { box: box.map((value) => Math.round(value * 1e4) / 1e4) } : {};
}
