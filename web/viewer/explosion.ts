import { Box3, Vector3 } from 'three';
import type { SceneNode } from '../../server/api.ts';
import type { Batch } from './batch.ts';

/** In a full explosion, a part is this many times further from the middle, and a storey this many of its heights higher. */
const [SPREAD, LIFT] = [1.6, 2];
/** Only this many of the largest parts are taken to hide others, which keeps the work in step with the number of parts. */
const HOUSINGS = 32;
/** A part that is drawn out of another ends this share of the model's diagonal away from it. */
const GAP = 0.08;

const middleOf = (box: Box3): Vector3 => box.getCenter(new Vector3());
const diagonalOf = ({ min, max }: Box3): number => min.distanceTo(max);

/** By node, its shift in a full explosion. Storeys are lifted off each other, and other things move away from the middle. */
export function explosionOf(nodes: SceneNode[], batches: Iterable<Batch>): (Vector3 | undefined)[] {
  const storeyOf: (number | undefined)[] = [];
  for (const [at, { type, parent }] of nodes.entries())
    storeyOf.push(type === 'IFCBUILDINGSTOREY' ? at : storeyOf[parent]);
  const [whole, boxes, storeys] = [new Box3(), new Map<number, Box3>(), new Map<number, Box3>()];
  for (const batch of batches)
    for (const { node, matrix } of batch.placements) {
      const [box, storey] = [batch.boxAt(matrix), storeyOf[node]];
      whole.union(box);
      boxes.set(node, (boxes.get(node) ?? new Box3()).union(box));
      if (storey !== undefined) storeys.set(storey, (storeys.get(storey) ?? new Box3()).union(box));
    }
  if (storeys.size < 2) {
    const shifts = spread(boxes, whole);
    return nodes.map((_, node) => shifts.get(node));
  }
  const step = (LIFT * (whole.max.z - whole.min.z)) / storeys.size;
  const upwards = [...storeys].sort(([, a], [, b]) => middleOf(a).z - middleOf(b).z);
  const lifts = new Map(upwards.map(([storey], level) => [storey, new Vector3(0, 0, level * step)]));
  return storeyOf.map((storey) => lifts.get(storey ?? -1));
}

/** A board in its housing has much the same middle as that, so what still lies in a larger part is drawn out of it. */
export function spread(boxes: Map<number, Box3>, whole: Box3): Map<number, Vector3> {
  const [shifts, housings] = [new Map<number, Vector3>(), [] as Box3[]];
  const gap = GAP * diagonalOf(whole);
  for (const [node, box] of [...boxes].sort(([, a], [, b]) => diagonalOf(b) - diagonalOf(a))) {
    const moved = box.clone().translate(middleOf(box).sub(middleOf(whole)).multiplyScalar(SPREAD));
    const inTheWay = (): Box3 | undefined => housings.find((housing) => housing.intersectsBox(moved));
    let way: Vector3 | undefined;
    // It keeps to one direction, and so passes each housing once at most.
    for (let housing = inTheWay(); housing && gap > 0; housing = inTheWay()) {
      way ??= shortestWayOut(moved, housing);
      moved.translate(way.clone().multiplyScalar(distanceOut(moved, housing, way) + gap));
    }
    if (housings.length < HOUSINGS) housings.push(moved);
    shifts.set(node, middleOf(moved).sub(middleOf(box)));
  }
  return shifts;
}

const WAYS = [1, -1].flatMap((sign) => [2, 1, 0].map((axis) => new Vector3().setComponent(axis, sign)));

function shortestWayOut(box: Box3, housing: Box3): Vector3 {
  return WAYS.reduce((best, way) =>
    distanceOut(box, housing, way) < distanceOut(box, housing, best) ? way : best,
  );
}

function distanceOut(box: Box3, housing: Box3, way: Vector3): number {
  return Math.max(way.dot(housing.max) - way.dot(box.min), way.dot(housing.min) - way.dot(box.max));
}
