import { allRepositories, type Repository } from '../../../storage/catalog/repositories.ts';
import { forkBranches } from '../../../storage/git/fork.ts';
import { allRefs, findUnreachable } from '../../../storage/git/unreachable.ts';
import type { Stores } from '../../../storage/installation/open.ts';
import type { Pointer } from '../../../storage/lfs/pointer.ts';
import { noSuchRepository } from '../../hosted/access.ts';
import { createRepository } from '../../hosted/create-repository.ts';
import type { CallersOwner } from '../../hosted/owners.ts';
import { bytesOf, type QuotaContext, requireQuota } from '../../hosted/quota.ts';

/** Shares the branches and tags with a new repository, and the large files that they use and no others. */
export function createFork(
  context: Stores & QuotaContext,
  owner: CallersOwner,
  source: Repository,
  name: string,
): Promise<Repository> {
  const { catalog, git } = context;
  async function fill(id: string): Promise<Pointer[]> {
    // An erasure waits for the forks that have the lock, and no later one may begin.
    if ((await allRepositories(catalog, source.id)).length === 0) throw noSuchRepository();
    await forkBranches(git.objects(source.id), git.objects(id), await git.defaultBranch(source.id));
    const pointers = await largeFilesFor(context, source.id, id);
    await requireQuota(
      context,
      { owner: owner.name, ownerId: owner.id },
      await bytesOf(context, id, pointers),
    );
    return pointers;
  }
  return git.whileLocked(source.id, 'repack', () =>
    createRepository(context, owner, name, source.public && owner.role === 'owner', { fill }),
  );
}

async function largeFilesFor(
  { git, largeFiles }: Stores,
  sourceId: string,
  forkId: string,
): Promise<Pointer[]> {
  const [offered, objects] = [await largeFiles.list(sourceId), git.objects(forkId)];
  if (offered.length === 0) return [];
  const { largeFilesInUse } = await findUnreachable(objects, [...(await allRefs(objects)).values()]);
  const granted: Pointer[] = [];
  for (const pointer of offered)
    if (largeFilesInUse.has(pointer.oid) && (await largeFiles.recordOf(sourceId, pointer.oid)))
      granted.push(pointer);
  return granted;
}
