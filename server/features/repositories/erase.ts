/**
 * Removes for good all that a deleted repository has. Its row goes last, and each step may be repeated, so an
 * erasure that is cut short is still due and starts again. What frees the disk comes before what writes much.
 */
import { systemCode } from '../../../model/failure.ts';
import { markErasing, removeErased } from '../../../storage/catalog/deletion.ts';
import { indexedFiles, removeFromIndex } from '../../../storage/catalog/link-index.ts';
import { eraseForgottenWords } from '../../../storage/catalog/part-search.ts';
import { storedRepositories } from '../../../storage/catalog/repositories.ts';
import { emptyWriteAheadLog } from '../../../storage/catalog/sqlite.ts';
import { allBlobs } from '../../../storage/git/unreachable.ts';
import { logFacts } from '../../hosted/damage.ts';
import type { Services } from '../../services.ts';
import { keepSpareRoom, withSpareRoom } from '../../work/disk-room.ts';
import { forgetCached } from '../../work/forget-cached.ts';

type ErasingContext = Pick<Services, 'catalog' | 'git' | 'largeFiles' | 'log' | 'meshes'>;

/** Does nothing unless the time to undo the deletion has run out. */
export async function erase(context: ErasingContext, id: string): Promise<void> {
  const { catalog, git, log } = context;
  await withSpareRoom(git, async () => {
    const [repository] = (await markErasing(catalog, id)) ? await storedRepositories(catalog, id) : [];
    if (!repository) return;
    await removeData(context, id);
    await removeErased(catalog, repository);
    log.info(logFacts(repository), 'erased');
  });
  try {
    await eraseForgottenWords(catalog);
    await emptyWriteAheadLog(catalog);
    await keepSpareRoom(git);
  } catch (err) {
    log.warn({ err, repositoryId: id }, 'tidying up after an erasure failed');
  }
}

async function removeData(context: ErasingContext, id: string): Promise<void> {
  const { catalog, git, largeFiles } = context;
  // A fork that is still being made needs the Git LFS objects. The folder may be gone already.
  await git
    .whileLocked(id, 'exclusive', async () => {})
    .catch((error: unknown) => systemCode(error) === 'ENOENT' || Promise.reject(error));
  const oids = (await largeFiles.list(id)).map(({ oid }) => oid);
  await forgetCached(context, id, [...(await allBlobs(git.objectsFor({ id, collaborates: true }))), ...oids]);
  await git.remove(id);
  for (const oid of oids) await largeFiles.revoke(id, oid);
  // The index goes in batches, since all other writers wait while a statement runs.
  const files = await indexedFiles(catalog, id);
  await removeFromIndex(
    catalog,
    files.map((file) => file.id),
    new Date(),
  );
}
