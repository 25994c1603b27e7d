import { LRUCache } from 'lru-cache';
import { Failure, noneOnFailure } from '../../../model/failure.ts';
import { REGISTRY_PATH } from '../../../model/resolve/registry.ts';
import type { ThumbnailSize } from '../../../model/scene/thumbnail/render.ts';
import { semaphore } from '../../../model/semaphore.ts';
import type { Source } from '../../../model/sources/source.ts';
import { recordMeshes } from '../../../storage/catalog/withdrawal.ts';
import type { ModelContext } from '../../hosted/context.ts';
import { runModelWork } from '../../hosted/model-work.ts';
import { hostedInputs } from '../../hosted/resolver.ts';
import { type SeenRevision, Snapshot } from '../../hosted/snapshot.ts';
import { Download } from '../../http/responses.ts';
import type { RequestContext } from '../../services.ts';
import { thumbnailKey } from '../../work/meshes/keys.ts';
import type { ThumbnailSummary } from '../../work/models/thumbnails.ts';
import { coversOf } from './cover.ts';

type ThumbnailContext = ModelContext & Pick<RequestContext, 'abandoned' | 'meshes' | 'thumbnails'>;

interface Drawn {
  /** The hash of the picture, if there was anything to draw. */
  picture: string | undefined;
  /** Whether the same commits will always give this picture. */
  isSettled: boolean;
}

/** Few meshes are asked for at a time, so that a 3D view which the caller opens meanwhile does not wait behind them. */
const MESHES_AT_ONCE = 4;

/** What each caller was last given for an address. It saves a worker's turn for as long as the commits stay the same. */
const given = new LRUCache<string, Pick<Drawn, 'picture'> & { seenRevisions: SeenRevision[] }>({
  max: 20_000,
});

export async function thumbnailOf(
  context: ThumbnailContext,
  uri: string,
  size: ThumbnailSize,
): Promise<Download> {
  const key = JSON.stringify([context.meshes.blobs.root, context.caller?.id, size, uri]);
  const [known, snapshot] = [given.get(key), new Snapshot(context)];
  if (known && (await snapshot.agreesWith(known.seenRevisions))) {
    const kept = await cachedPicture(context, known.picture, uri);
    if (kept) return kept;
  }
  const { picture, isSettled } = await drawFirstOf(context, snapshot, await coversOf(snapshot, uri), size);
  if (isSettled) given.set(key, { picture, seenRevisions: await snapshot.seenRevisions() });
  const made = await cachedPicture(context, picture, uri);
  if (made) return made;
  throw new Failure('no-file', 'The thumbnail was purged while it was being made. Ask for it again.');
}

/** Gives undefined if the cache has lost the picture. */
async function cachedPicture(
  { meshes }: ThumbnailContext,
  picture: string | undefined,
  uri: string,
): Promise<Download | undefined> {
  if (!picture)
    throw new Failure('unmeshable', `${uri} has no shape that can be drawn. Name a model that has one.`);
  const content = await meshes.blobs.get(thumbnailKey(picture));
  return content && new Download(content, undefined, `"${thumbnailKey(picture)}"`);
}

async function drawFirstOf(
  context: ThumbnailContext,
  snapshot: Snapshot,
  uris: string[],
  size: ThumbnailSize,
): Promise<Drawn> {
  let isSettled = true;
  for (const uri of uris) {
    const drawing = draw(context, snapshot, uri, size);
    const drawn = await (uri === uris.at(-1) ? drawing : drawing.catch(noneOnFailure));
    isSettled &&= drawn?.isSettled === true;
    if (drawn?.picture) return { picture: drawn.picture, isSettled };
  }
  return { picture: undefined, isSettled };
}

async function draw(
  context: ThumbnailContext,
  snapshot: Snapshot,
  uri: string,
  size: ThumbnailSize,
): Promise<Drawn> {
  const { limits, meshes, ownOrigins } = context;
  const inputs = hostedInputs(context, snapshot);
  let restsOnGit = true;
  const source: Source = {
    ...inputs.source,
    open(url) {
      restsOnGit &&= ownOrigins.includes(url.origin) && !url.pathname.startsWith(REGISTRY_PATH);
      return inputs.source.open(url);
    },
  };
  const attempt = async (drawsAnyway: boolean): Promise<ThumbnailSummary> => {
    const budget = { mostMeshes: limits.thumbnailMeshes, mostTriangles: limits.thumbnailTriangles };
    const work = {
      operation: 'thumbnail',
      root: meshes.blobs.root,
      uri,
      size,
      drawsAnyway,
      ...budget,
    } as const;
    const { summary } = await context.thumbnails.run(context, () =>
      runModelWork(context, work, { ...inputs, source }),
    );
    await recordMeshes(context.catalog, await snapshot.repositoryIds(), summary.cached);
    return summary;
  };
  let summary = await attempt(false);
  if (summary.missing.length > 0) {
    const limited = semaphore(MESHES_AT_ONCE);
    const make = async (key: string): Promise<unknown> =>
      context.abandoned().aborted || meshes.meshOf(key, context).catch(noneOnFailure);
    await Promise.all(summary.missing.map((key) => limited(() => make(key))));
    summary = await attempt(true);
  }
  return { picture: summary.picture, isSettled: restsOnGit && summary.isWhole };
}
