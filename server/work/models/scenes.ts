/** A worker thread's part in making a scene. */
import type { Resolver } from '../../../model/resolve/resolver.ts';
import { drawAhead } from '../../../model/scene/ahead.ts';
import { buildScene, meshesIn } from '../../../model/scene/scene.ts';
import type { Extent } from '../../../model/scene/tree.ts';
import { DiskCache } from '../../../storage/blobs/cache.ts';
import { withApiRemedy } from '../../remedies.ts';
import { passFor } from '../meshes/passes.ts';
import { excerptsIn } from './excerpts.ts';

export type SceneWork = { root: string } & (
  | ({ operation: 'scene'; uri: string; pinned: string; also: string[]; stamp: string } & Extent)
  | { operation: 'draw-ahead'; uris: string[] }
);

/** A scene is written as text, since many small objects cross between threads slowly. It gives the keys of the meshes. */
export async function workOnScene(
  resolver: Resolver,
  work: SceneWork,
  write: (chunk: Uint8Array) => Promise<void>,
): Promise<{ meshes: string[] }> {
  const { keep, isKept } = excerptsIn(new DiskCache(work.root));
  if (work.operation === 'draw-ahead') return { meshes: await drawAhead(resolver, work.uris, keep) };

  const scene = await buildScene(resolver, work.uri, keep, { ...work, isKept });
  const passes = new Map(meshesIn(scene).map((key) => [key, passFor(key, work.stamp)]));
  const withPass = <Holder extends { mesh?: string }>(holder: Holder): Holder =>
    holder.mesh ? { ...holder, mesh: passes.get(holder.mesh) } : holder;
  const answer = {
    ...scene,
    uri: work.pinned,
    nodes: scene.nodes.map(withPass),
    pmi: Object.fromEntries(Object.entries(scene.pmi).map(([name, pmi]) => [name, withPass(pmi)])),
    diagnostics: scene.diagnostics.map(withApiRemedy),
  };
  await write(new TextEncoder().encode(JSON.stringify(answer)));
  return { meshes: [...passes.keys()] };
}
