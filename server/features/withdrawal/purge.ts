import { indexedFiles, removeFromIndex } from '../../../storage/catalog/link-index.ts';
import { eraseForgottenWords } from '../../../storage/catalog/part-search.ts';
import type { Repository } from '../../../storage/catalog/repositories.ts';
import { emptyWriteAheadLog } from '../../../storage/catalog/sqlite.ts';
import { branchHeads } from '../../../storage/git/history.ts';
import { deleteRefs, deleteUnreachable } from '../../../storage/git/unreachable.ts';
import { settleLeftMoves } from '../../commits/move-log.ts';
import type { ReadContext, ResolverContext } from '../../hosted/context.ts';
import { logFacts } from '../../hosted/damage.ts';
import { Problem } from '../../http/problem.ts';
import { catchUp } from '../../link-index/indexer.ts';
import type { Services } from '../../services.ts';
import { forgetCached } from '../../work/forget-cached.ts';
import { type PurgePlan, planPurge } from './plan.ts';
import { forgetRecords } from './records.ts';

/**
 * Deletes for good what no ref reaches, if that is still what the owner was shown as `approved`. Git's objects
 * go last: until then a purge that was cut short can be planned and run again.
 */
export function purge(
  context: ReadContext & Pick<Services, 'largeFiles' | 'limits' | 'meshes' | 'reader' | 'wake'>,
  repository: Repository,
  approved: string,
): Promise<PurgePlan> {
  const { git, largeFiles } = context;
  return git.whileLocked(repository.id, 'exclusive', async () => {
    const { plan, leftovers } = await planPurge(context, repository);
    if (plan.plan !== approved)
      throw new Problem(
        'conflict',
        'What a purge would delete or break has changed. Look at the list again.',
      );
    await forgetIndexedVersions(context, repository);
    if (!plan.isEmpty) {
      await settleLeftMoves(context, repository.id);
      const sources = [...leftovers.blobs, ...plan.largeFiles];
      await forgetRecords(context, repository, plan, leftovers.blobs);
      await forgetCached(context, repository.id, sources);
      for (const oid of plan.largeFiles) await largeFiles.revoke(repository.id, oid);
      await deleteRefs(git.objects(repository.id), leftovers.refs);
      await deleteUnreachable(git.objects(repository.id), [...leftovers.tips.values()]);
      // A request may have filled the cache again meanwhile.
      await forgetCached(context, repository.id, sources);
    }
    await eraseForgottenWords(context.catalog);
    if (!(await emptyWriteAheadLog(context.catalog)))
      context.log.warn(
        logFacts(repository),
        "the catalog's write-ahead log is in use, and still holds purged rows",
      );
    return plan;
  });
}

/** Leaves the link index with the files that a branch has now. That also drops what refused pushes put there. */
async function forgetIndexedVersions(
  context: Pick<ResolverContext, 'catalog' | 'git' | 'limits' | 'reader'>,
  repository: Repository,
): Promise<void> {
  const objects = context.git.objects(repository.id);
  await catchUp(context, repository);
  const [heads, stale] = [new Set((await branchHeads(objects)).values()), [] as string[]];
  for (const { id, path, blob } of await indexedFiles(context.catalog, repository.id)) {
    const entries = await Promise.all([...heads].map((head) => objects.entryAt(head, path.split('/'))));
    if (!entries.some((entry) => entry?.id === blob)) stale.push(id);
  }
  await removeFromIndex(context.catalog, stale, new Date());
}
