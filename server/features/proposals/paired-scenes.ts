import { recordMeshes } from '../../../storage/catalog/withdrawal.ts';
import type { ModelContext } from '../../hosted/context.ts';
import { runModelWork } from '../../hosted/model-work.ts';
import { hostedInputs } from '../../hosted/resolver.ts';
import { Snapshot } from '../../hosted/snapshot.ts';
import type { Services } from '../../services.ts';
import type { ReviewSummaries, ReviewWork } from '../../work/models/reviews.ts';

export type ReviewContext = ModelContext & Pick<Services, 'meshes'>;

/** Runs work on the scenes of two revisions, and notes what that puts into the cache. */
export async function onPairedScenes<Work extends Exclude<ReviewWork, { operation: 'overlaps' }>>(
  context: ReviewContext,
  work: Work,
): Promise<ReviewSummaries[Work['operation']]> {
  const snapshot = new Snapshot(context);
  const { summary } = await runModelWork(context, work, hostedInputs(context, snapshot));
  await recordMeshes(context.catalog, await snapshot.repositoryIds(), summary.cached);
  return summary;
}
