import { Failure } from '../../../model/failure.ts';
import { raiseLimit } from '../../../model/limits.ts';
import { runModelWork } from '../../hosted/model-work.ts';
import { onPairedScenes, type ReviewContext } from './paired-scenes.ts';
import type { Overlaps } from './responses.ts';

/** So many meshes are asked for at a time, which leaves room in the caller's queue for a 3D view. */
const MESHES_AT_ONCE = 8;
const UNTESTED_LISTED = 1000;

/** Meshes are made between the two turns in the queue for models, so that waiting for them holds no worker. */
export async function newOverlaps(
  context: ReviewContext,
  a: string | undefined,
  b: string,
  asked?: number,
): Promise<Overlaps> {
  const [{ root }, { overlapPairs, overlapMs }] = [context.meshes.blobs, context.limits];
  const { toTest } = await onPairedScenes(context, { operation: 'parts-to-test', root, a, b } as const);
  const volume = asked ?? context.limits[toTest.isBuilding ? 'overlapVolumeIfc' : 'overlapVolume'];
  const unmeshed = await makeMeshes(context, toTest.meshes);
  const work = { operation: 'overlaps', root, toTest, unmeshed, volume, overlapPairs, overlapMs } as const;
  const { untested, ...found } = (await runModelWork(context, work)).summary;
  return { ...found, volume, untested: untested.slice(0, UNTESTED_LISTED), untestedCount: untested.length };
}

/** Gives the reason for each mesh that was not made. */
async function makeMeshes(context: ReviewContext, keys: string[]): Promise<Map<string, string>> {
  const [left, deadline] = [keys.values(), Date.now() + context.limits.overlapMs];
  const [unmeshed, abandoned] = [new Map<string, string>(), context.abandoned?.() ?? context.stopped];
  const work = async (): Promise<void> => {
    for (const key of left)
      if (abandoned.aborted || Date.now() > deadline)
        unmeshed.set(key, `Its mesh was not made in time. Try again later. ${raiseLimit('overlapMs')}`);
      else
        await context.meshes
          .meshOf(key, { client: context.client, patient: true })
          .catch((error: unknown) => {
            if (!(error instanceof Failure)) throw error;
            unmeshed.set(key, error.message);
          });
  };
  await Promise.all(Array.from({ length: MESHES_AT_ONCE }, work));
  return unmeshed;
}
