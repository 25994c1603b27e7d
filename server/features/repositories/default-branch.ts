import type { Repository } from '../../../storage/catalog/repositories.ts';
import { markSearchDue } from '../../../storage/catalog/searched-heads.ts';
import { requireReadableRefs } from '../../../storage/git/damage.ts';
import type { CommitContext } from '../../commits/context.ts';
import { Gate, requireAccepted } from '../../commits/gate.ts';
import { requireBranch } from '../../hosted/branch.ts';

/** Makes another branch the default, under the same checks as a push. */
export function changeDefaultBranch(
  context: CommitContext,
  repository: Repository,
  branch: string,
  allowBroken: boolean,
): Promise<void> {
  const [{ git }, { id }] = [context, repository];
  // Pushes wait, so that neither branch moves between the check and the change.
  return git.whileLocked(id, 'exclusive', async () => {
    await requireReadableRefs(git.objects(id));
    if ((await requireBranch(context, id, branch)) === (await git.defaultBranch(id))) return;
    const gate = new Gate(context, repository, allowBroken);
    try {
      requireAccepted(await gate.checkNewDefault(branch), `Making ${branch} the default branch`);
      await git.setDefaultBranch(id, branch);
    } finally {
      await gate.settle();
    }
    await markSearchDue(context.catalog, id);
    await gate.finish();
  });
}
