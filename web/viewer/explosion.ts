import { Box3, Vector3 } from 'three';
import type { SceneNode } from '../../server/api.ts';
import type { Batch } from './batch.ts';

/** In a full explosion, a part is this many times further from the middle, and a storey this many of its heights higher. */
const [SPREAD, LIFT] = [1.6, 2];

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
  const middleOf = (box: Box3): Vector3 => box.getCenter(new Vector3());
  if (storeys.size < 2)
    return nodes.map((_, node) => {
      const box = boxes.get(node);
      return box && middleOf(box).sub(middleOf(whole)).multiplyScalar(SPREAD);
    });
  const step = (LIFT * (whole.max.z - whole.min.z)) / storeys.size;
  const upwards = [...storeys].sort(([, a], [, b]) => middleOf(a).z - middleOf(b).z);
  const lifts = new Map(upwards.map(([storey], level) => [storey, new Vector3(0, 0, level * step)]));
  return storeyOf.map((storey) => lifts.get(storey ?? -1));
}
