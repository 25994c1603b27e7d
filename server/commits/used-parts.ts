/** Tells people when a part that their models use has changed. A link into a changed file may lead to a part that has not. */
import { Failure, Outage } from '../../model/failure.ts';
import type { AddressPair } from '../../model/operations/unchanged-parts.ts';
import { pace } from '../../model/pace.ts';
import type { LinkRow } from '../../storage/catalog/link-index.ts';
import { maintainersOf } from '../../storage/catalog/notifications.ts';
import type { RepositoryName } from '../../storage/catalog/repositories.ts';
import { fileUri, presentName } from '../hosted/address.ts';
import type { ModelContext } from '../hosted/context.ts';
import { runModelWork } from '../hosted/model-work.ts';
import type { Revision } from '../hosted/revision.ts';
import type { Dependent } from '../link-index/dependents.ts';
import { notify } from '../work/notify.ts';
import type { CheckResult } from './check.ts';
import { LinkTester } from './link-tester.ts';
import { revisionSource } from './revision-source.ts';

/** The move of a branch or a tag. `before` is what it pointed to, which may be a tag's own object. */
interface Move {
  name: string;
  before: string | undefined;
  commit: string | undefined;
}

/** An assembly links to each of its parts by several anchors, which differ only in this ending. */
const ASPECT = /_(shape|wcs|pds)$/;

export async function notifyUsersOfParts(
  context: ModelContext,
  repository: RepositoryName,
  { name, before, commit }: Move,
  checked: CheckResult,
): Promise<void> {
  const { catalog, caller, limits } = context;
  const audiences: { dependent: string; readers: string[]; uses: Dependent[] }[] = [];
  for (const [dependent, links] of Map.groupBy(checked.followers, ({ at }) => at.repository.id)) {
    const readers = (await maintainersOf(catalog, dependent)).filter((id) => id !== caller?.id);
    if (readers.length > 0) audiences.push({ dependent, readers, uses: withoutPins(links) });
  }
  if (audiences.length === 0) return;

  const objects = context.git.objects(repository.id);
  const now = { repository, objects, name, commit };
  const then = { ...now, commit: before && (await objects.commitOf(before)) };
  const used = new Map(audiences.flatMap(({ uses }) => uses.map(({ link }) => [partOf(link), link])));
  const unchanged = await unchangedAmong(context, [then, now], used, checked);
  for (const { dependent, readers, uses } of audiences) {
    const changed = uses.filter(({ link }) => !unchanged.has(partOf(link)));
    const first = changed.find(({ link }) => !ASPECT.test(link.anchor)) ?? changed[0];
    if (!first) continue;
    const others = new Set(changed.map(({ link }) => partOf(link).replace(ASPECT, ''))).size - 1;
    const change = { commit: commit ?? null, part: partOf(first.link), others, usedBy: first.holder.path };
    await catalog.transaction().execute((transaction) =>
      notify({ catalog: transaction, caller, limits }, repository, readers, {
        kind: 'dependency',
        dependent,
        change,
      }),
    );
  }
}

function partOf({ path, anchor }: LinkRow): string {
  return anchor ? `${path}#${anchor}` : path;
}

/** A file that links to anchors may also list whole files in its header, but only to pin them. */
function withoutPins(links: Dependent[]): Dependent[] {
  const anchoring = new Set(links.flatMap(({ link, holder }) => (link.anchor ? holder.path : [])));
  return links.filter(({ link, holder }) => link.kind !== 'member' || !anchoring.has(holder.path));
}

/** Finds the parts that are known to be as they were. Most end in a file that the change has not touched, and need no comparing. */
async function unchangedAmong(
  context: ModelContext,
  [then, now]: [Revision, Revision],
  used: Map<string, LinkRow>,
  { changes, ownDependents }: CheckResult,
): Promise<Set<string>> {
  const touched = new Set([
    ...changes.map(({ path }) => path),
    ...ownDependents.map(({ holder }) => holder.path),
  ]);
  const [earlier, later] = [
    new LinkTester(context, then, [now.name]),
    new LinkTester(context, now, [now.name]),
  ];
  const [unchanged, open] = [new Set<string>(), new Map<string, AddressPair>()];
  for (const [part, link] of used) {
    await pace();
    const before = link.anchor && (await earlier.instanceAt(link));
    const after = before && (await later.instanceAt(link));
    if (!before || !after) continue;
    if (before.id === after.id && before.path === after.path && !touched.has(after.path)) unchanged.add(part);
    else open.set(part, { before: addressIn(context, then, link), after: addressIn(context, now, link) });
  }
  if (open.size === 0) return unchanged;

  try {
    // The ref has moved, so the work goes on if its client hangs up.
    const { summary } = await runModelWork(
      { ...context, timeLimit: 'changedPartsMs', abandoned: () => context.stopped },
      { operation: 'unchanged-parts', pairs: [...open.values()] },
      { source: revisionSource(context, now, []), schemas: async () => [] },
    );
    for (const [at, part] of [...open.keys()].entries()) if (summary[at]) unchanged.add(part);
  } catch (error) {
    // It is better to tell of a part that is the same than to be silent about one that is not.
    if (!(error instanceof Failure || error instanceof Outage)) throw error;
  }
  return unchanged;
}

function addressIn(
  { origin }: ModelContext,
  { repository, commit }: Revision,
  { path, anchor }: LinkRow,
): string {
  const file = {
    ...presentName(repository),
    revision: commit as string,
    path: path.split('/'),
  };
  return `${fileUri(origin, file)}#${encodeURIComponent(anchor.toWellFormed())}`;
}
