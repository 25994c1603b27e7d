import { Failure } from '../../../model/failure.ts';
import { semaphore } from '../../../model/semaphore.ts';
import { recordMeshes } from '../../../storage/catalog/withdrawal.ts';
import type { ModelContext } from '../../hosted/context.ts';
import { runModelWork } from '../../hosted/model-work.ts';
import { hostedInputs } from '../../hosted/resolver.ts';
import { Snapshot } from '../../hosted/snapshot.ts';
import type { RequestContext } from '../../services.ts';
import { possibleReleases } from './releases.ts';
import type { Properties } from './responses.ts';

/** This leaves room in the caller's share of the meshing queue for the view beside the properties. */
const MEASURED_AT_ONCE = 8;

/** Asks a worker, has the shapes measured that it lacks, and asks again. Each round sees the same commits. */
export async function describePart(
  context: ModelContext & Pick<RequestContext, 'meshes'>,
  uri: string,
  measures: boolean,
): Promise<Properties> {
  const { meshes, catalog } = context;
  const snapshot = new Snapshot(context);
  const inputs = hostedInputs(context, snapshot);
  const { files } = (await runModelWork(context, { operation: 'files-above', uri }, inputs)).summary;
  const [releases, refused] = [await possibleReleases(context, snapshot, files), new Map<string, string>()];
  const [measuring, abandoned] = [semaphore(MEASURED_AT_ONCE), context.abandoned?.()];
  const measure = async (key: string): Promise<void> => {
    // If the caller has gone, the next round says so.
    if (abandoned?.aborted) return;
    await meshes.meshOf(key, context, 'measures').catch((error: unknown) => {
      if (!(error instanceof Failure)) throw error;
      refused.set(key, error.message);
    });
  };
  for (;;) {
    const work = {
      operation: 'properties',
      uri,
      root: meshes.blobs.root,
      measures,
      releases,
      refused,
    } as const;
    const { properties, wanted, kept } = (await runModelWork(context, work, inputs)).summary;
    if (kept.length > 0) await recordMeshes(catalog, await snapshot.repositoryIds(), kept);
    if (properties) return properties;
    await Promise.all(wanted.map((key) => measuring(() => measure(key))));
  }
}
