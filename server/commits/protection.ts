/** What a repository's protection refuses outright, and which approvals it asks for. */
import { pacedMap } from '../../model/pace.ts';
import type { Protection } from '../../storage/catalog/protections.ts';
import { branchHeads, changedFiles, type FileChange, mergeBase } from '../../storage/git/history.ts';
import type { RefUpdate } from '../../storage/git/pre-receive.ts';
import type { ResolverContext } from '../hosted/context.ts';
import type { Revision } from '../hosted/revision.ts';
import { Problem } from '../http/problem.ts';
import type { ApprovalNeed } from '../http/schemas/needs.ts';
import { alteredReleases } from './altered-releases.ts';
import { ownedBy } from './path-owners.ts';

const PATHS_LISTED = 20;
const PATHS_NAMED = 3;

export type Need = Pick<ApprovalNeed, 'kind' | 'count' | 'owners' | 'paths'>;

/** Says in a sentence what is needed, without its full stop. */
export function needText({ kind, count, owners, paths }: Need): string {
  const approvals = count === 1 ? '1 approval' : `${count} approvals`;
  const named = paths.slice(0, PATHS_NAMED).join(', ') + (paths.length > PATHS_NAMED ? ' and more' : '');
  if (kind === 'branch')
    return `A change to the protected branch needs ${count > 0 ? approvals : 'a proposal'}`;
  if (kind === 'release') return `A change to the release in ${named} needs ${approvals}`;
  return `A change to ${named} needs the approval of ${owners.join(' or ')}`;
}

/** The refusal of a change that is not the merge of a proposal. Its `reason` leaves out how to propose. */
export function proposalNeeded(reason: string): Problem {
  return new Problem('needs-proposal', `${reason} Propose the change, by sending "propose": true.`, {
    members: { reason },
  });
}

/** Throws if updates that are no merge would move the protected branch, or put something else in its place. */
export function requireBranchUntouched(
  { approvals }: Protection,
  branch: { name: string; head: string | undefined },
  updates: RefUpdate[],
): void {
  if (approvals === null) return;
  const { name } = branch;
  // Git tries a name in these folders in turn, and a clone calls the branch origin/NAME.
  const lookalikes = [name, `heads/${name}`, `refs/heads/${name}`, `origin/${name}`, 'HEAD'].flatMap((each) =>
    ['refs', 'refs/tags', 'refs/heads'].map((folder) => `${folder}/${each}`.toLowerCase()),
  );
  for (const { ref, after } of updates) {
    // On some file systems, a name in other capitals is the same branch.
    const isBranch = ref.toLowerCase() === `refs/heads/${name}`.toLowerCase();
    // While the default branch has no commit, the first other branch would become the default.
    if (isBranch || (!branch.head && ref.startsWith('refs/heads/')))
      throw proposalNeeded(`${name} is protected, and changes only when a proposal is merged.`);
    if (after && lookalikes.includes(ref.toLowerCase()))
      throw new Problem(
        'protected',
        `${ref} could be taken for the protected branch ${name}. Give it another name.`,
      );
  }
}

/** The approvals that it takes to move `ref` from the commit `before` to the revision. `HEAD` is the default branch. */
export async function needsOf(
  context: ResolverContext,
  { approvals, releaseApprovals, pathOwners }: Protection,
  after: Revision,
  { ref, before }: Pick<RefUpdate, 'ref' | 'before'>,
): Promise<Need[]> {
  const isDefault =
    ref === 'HEAD' || ref === `refs/heads/${await context.git.defaultBranch(after.repository.id)}`;
  const needs: Need[] = [];
  const add = (kind: Need['kind'], count: number, owners: string[], paths: string[]): void => {
    if (paths.length > 0) needs.push({ kind, count, owners, paths: paths.slice(0, PATHS_LISTED) });
  };
  if (isDefault && approvals !== null)
    needs.push({ kind: 'branch', count: approvals, owners: [], paths: [] });
  const rules = isDefault ? pathOwners : [];
  if (rules.length === 0 && releaseApprovals === 0) return needs;

  const changes = await (isDefault ? changesSince(after, before) : newChanges(after, before));
  for (const { path: pattern, owners } of rules) {
    const isOwned = ownedBy(pattern);
    add('paths', 1, owners, (await pacedMap(changes, ({ path }) => (isOwned(path) ? [path] : []))).flat());
  }
  if (releaseApprovals > 0) {
    const aliases = isDefault ? [after.name, 'HEAD'] : [after.name];
    add('release', releaseApprovals, [], await alteredReleases(context, after, aliases, changes));
  }
  return needs;
}

/** The server gives out a symbolic link as a file, so one could hold a model. */
function changesSince({ objects, commit }: Revision, base: string | undefined): Promise<FileChange[]> {
  return changedFiles(objects, base, commit, { withSymbolicLinks: true });
}

/** What a tag or another branch brings in: nothing that it had before, or that it has from the default branch. */
async function newChanges(after: Revision, before: string | undefined): Promise<FileChange[]> {
  const { objects, commit } = after;
  if (!commit || [...(await branchHeads(objects)).values()].includes(commit)) return [];
  const defaultHead = await objects.commitOf('HEAD');
  let changes = await changesSince(after, defaultHead && (await mergeBase(objects, defaultHead, commit)));
  for (const other of [defaultHead, before]) {
    if (!other) continue;
    const differing = new Set((await changesSince(after, other)).map(({ path }) => path));
    changes = changes.filter(({ path }) => differing.has(path));
  }
  return changes;
}
