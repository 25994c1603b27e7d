/** What a change of refs does to the meaning of a revision's name. A branch comes before a tag, and a tag before a short commit id. */
import { changedFiles } from '../../storage/git/history.ts';
import type { GitObjects } from '../../storage/git/objects.ts';
import type { RefUpdate } from '../../storage/git/pre-receive.ts';
import type { ReadContext } from '../hosted/context.ts';
import { DefaultBranches } from '../hosted/default-branches.ts';
import type { Revision } from '../hosted/revision.ts';
import { dependentsOf, thoseThatMayRead } from '../link-index/dependents.ts';
import type { CheckResult } from './check.ts';
import { FaultList } from './fault-list.ts';

interface Meaning {
  kind: 'branch' | 'tag' | 'commit';
  commit: string;
}

/**
 * `holdsName` is true if links by this name mean this ref, and nothing else, before and after all of the
 * push's `updates`.
 */
export async function checkName(
  context: ReadContext,
  revision: Revision,
  update: RefUpdate,
  updates: RefUpdate[],
): Promise<Pick<CheckResult, 'faults' | 'dependents'> & { holdsName: boolean }> {
  const { objects, name } = revision;
  const kind = update.ref.startsWith('refs/heads/') ? 'branch' : 'tag';
  const [before, after] = [await meaningOf(objects, name, []), await meaningOf(objects, name, updates)];
  const faults = new FaultList(context, revision);
  // Git also looks for a full name such as refs/heads/v1 among the branches and the tags.
  const isMisleading = isReserved(name) || name.startsWith('refs/') || before?.kind === 'commit';
  if (isMisleading && !update.before && update.after) {
    const message = `A ${kind} of this name would pass for HEAD, a commit id or another ref. Choose another name.`;
    faults.add({ severity: 'error', code: 'misleading-name', file: name, line: 1, message });
  }
  const holdsName = !isReserved(name) && (before?.kind ?? kind) === kind && (after?.kind ?? kind) === kind;
  const hides = before && after?.kind === kind && before.kind !== kind && !update.before;
  const uncovers = after && before?.kind === kind && after.kind !== kind && after.commit !== before.commit;
  if (!before || !after || !(hides || uncovers)) return { holdsName, faults: faults.all(), dependents: [] };

  const branches = new DefaultBranches(context);
  const paths = (await changedFiles(objects, undefined, before.commit)).map(({ path }) => path);
  // With no commit of its own, the revision has only the users that are on default branches.
  const gone = { ...revision, commit: undefined };
  const linked = await dependentsOf(
    context,
    branches,
    gone,
    { paths, uuids: [] },
    async (used) => used === name,
  );
  const dependents = await thoseThatMayRead(context, revision, linked);
  const remedy = hides ? `Give the ${kind} another name.` : `Keep the ${kind}.`;
  const message = `Links to the ${before.kind} ${name} would lead to the ${after.kind} ${name} instead. ${remedy}`;
  for (const dependent of dependents)
    await faults.addFor(dependent, dependent.link.path, { code: 'shadowed', message });
  await faults.addSkipped(branches);
  return {
    holdsName,
    faults: faults.all(),
    dependents: dependents.filter(({ at }) => at.repository.id !== revision.repository.id),
  };
}

/** An address with such a name never means a branch or a tag. */
function isReserved(name: string): boolean {
  return /^(HEAD|[0-9a-f]{40})$/.test(name);
}

/** What `GitObjects.commitOf` would make of a name once these updates are made. */
async function meaningOf(
  objects: GitObjects,
  name: string,
  updates: RefUpdate[],
): Promise<Meaning | undefined> {
  if (isReserved(name)) return undefined;
  let hasRef = false;
  for (const [kind, ref] of [
    ['branch', `refs/heads/${name}`],
    ['tag', `refs/tags/${name}`],
  ] as const) {
    const [present, update] = [await objects.refTarget(ref), updates.find((each) => each.ref === ref)];
    const target = update ? update.after : present;
    const commit = target && (await objects.commitOf(target));
    if (commit) return { kind, commit };
    hasRef ||= present !== undefined;
  }
  // While the ref exists git resolves the name to it, so a name whose ref is being deleted is taken to mean
  // nothing.
  const commit = hasRef ? undefined : await objects.commitOf(name);
  return commit === undefined ? undefined : { kind: 'commit', commit };
}
