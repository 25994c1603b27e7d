import { auditsOf, queueAudit } from '../../storage/catalog/audits.ts';
import type { RepositoryName } from '../../storage/catalog/repositories.ts';
import type { CommitContext } from './context.ts';

/**
 * Queues an audit after a change to the default branch, if the last one failed, since the change may have mended the
 * cause. An audit that is running may yet fail on the commit before, and so counts too.
 */
export async function repeatFailedAudit(
  { catalog, git, wake }: Pick<CommitContext, 'catalog' | 'git' | 'wake'>,
  { id, ownerId }: RepositoryName,
  ref: string,
): Promise<void> {
  const [running] = await auditsOf(catalog, id, { status: 'running' }, 1);
  const [last] = await auditsOf(catalog, id, { status: 'done' }, 1);
  if (!running && last?.ok !== 0) return;
  // If damage hides which branch is the default, an audit is no mistake.
  const branch = await git.defaultBranch(id).catch(() => undefined);
  if (branch && ref !== 'HEAD' && ref !== `refs/heads/${branch}`) return;
  await queueAudit(catalog, { repository_id: id, auditor_id: ownerId, cause: 'commit' });
  wake();
}
