import type { Repository } from '../../storage/catalog/repositories.ts';
import type { Change } from '../../storage/git/commit.ts';
import { requireCaller } from '../http/request.ts';
import { requireDiskRoom } from '../work/disk-room.ts';
import type { CommitContext } from './context.ts';
import { Gate, requireAccepted } from './gate.ts';
import { withPointers } from './lfs-pointers.ts';

/** Commits as the caller, under the same checks as a push. */
export async function commitChecked(
  context: CommitContext,
  repository: Repository,
  change: Omit<Change, 'author' | 'approve'> & { allowBroken?: boolean | undefined },
): Promise<string> {
  await requireDiskRoom(context);
  const head = await context.git.objects(repository.id).refTarget(`refs/heads/${change.branch}`);
  const gate = new Gate(context, repository, change.allowBroken === true);
  const commit = await context.git.commit(repository.id, {
    ...change,
    files: await withPointers(context, repository.id, head, change.files),
    author: requireCaller(context).name,
    async approve(update, objects) {
      requireAccepted(await gate.check([update], objects), 'The commit');
    },
  });
  await gate.finish();
  return commit;
}
