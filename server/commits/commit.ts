import type { Repository } from '../../storage/catalog/repositories.ts';
import type { Change } from '../../storage/git/commit.ts';
import { requireCaller } from '../http/request.ts';
import { requireDiskRoom } from '../work/disk-room.ts';
import type { ChangeFault } from './check.ts';
import type { CommitContext } from './context.ts';
import { Gate, requireAccepted } from './gate.ts';
import { withPointers } from './lfs-pointers.ts';
import { RETARGET_CODES } from './retargets.ts';

/** Commits as the caller, under the same checks as a push. The warnings are about links that may mean other parts now. */
export async function commitChecked(
  context: CommitContext,
  repository: Repository,
  change: Omit<Change, 'author' | 'approve'> & {
    allowBroken?: boolean | undefined;
    /** Throws if the change must not be made on this head of the branch. */
    requireParent?(parent: string | undefined): Promise<void>;
  },
): Promise<{ commit: string; warnings: ChangeFault[] }> {
  await requireDiskRoom(context);
  const head = await context.git.objects(repository.id).refTarget(`refs/heads/${change.branch}`);
  const gate = new Gate(context, repository, change.allowBroken === true);
  let warnings: ChangeFault[] = [];
  const commit = await context.git
    .commit(repository.id, {
      ...change,
      files: await withPointers(context, repository.id, head, change.files),
      author: requireCaller(context).name,
      async approve(update, objects) {
        await change.requireParent?.(update.before);
        const verdict = await gate.check([update], objects);
        requireAccepted(verdict, 'The commit');
        warnings = verdict.faults.filter(({ code }) => RETARGET_CODES.includes(code));
      },
    })
    .finally(() => gate.settle());
  await gate.finish();
  return { commit, warnings };
}
