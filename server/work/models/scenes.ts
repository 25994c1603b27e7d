/** A worker thread's part in making a scene. */
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Resolver } from '../../../model/resolve/resolver.ts';
import { drawAhead } from '../../../model/scene/ahead.ts';
import type { Keep } from '../../../model/scene/excerpts.ts';
import { buildScene, meshesIn } from '../../../model/scene/scene.ts';
import type { Extent } from '../../../model/scene/tree.ts';
import { DiskCache } from '../../../storage/blobs/cache.ts';
import { withApiRemedy } from '../../remedies.ts';
import { excerptKey } from '../meshes/keys.ts';
import { passFor } from '../meshes/passes.ts';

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
  const cache = new DiskCache(work.root);
  const isKept = (key: string): boolean => existsSync(cache.pathOf(excerptKey(key)));
  // The mesher checks each excerpt's hash, so there is no need to wait for the disk.
  const keep: Keep = async (key, excerpt) => {
    if (isKept(key)) return;
    const path = cache.pathOf(excerptKey(key));
    const staging = `${path}.${randomUUID()}.partial`;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(staging, excerpt);
    renameSync(staging, path);
  };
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
