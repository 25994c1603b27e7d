/** The rough box that stands for a product until its mesh or its components have come. */
import { columnOf, type Matrix } from '../product/motion.ts';
import { type Bounds, joinBounds, movedBounds } from './bounds.ts';
import type { SceneNode } from './layout.ts';

export type Boxed = Pick<SceneNode, 'box' | 'boxIsPartial'>;

/** What is known of a product that has not been read, or whose shape has no edges to measure. */
export const UNMEASURED: Boxed = { boxIsPartial: true };

/** The box around a product's own shape and its components. The origin of a component stands in for a box that it lacks. */
export function withComponents(own: Boxed, components: [component: Boxed, place: Matrix][]): Boxed {
  const boxes = own.box ? [cornersOf(own.box)] : [];
  for (const [{ box, boxIsPartial }, place] of components)
    if (box) boxes.push(movedBounds(cornersOf(box), place));
    else if (boxIsPartial) boxes.push([columnOf(place, 3), columnOf(place, 3)]);
  const isPartial = own.boxIsPartial || components.some(([{ boxIsPartial }]) => boxIsPartial);
  return { ...boxAround(boxes), ...(isPartial && UNMEASURED) };
}

/** A tenth of a micrometre is plenty for a stand-in, and keeps the answer short. */
export function boxAround(bounds: Bounds[]): Boxed {
  const box = joinBounds(bounds).flat();
  return box.every(Number.isFinite) ? { box: box.map((value) => Math.round(value * 1e4) / 1e4) } : {};
}

function cornersOf([x = 0, y = 0, z = 0, farX = 0, farY = 0, farZ = 0]: number[]): Bounds {
  return [
    [x, y, z],
    [farX, farY, farZ],
  ];
}
