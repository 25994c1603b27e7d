import type { Repository } from '../../../storage/catalog/repositories.ts';
import { copyBranches } from '../../../storage/git/history.ts';
import { allRefs, findUnreachable } from '../../../storage/git/unreachable.ts';
import type { Stores } from '../../../storage/installation/open.ts';
import type { Pointer } from '../../../storage/lfs/pointer.ts';
import { createRepository } from '../../hosted/create-repository.ts';
import type { CallersOwner } from '../../hosted/owners.ts';

/** Copies the branches and tags, with the large files that they use and no others. */
export function createFork(
  services: Stores,
  owner: CallersOwner,
  source: Repository,
  name: string,
): Promise<Repository> {
  const { git, largeFiles } = services;
  async function fill(id: string): Promise<Pointer[]> {
    const objects = git.objects(id);
    await copyBranches(git.objects(source.id), objects, await git.defaultBranch(source.id));
    const offered = await largeFiles.list(source.id);
    if (offered.length === 0) return [];
    const { largeFilesInUse } = await findUnreachable(objects, [...(await allRefs(objects)).values()]);
    const granted: Pointer[] = [];
    for (const pointer of offered)
      if (largeFilesInUse.has(pointer.oid) && (await largeFiles.recordOf(source.id, pointer.oid)))
        granted.push(pointer);
    return granted;
  }
  return git.whileLocked(source.id, 'shared', () =>
    createRepository(services, owner, name, source.public && owner.role === 'owner', { fill }),
  );
}
