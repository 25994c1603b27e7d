/** A worker thread's part in making a thumbnail. */
import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { memoryContent } from '../../../model/content/content.ts';
import type { Resolver } from '../../../model/resolve/resolver.ts';
import { type StoredPiece, storedMeshAt } from '../../../model/scene/stored-mesh.ts';
import { type RenderOptions, renderThumbnail } from '../../../model/scene/thumbnail/render.ts';
import { sketchOf } from '../../../model/scene/thumbnail/sketch.ts';
import { DiskCache } from '../../../storage/blobs/cache.ts';
import { meshKey, thumbnailKey } from '../meshes/keys.ts';
import { excerptsIn } from './excerpts.ts';

export interface ThumbnailWork extends RenderOptions {
  operation: 'thumbnail';
  root: string;
  uri: string;
  mostMeshes: number;
  /** Draws boxes for the meshes that the cache lacks, and does not ask for them. */
  drawsAnyway: boolean;
}

export interface ThumbnailSummary {
  /** The hashes of all that was put into the cache, for a purge to find. */
  cached: string[];
  /** The meshes that the cache lacks. */
  missing: string[];
  /** The hash under which the cache has the picture. It is absent if nothing was drawn. */
  picture?: string;
  isWhole: boolean;
}

export async function workOnThumbnail(resolver: Resolver, work: ThumbnailWork): Promise<ThumbnailSummary> {
  const { uri, size, mostMeshes, mostTriangles } = work;
  const cache = new DiskCache(work.root);
  const { keep, isKept } = excerptsIn(cache);
  const sketch = await sketchOf(resolver, uri, keep, { mostMeshes, isKept });
  const wanted = new Set(sketch.figures.flatMap(({ mesh }) => mesh ?? []));
  const { made = [], missing = [] } = Object.groupBy(wanted, (key) =>
    existsSync(cache.pathOf(meshKey(key, 'plain'))) ? 'made' : 'missing',
  );
  const summary = { cached: sketch.excerpts, missing, isWhole: sketch.isWhole };
  if (missing.length > 0 && !work.drawsAnyway) return summary;

  const sources = made.map((key) => meshKey(key, 'plain'));
  const picture = hash(
    'sha256',
    JSON.stringify([sketch.figures, sketch.objects, sources, size, mostTriangles]),
  );
  if (!existsSync(cache.pathOf(thumbnailKey(picture)))) {
    const piecesOf = (key: string): StoredPiece[] =>
      storedMeshAt(cache.pathOf(meshKey(key, 'plain')), 'visible').pieces;
    const png = renderThumbnail(sketch, new Map(made.map((key) => [key, piecesOf(key)])), work);
    if (!png) return summary;
    await cache.put(thumbnailKey(picture), memoryContent(png).chunks());
  }
  return { ...summary, cached: [...summary.cached, picture], picture };
}
