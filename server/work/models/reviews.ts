/** A worker thread's part in a review: following pinned parts, and finding overlaps. */
import { existsSync } from 'node:fs';
import { followParts, type PartPlace, pairScenes } from '../../../model/operations/diff/scene-pairs.ts';
import {
  findOverlaps,
  type OverlapOptions,
  type Overlaps,
} from '../../../model/operations/overlaps/overlaps.ts';
import { type PartsToTest, partsToTest } from '../../../model/operations/overlaps/parts.ts';
import type { Resolver } from '../../../model/resolve/resolver.ts';
import { buildScene, meshesIn } from '../../../model/scene/scene.ts';
import { storedMeshAt } from '../../../model/scene/stored-mesh.ts';
import { DiskCache } from '../../../storage/blobs/cache.ts';
import { meshKey } from '../meshes/keys.ts';
import { excerptsIn } from './excerpts.ts';

export type ReviewWork = { root: string } & (
  | { operation: 'follow-parts'; a: string; b: string; paths: string[][] }
  | { operation: 'parts-to-test'; a: string | undefined; b: string }
  | ({ operation: 'overlaps'; toTest: PartsToTest; unmeshed: Map<string, string> } & OverlapOptions)
);

/** `cached` are the keys of the excerpts that the work has used, for a purge to find. */
export interface ReviewSummaries {
  'follow-parts': { cached: string[]; places: (PartPlace | 'gone' | 'unknown')[] };
  'parts-to-test': { cached: string[]; toTest: PartsToTest };
  overlaps: Overlaps;
}

export async function workOnReview(
  resolver: Resolver,
  work: ReviewWork,
): Promise<ReviewSummaries[keyof ReviewSummaries]> {
  const cache = new DiskCache(work.root);
  if (work.operation === 'overlaps')
    return findOverlaps(
      work.toTest,
      (key) => {
        const path = cache.pathOf(meshKey(key, 'plain'));
        return existsSync(path)
          ? storedMeshAt(path, 'triangles')
          : (work.unmeshed.get(key) ?? 'Its mesh has left the cache. Try again.');
      },
      work,
    );
  const [{ keep, isKept }, keys] = [excerptsIn(cache), new Set<string>()];
  const paired = await pairScenes(resolver, work.a, work.b, async (uri) => {
    const scene = await buildScene(resolver, uri, keep, { isKept });
    for (const key of meshesIn(scene)) keys.add(key);
    return scene;
  });
  return work.operation === 'follow-parts'
    ? { cached: [...keys], places: followParts(paired, work.paths) }
    : { cached: [...keys], toTest: partsToTest(paired) };
}
