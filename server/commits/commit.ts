import type { Proposal } from '../../storage/catalog/proposals.ts';
import type { Repository } from '../../storage/catalog/repositories.ts';
import type { Change } from '../../storage/git/commit.ts';
import { requireRoomForChange } from '../hosted/quota.ts';
import { requireCaller } from '../http/request.ts';
import { requireDiskRoom } from '../work/disk-room.ts';
import type { ChangeFault } from './check.ts';
import type { CommitContext } from './context.ts';
import { Gate, requireAccepted } from './gate.ts';
import { withPointers } from './lfs-pointers.ts';
import { proposeCommit } from './propose.ts';
import { RETARGET_CODES } from './retargets.ts';

/** Commits as the caller, under the same checks as a push. The warnings are about links that may mean other parts now. */
export async function commitChecked(
  context: CommitContext,
  repository: Repository,
  change: Omit<Change, 'author' | 'approve'> & {
    allowBroken?: boolean | undefined;
    /** The proposal that the commit merges. */
    proposal?: Proposal | undefined;
    /** Throws if the change must not be made on this head of the branch. */
    requireParent?(parent: string | undefined): Promise<void>;
  },
): Promise<{ commit: string; warnings: ChangeFault[] }> {
  await requireDiskRoom(context);
  const head = await context.git.objects(repository.id).refTarget(`refs/heads/${change.branch}`);
  const gate = new Gate(context, repository, change.allowBroken === true, change.proposal);
  let warnings: ChangeFault[] = [];
  const commit = await context.git
    .commit(repository.id, {
      ...change,
      files: await withPointers(context, repository, head, change.files),
      author: requireCaller(context).name,
      async approve(update, objects) {
        await change.requireParent?.(update.before);
        await requireRoomForChange(context, repository.id, objects.extraObjects);
        const verdict = await gate.check([update], objects);
        requireAccepted(verdict, 'The commit');
        warnings = verdict.faults.filter(({ code }) => RETARGET_CODES.includes(code));
      },
    })
    .finally(() => gate.settle());
  await gate.finish();
  return { commit, warnings };
}

/** Does the same, or with `propose` makes a proposal of the change, on the present head of its branch. */
export async function commitOrPropose(
  context: CommitContext,
  repository: Repository,
  {
    propose,
    allowBroken,
    branch,
    ...draft
  }: Omit<Change, 'author' | 'approve'> & Partial<Record<'propose' | 'allowBroken', boolean | undefined>>,
): Promise<{ commit: string; proposal?: number; warnings: ChangeFault[] }> {
  if (!propose) return commitChecked(context, repository, { ...draft, branch, allowBroken });
  await requireDiskRoom(context);
  const parent = await context.git.objects(repository.id).refTarget(`refs/heads/${branch}`);
  const files = await withPointers(context, repository, parent, draft.files);
  const author = requireCaller(context).name;
  const made = await proposeCommit(context, repository, {
    branch,
    parent,
    draft: { ...draft, files, author },
  });
  return { ...made, warnings: [] };
}
