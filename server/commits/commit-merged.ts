/** Commits a change that was made on an earlier commit, merged with what the branch has gained since. */

import { Failure } from '../../model/failure.ts';
import { MASTER } from '../../model/sources/source.ts';
import type { Proposal } from '../../storage/catalog/proposals.ts';
import type { Repository } from '../../storage/catalog/repositories.ts';
import type { Draft } from '../../storage/git/commit.ts';
import type { GitObjects } from '../../storage/git/objects.ts';
import { Problem } from '../http/problem.ts';
import { hasModelName } from '../link-index/model-file.ts';
import type { ChangeFault } from './check.ts';
import { commitChecked } from './commit.ts';
import type { CommitContext } from './context.ts';
import { folderOf, pathIn } from './laid-out-folder.ts';
import { type Choices, idAt, type MergedModels } from './merge-models.ts';

/** How often a merge is worked out. It is done again only when another writer has changed the same model first. */
const ATTEMPTS = 30;

export interface MergePlan
  extends Pick<MergedModels, 'conflicts' | 'modelConflicts' | 'obstacles' | 'diagnostics'> {
  /** What to commit on the head of the branch. It is undefined if the branch has the change already. */
  draft: Omit<Draft, 'author'> | undefined;
  /** The paths that the change itself touches. */
  touched: string[];
}

export interface MergeCommit<Plan> {
  /** The new commit, or undefined if the plan had no draft. */
  commit: string | undefined;
  warnings: ChangeFault[];
  plan: Plan;
}

/** Gives the change's own files, with the merged models in the place of its versions of them. */
export function withModels<Change extends Pick<Draft, 'files' | 'replaces'>>(
  change: Change,
  models: MergedModels,
): Change {
  const isOwn = ([path]: [string, unknown]): boolean => !models.covered.has(path) && !models.files.has(path);
  return {
    ...change,
    files: new Map([...[...change.files].filter(isOwn), ...models.files]),
    replaces: new Map([...[...(change.replaces ?? [])].filter(isOwn), ...models.replaces]),
  };
}

export async function commitMerged<Plan extends MergePlan>(
  context: CommitContext,
  repository: Repository,
  {
    branch,
    allowBroken,
    proposal,
    ...choices
  }: Choices & { branch: string; allowBroken?: boolean | undefined; proposal?: Proposal },
  planOn: (head: string | undefined, choices: Choices) => Promise<Plan>,
): Promise<MergeCommit<Plan>> {
  const objects = context.git.objects(repository.id);
  const headNow = (): Promise<string | undefined> => objects.refTarget(`refs/heads/${branch}`);
  let { target } = choices;
  for (let attempt = 1; ; attempt++) {
    const head = await headNow();
    target ??= head;
    const plan = await planOn(head, { take: choices.take, target });
    if (plan.conflicts.length > 0) throw conflictProblem(plan, branch, head);
    if (!plan.draft) return { commit: undefined, warnings: [], plan };
    const isOvertaken = (parent: string | undefined): Promise<boolean> =>
      modelsDiffer(objects, head, parent, plan.touched);
    try {
      const made = await commitChecked(context, repository, {
        ...plan.draft,
        branch,
        allowBroken,
        proposal,
        async requireParent(parent) {
          if (await isOvertaken(parent))
            throw new Failure('conflict', `Others keep changing ${branch}. Try again.`);
        },
      });
      return { ...made, plan };
    } catch (error) {
      const isClash = error instanceof Failure && (error.code === 'conflict' || error.code === 'exists');
      if (!isClash || attempt === ATTEMPTS || !(await isOvertaken(await headNow()))) throw error;
    }
  }
}

/** Changes to different files of a split model can conflict by meaning, so its whole folder counts. */
async function modelsDiffer(
  objects: GitObjects,
  before: string | undefined,
  after: string | undefined,
  paths: string[],
): Promise<boolean> {
  if (before === after || before === undefined || after === undefined) return false;
  for (const [folder, inside] of Map.groupBy(paths.filter(hasModelName), folderOf))
    for (const place of (await idAt(objects, before, pathIn(folder, MASTER))) ? [folder] : inside)
      if ((await idAt(objects, before, place)) !== (await idAt(objects, after, place))) return true;
  return false;
}

function conflictProblem(
  { conflicts, modelConflicts, obstacles }: MergePlan,
  branch: string,
  head: string | undefined,
): Problem {
  const disputed = [...new Set(modelConflicts.map(({ name, what }) => `${name} (${what})`))];
  const files = conflicts.filter((path) => !modelConflicts.some((conflict) => conflict.path === path));
  const detail =
    files.length > 0
      ? [
          `${files.join(', ')} was changed by someone else on ${branch} too.`,
          ...obstacles,
          'Start from that version, and try again.',
        ].join(' ')
      : `Someone else has changed ${disputed.slice(0, 10).join(', ')}${disputed.length > 10 ? ' and more' : ''} on ${branch} too. Choose a side for each name with take.`;
  return new Problem('conflict', detail, { members: { conflicts, modelConflicts, target: head ?? null } });
}
