/** Takes back a removal that has lost against the other side's change. */
import type { Draft, Side } from './draft.ts';
import { addRecord, parametersIn } from './records.ts';

/**
 * Brings back these nodes of the base, what `remover` removed because it was about them, and what all that needs.
 * What the other side has removed too stays away.
 */
export function restoreAround(draft: Draft, remover: Side, nodes: Iterable<number>): void {
  const { graph, restored } = draft;
  const isMissing = (node: number): boolean =>
    remover.removed.has(node) && !draft.otherThan(remover).removed.has(node);
  const missing = [...remover.removed].filter(isMissing);
  const users = Map.groupBy(
    missing.flatMap((user) => [...graph.linksOf(user)].map((used) => ({ user, used }))),
    ({ used }) => used,
  );
  const owned = Map.groupBy(missing, (node) => draft.ownerOf(node)?.head);

  const [core, needed] = [new Set([...nodes].filter(isMissing)), new Set<number>()];
  for (const node of core) {
    for (const { user } of users.get(node) ?? []) core.add(user);
    const below = new Set([node]);
    for (const each of below) {
      if (needed.has(each)) continue;
      needed.add(each);
      // A subject comes back whole, but a material does not bring back all else that was made of it.
      if (draft.subjects.withHead(each)) for (const own of owned.get(each) ?? []) core.add(own);
      for (const used of graph.linksOf(each)) if (remover.removed.has(used)) below.add(used);
    }
  }
  for (const node of needed) restored.add(node);
  for (const [user, version] of remover.changed) useAgain(draft, remover, user, version, core);
  for (const membership of remover.lost) {
    const { member, list } = membership;
    if (needed.has(member) || list.others.some((used) => core.has(used))) remover.lost.delete(membership);
  }
}

/** Where the side has put something else in the place of a restored node, that place is the node's again. */
function useAgain({ graph }: Draft, side: Side, user: number, version: number, restored: Set<number>): void {
  if (!graph.linksOf(user).some((used) => restored.has(used))) return;
  const [before, after] = [parametersIn(graph, user), parametersIn(graph, version)];
  if (graph.isComplex(user) || before.length !== after.length) side.changed.delete(user);
  else {
    const parameters = before.map((old, at) =>
      !old.isSet && old.links.some((used) => restored.has(used)) ? old : (after[at] ?? old),
    );
    side.changed.set(user, addRecord(graph, user, parameters));
  }
}
