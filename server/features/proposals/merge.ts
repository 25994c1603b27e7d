import { type Proposal, updateProposal } from '../../../storage/catalog/proposals.ts';
import type { Repository } from '../../../storage/catalog/repositories.ts';
import { type Draft, writeCommit } from '../../../storage/git/commit.ts';
import { changedFiles, mergeBase } from '../../../storage/git/history.ts';
import type { Stores } from '../../../storage/installation/open.ts';
import { checkChange } from '../../commits/check.ts';
import { commitChecked } from '../../commits/commit.ts';
import { conformanceFaults } from '../../commits/conformance.ts';
import type { CommitContext } from '../../commits/context.ts';
import { readableBy } from '../../hosted/access.ts';
import type { ModelContext } from '../../hosted/context.ts';
import { Problem } from '../../http/problem.ts';
import { holderUri } from '../../link-index/backlinks.ts';
import type { Merged, MergePreview } from './responses.ts';

interface Merge {
  /** `target` is the head of the branch, and `base` is the commit at which the proposal diverged from it. */
  target: string | undefined;
  base: string | undefined;
  /** Paths that both sides have changed, differently. No file is ever merged as text. */
  conflicts: string[];
  draft: Omit<Draft, 'author'>;
}

export async function planMerge(
  { git }: Pick<Stores, 'git'>,
  repository: Repository,
  { branch, head, number, title, author }: Proposal,
): Promise<Merge> {
  const objects = git.objectsFor(repository);
  const target = await objects.refTarget(`refs/heads/${branch}`);
  const base = target && (await mergeBase(objects, target, head));
  const draft = {
    message: `Merge proposal ${number} by ${author}: ${title}`,
    files: new Map(),
    replaces: new Map(),
    merges: head,
  };
  const conflicts: string[] = [];
  for (const { path, before, after, mode } of await changedFiles(objects, base, head)) {
    const present = target && (await objects.entryAt(target, path.split('/')))?.id;
    if (present === after) continue;
    if (present !== before) conflicts.push(path);
    draft.files.set(path, after ? { blob: after, mode } : null);
    if (before) draft.replaces.set(path, before);
  }
  return { target, base, conflicts, draft };
}

/** What merging would do: the conflicts or, if there are none, the link check, the faults against schemas, and who is affected. */
export async function previewMerge(
  context: ModelContext,
  repository: Repository,
  proposal: Proposal,
): Promise<MergePreview> {
  const { target, conflicts, draft } = await planMerge(context, repository, proposal);
  if (conflicts.length > 0) return { conflicts, faults: [], conformance: [], affected: [], hidden: 0 };
  const { checked, conformance } = await context.git.inQuarantine(repository.id, async (objects) => {
    const commit = await writeCommit(objects, target, { ...draft, author: proposal.author });
    const after = { repository, objects, name: proposal.branch, commit };
    const checked = await checkChange(context, after, target, true);
    return {
      checked,
      conformance: await conformanceFaults(context, after, target, checked, { preview: true }),
    };
  });
  const { faults, dependents, ownDependents } = checked;
  const [mayRead, affected, hidden] = [readableBy(context), new Set<string>(), new Set<string>()];
  for (const dependent of [...ownDependents, ...dependents])
    ((await mayRead(dependent.at.repository)) ? affected : hidden).add(holderUri(context.origin, dependent));
  return { conflicts, faults, conformance, affected: [...affected], hidden: hidden.size };
}

export async function merge(
  context: CommitContext,
  repository: Repository,
  proposal: Proposal,
  allowBroken: boolean | undefined,
): Promise<Merged> {
  const { target, base, conflicts, draft } = await planMerge(context, repository, proposal);
  if (conflicts.length > 0)
    throw new Problem(
      'conflict',
      `${conflicts.join(', ')} changed on ${proposal.branch} too. Its author must start from that version, and propose again.`,
      { members: { conflicts } },
    );
  const isIn = target !== undefined && base === proposal.head;
  // The base is noted first. Should the server stop after the commit, a second merge has only to say so.
  if (!isIn) await updateProposal(context.catalog, proposal.id, { base: base ?? null });
  const merged = isIn
    ? { commit: target, warnings: [] }
    : await commitChecked(context, repository, { ...draft, branch: proposal.branch, allowBroken });
  await updateProposal(context.catalog, proposal.id, {
    state: 'merged',
    ...(isIn && { base: proposal.base ?? base }),
  });
  return merged;
}
