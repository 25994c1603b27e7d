import { pace } from '../../../model/pace.ts';
import { batches } from '../../../storage/catalog/batches.ts';
import type { Repository } from '../../../storage/catalog/repositories.ts';
import { readableHead } from '../../../storage/git/damage.ts';
import type { Stores } from '../../../storage/installation/open.ts';
import { Problem } from '../../http/problem.ts';
import type { Tree } from './responses.ts';

export async function listFolder(
  { git }: Pick<Stores, 'git'>,
  repository: Repository,
  revision: string,
  path: string,
): Promise<Tree> {
  const objects = git.objectsFor(repository);
  const commit = revision === 'HEAD' ? await readableHead(objects) : await objects.commitOf(revision);
  if (!commit && path === '' && (await git.branches(repository.id)).length === 0)
    return { commit: null, entries: [] };
  const folder = commit ? await objects.entryAt(commit, path.split('/').filter(Boolean)) : undefined;
  if (folder?.kind !== 'folder')
    throw new Problem('no-folder', 'There is no such folder at that revision. Check both.');
  const entries: Tree['entries'] = [];
  for (const some of batches(await objects.tree(folder.id))) {
    const described = some.map(async ([name, { id, kind }]) => ({
      name,
      kind,
      ...(kind === 'file' && { size: await objects.sizeOf(id) }),
    }));
    entries.push(...(await Promise.all(described)));
    await pace();
  }
  return { commit: commit ?? null, entries };
}
