/** Finds the used anchors that a change turns into other parts. */
import { pace, pacedMap } from '../../model/pace.ts';
import { type Baseline, baselinesWith, newBaseline } from '../../storage/catalog/link-baselines.ts';
import type { FileChange } from '../../storage/git/history.ts';
import type { ModelContext } from '../hosted/context.ts';
import type { Revision } from '../hosted/revision.ts';
import type { Dependent } from '../link-index/dependents.ts';
import type { FaultList } from './fault-list.ts';
import { type LinkQuestion, type Meaning, meaningsOf } from './link-meanings.ts';
import { LinkTester } from './link-tester.ts';

/** The codes of the warnings that are given here. */
export const RETARGET_CODES = ['retargeted', 'not-compared'];

/** What audits must know of a change. */
export interface BaselineChanges {
  /** The links that may no longer mean the part that they were written for. */
  doubted: Baseline[];
  /** The links that mean it again. */
  restored: Baseline[];
}

interface Change {
  after: Revision;
  base: string | undefined;
  /** The names that mean the revision. */
  aliases: string[];
  changes: FileChange[];
  ownDependents: Dependent[];
  /** The links that follow the change, however indirectly. One by UUID has the path of the file with that UUID. */
  followers: Dependent[];
}

/** Adds a warning to `faults` for each link that the change leads to another part. */
export async function checkRetargets(
  context: ModelContext,
  change: Change,
  faults: FaultList,
): Promise<BaselineChanges> {
  const { after, base, aliases, changes, ownDependents } = change;
  const found: BaselineChanges = { doubted: [], restored: [] };
  const users = base && after.commit ? await usersOfAnchors(context, change) : [];
  if (!base || users.length === 0) return found;

  const touched = new Set([
    ...changes.map(({ path }) => path),
    ...ownDependents.map(({ holder }) => holder.path),
  ]);
  const stored = await baselinesWith(context.catalog, 'target_id', after.repository.id);
  const known = new Map(stored.map((baseline) => [baseline.id, baseline]));
  const links = await pacedMap(users, (user) => {
    const baseline = baselineOf(user, after, base);
    // Audits look at default branches alone.
    const isAudited = user.at !== after || aliases.includes('HEAD');
    return { user, baseline, isAudited, earlier: isAudited ? known.get(baseline.id) : undefined };
  });
  const hurried = { ...context, timeLimit: 'retargetMs' } as const;
  const ask = (baselines: Baseline[], isTouched?: (path: string) => boolean): Promise<Meaning[]> =>
    meaningsOf(hurried, after, aliases, baselines.map(questionOf), isTouched);
  const steps = await ask(
    links.map(({ baseline }) => baseline),
    (path) => touched.has(path),
  );
  // A link that was in doubt already is judged by the part that it was written for.
  const inDoubt = links.flatMap(({ earlier }) => earlier ?? []);
  const overall = new Map((await ask(inDoubt)).map((meaning, at) => [inDoubt[at], meaning]));

  for (const [at, { user, baseline, isAudited, earlier }] of links.entries()) {
    const [step, since] = [steps[at] as Meaning, overall.get(earlier)];
    if (earlier && since?.is === 'same') found.restored.push(earlier);
    if (since?.is === 'same' || step.is === 'same') continue;
    if (isAudited && step.is !== 'unknown') found.doubted.push(baseline);
    const meaning = since?.is === 'other' ? since : step;
    const address = `${user.link.path}#${user.link.anchor}`;
    if (meaning.is === 'other')
      await faults.addFor(user, user.link.path, {
        code: 'retargeted',
        message: `${address} meant ${meaning.before}, and now means another part, ${meaning.after}. To keep names, split or expose a new export over the earlier result.`,
      });
    else if (meaning.is === 'not-compared')
      await faults.addFor(user, user.link.path, {
        code: 'not-compared',
        message: `Whether ${address} still means the same part is left to audits. ${meaning.cause.message}`,
      });
  }
  return found;
}

export function questionOf({ target_path: path, anchor, base }: Baseline): LinkQuestion {
  return { path, anchor, base };
}

/** A file that changes too is taken to mean what it says, and the fragments of a split model use no one's anchors. */
async function usersOfAnchors(
  context: ModelContext,
  { after, aliases, changes, followers }: Change,
): Promise<Dependent[]> {
  const changed = new Set(changes.map(({ path }) => path));
  const tester = new LinkTester(context, after, aliases);
  const folderOf = (path: string): string => path.replace(/[^/]*$/, '');
  const known = new Map<string, Promise<boolean>>();
  const isSplitFile = (path: string): Promise<boolean> =>
    known.get(path) ?? (known.set(path, tester.isSplitFile(path)).get(path) as Promise<boolean>);
  const isInside = async ({ link, holder }: Dependent): Promise<boolean> =>
    changed.has(holder.path) ||
    (folderOf(link.path) === folderOf(holder.path) && (await isSplitFile(holder.path)));
  const users: Dependent[] = [];
  for (const dependent of followers) {
    await pace();
    const { link, at } = dependent;
    if (link.anchor === '' || (link.kind !== 'instance' && link.kind !== 'forwarding')) continue;
    if (at !== after || !(await isInside(dependent))) users.push(dependent);
  }
  return users;
}

function baselineOf({ link, holder }: Dependent, target: Revision, base: string): Baseline {
  return newBaseline({
    repository_id: holder.repository_id,
    path: holder.path,
    blob: holder.blob,
    line: link.line,
    target_id: target.repository.id,
    revision: link.revision || 'HEAD',
    target_path: link.path,
    anchor: link.anchor,
    base,
  });
}
