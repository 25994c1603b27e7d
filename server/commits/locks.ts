import { locksOf } from '../../storage/catalog/locks.ts';
import type { FileChange } from '../../storage/git/history.ts';
import type { AccessContext } from '../hosted/context.ts';
import type { ChangeFault } from './check.ts';

/** Git LFS leaves locks to the client, which by default only warns, and the web app is no such client. */
export async function lockedByOthers(
  { catalog, caller }: AccessContext,
  repositoryId: string,
  changes: FileChange[],
): Promise<ChangeFault[]> {
  const changed = new Set(changes.map(({ path }) => path));
  return (await locksOf(catalog, repositoryId))
    .filter(({ path, user_id }) => changed.has(path) && user_id !== caller?.id)
    .map(({ path, holder }) => ({
      severity: 'error',
      code: 'locked',
      file: path,
      line: 1,
      message: `${holder} has locked this file. Ask them to run git lfs unlock, or the owner to do so with --force.`,
    }));
}
