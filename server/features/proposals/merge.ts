import { type Proposal, updateProposal } from '../../../storage/catalog/proposals.ts';
import { protectionOf } from '../../../storage/catalog/protections.ts';
import type { Repository } from '../../../storage/catalog/repositories.ts';
import { type Draft, writeCommit } from '../../../storage/git/commit.ts';
import { changedFiles, mergeBase } from '../../../storage/git/history.ts';
import type { GitObjects } from '../../../storage/git/objects.ts';
import type { Stores } from '../../../storage/installation/open.ts';
import { judgeNeeds } from '../../commits/approvals.ts';
import { checkChange } from '../../commits/check.ts';
import { commitMerged, type MergePlan, withModels } from '../../commits/commit-merged.ts';
import { conformanceFaults } from '../../commits/conformance.ts';
import type { CommitContext } from '../../commits/context.ts';
import { type Choices, type MergeSite, mergeModels, noMergedModels } from '../../commits/merge-models.ts';
import { needsOf } from '../../commits/protection.ts';
import { readableBy } from '../../hosted/access.ts';
import type { ModelContext } from '../../hosted/context.ts';
import { holderUri } from '../../link-index/backlinks.ts';
import type { Services } from '../../services.ts';
import type { Merged, MergePreview } from './responses.ts';
import { withdrawnReleases } from './withdrawn-releases.ts';

type MergeContext = ModelContext & Pick<Services, 'uploads'>;

interface ProposalPlan extends MergePlan {
  /** `target` is the head of the branch, and `base` is the commit at which the proposal diverged from it. */
  target: string | undefined;
  base: string | undefined;
  draft: Omit<Draft, 'author'>;
}

/** The commit at which the proposal diverged from its branch. */
export async function baseOf(
  { git }: Pick<Stores, 'git'>,
  repository: Repository,
  { branch, head }: Proposal,
): Promise<string | undefined> {
  const objects = git.objectsFor(repository);
  const target = await objects.refTarget(`refs/heads/${branch}`);
  return target && mergeBase(objects, target, head);
}

/** Models merge by meaning. Any other file that both sides have changed conflicts, and is never merged as text. */
async function planMerge(
  site: Omit<MergeSite, 'objects'>,
  { head, number, title, author }: Proposal,
  target: string | undefined,
  choices: Choices,
): Promise<ProposalPlan> {
  const objects = site.context.git.objectsFor(site.repository);
  const base = target && (await mergeBase(objects, target, head));
  const models =
    target && base
      ? await mergeModels({ ...site, objects }, { base, ours: target, theirs: head }, choices)
      : noMergedModels();
  const draft = {
    message: `Merge proposal ${number} by ${author}: ${title}`,
    files: new Map(),
    replaces: new Map(),
    merges: head,
  };
  const [conflicts, touched] = [[...models.conflicts], [] as string[]];
  for (const { path, before, after, mode } of await changedFiles(objects, base, head)) {
    touched.push(path);
    const present = target && (await objects.entryAt(target, path.split('/')))?.id;
    if (present === after || models.covered.has(path)) continue;
    if (present !== before) conflicts.push(path);
    draft.files.set(path, after ? { blob: after, mode } : null);
    if (before) draft.replaces.set(path, before);
  }
  return { ...models, target, base, conflicts, touched, draft: withModels(draft, models) };
}

/** What merging would need and do: the conflicts or, if there are none, the link check, the faults against schemas, the releases that end, and who is affected. */
export async function previewMerge(
  context: MergeContext,
  repository: Repository,
  proposal: Proposal,
): Promise<MergePreview> {
  const target = await context.git.objects(repository.id).refTarget(`refs/heads/${proposal.branch}`);
  return context.uploads.withScratch(async (scratch) => {
    const plan = await planMerge({ context, repository, scratch }, proposal, target, {});
    const { conflicts, modelConflicts, obstacles, diagnostics } = plan;
    return {
      ...{ conflicts, modelConflicts, obstacles, diagnostics, target: target ?? null },
      ...(conflicts.length > 0
        ? {
            // What the merge changes depends on the sides that are taken, so this goes by what the proposal changes.
            needs: await approvalNeeds(context, repository, proposal, {
              objects: context.git.objectsFor(repository),
              before: plan.base,
              commit: proposal.head,
            }),
            ...{ faults: [], conformance: [], withdrawn: [], affected: [], hidden: 0 },
          }
        : await checkPlan(context, repository, proposal, plan)),
    };
  });
}

async function approvalNeeds(
  context: ModelContext,
  repository: Repository,
  proposal: Proposal,
  { objects, before, commit }: { objects: GitObjects; before: string | undefined; commit: string },
): Promise<MergePreview['needs']> {
  const [{ catalog }, { branch: name }] = [context, proposal];
  const [protection, after] = [
    await protectionOf(catalog, repository.id),
    { repository, objects, name, commit },
  ];
  const needs = await needsOf(context, protection, after, { ref: `refs/heads/${name}`, before });
  return judgeNeeds(catalog, repository, proposal, needs);
}

async function checkPlan(
  context: ModelContext,
  repository: Repository,
  proposal: Proposal,
  { target, draft }: ProposalPlan,
): Promise<Pick<MergePreview, 'needs' | 'faults' | 'conformance' | 'withdrawn' | 'affected' | 'hidden'>> {
  const { checked, ...findings } = await context.git.inQuarantine(repository.id, async (objects) => {
    const commit = await writeCommit(objects, target, { ...draft, author: proposal.author });
    const after = { repository, objects, name: proposal.branch, commit };
    const checked = await checkChange(context, after, target, true);
    return {
      checked,
      needs: await approvalNeeds(context, repository, proposal, { objects, before: target, commit }),
      conformance: await conformanceFaults(context, after, target, checked, { preview: true }),
      withdrawn: await withdrawnReleases(context, after, target, checked),
    };
  });
  const { faults, dependents, ownDependents } = checked;
  const [mayRead, affected, hidden] = [readableBy(context), new Set<string>(), new Set<string>()];
  for (const dependent of [...ownDependents, ...dependents])
    ((await mayRead(dependent.at.repository)) ? affected : hidden).add(holderUri(context.origin, dependent));
  return { ...findings, faults, affected: [...affected], hidden: hidden.size };
}

export async function merge(
  context: CommitContext & MergeContext,
  repository: Repository,
  proposal: Proposal,
  options: Choices & { allowBroken?: boolean | undefined },
): Promise<Merged> {
  const { commit, warnings, plan } = await context.uploads.withScratch((scratch) =>
    commitMerged(
      context,
      repository,
      { ...options, branch: proposal.branch, proposal },
      async (target, choices) => {
        const plan = await planMerge({ context, repository, scratch }, proposal, target, choices);
        if (plan.base === proposal.head) return { ...plan, draft: undefined };
        // The base is noted first. Should the server stop after the commit, a second merge has only to say so.
        if (plan.conflicts.length === 0)
          await updateProposal(context.catalog, proposal.id, { base: plan.base ?? null });
        return plan;
      },
    ),
  );
  await updateProposal(context.catalog, proposal.id, {
    state: 'merged',
    ...(!commit && { base: proposal.base ?? plan.base }),
  });
  return { commit: commit ?? (plan.target as string), warnings, diagnostics: plan.diagnostics };
}
