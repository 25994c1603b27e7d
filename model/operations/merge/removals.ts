/** One side has removed what the other has changed, or has begun to use. */
import { kindOf, nameOf } from './describe.ts';
import type { Draft, Side } from './draft.ts';
import { restoreAround } from './restore.ts';
import type { Shapes } from './shapes.ts';
import { RESOURCE } from './subjects.ts';

const TOPOLOGY = /FACE$|^EDGE_CURVE$|^VERTEX_POINT$/;

/** Each base node that a side has changed or given a new use, with the node that does so. */
function claimsOf(draft: Draft, side: Side): [claimed: number, by: number][] {
  const { graph } = draft;
  const lists = new Set(side.newLists.map(([node]) => node));
  const claims: [number, number][] = [];
  for (const [node, version] of side.changed) {
    const before = new Set(graph.linksOf(node));
    claims.push([node, node]);
    for (const used of graph.linksOf(version)) if (!before.has(used)) claims.push([used, node]);
  }
  for (const node of side.added.keys())
    if (!lists.has(node)) for (const used of graph.linksOf(node)) claims.push([used, node]);
  // A STEP list only registers its members, so it claims none.
  for (const { list, member } of side.gained)
    if (graph.typeOf(list.node).startsWith('IFC'))
      for (const used of [member, ...list.others]) claims.push([used, list.node]);
  return claims.filter(([claimed]) => draft.isOfBase(claimed));
}

export function mergeRemovals(draft: Draft, shapes: Shapes): void {
  const { graph } = draft;
  for (const [remover, keeper] of draft.sides) {
    const geometries = new Map<number, Set<number>>();
    for (const [node, by] of claimsOf(draft, keeper)) {
      const isRemoved = remover.removed.has(node) && !draft.restored.has(node);
      // What is said of a face cannot follow it for certain through the other side's reshaping.
      const isUnsure =
        remover.guessed.has(node) &&
        !keeper.guessed.has(node) &&
        graph.is(node, TOPOLOGY) &&
        keeper.added.has(by) &&
        !graph.is(by, /EDGE|FACE$|SHELL$|LOOP$/);
      if (!(isRemoved || isUnsure) || draft.dropped.has(by) || (node === by && !keeper.changed.has(node)))
        continue;
      const owner = draft.ownerOf(node);
      if (node !== by && graph.is(node, RESOURCE) && !draft.subjects.withHead(node)) {
        restoreResource(draft, node);
        continue;
      }
      const isWhole = owner !== undefined && remover.removed.has(owner.head);
      if (owner && !geometries.has(owner.head)) geometries.set(owner.head, shapes.nodesOf(owner.subject));
      const isShape = !isWhole && geometries.get(owner?.head ?? node)?.has(node);
      const use = node === by ? 'changed' : `given a new ${kindOf(draft, by)}`;
      const winner = isShape
        ? draft.settle(draft.partyOf(node), 'geometry', remover, ['reshaped', use])
        : draft.settle(draft.partyOf(node), isWhole ? 'removal' : kindOf(draft, node), remover, [
            'removed',
            isWhole ? 'changed' : use,
          ]);
      if (winner === remover && node === by) keeper.changed.delete(node);
      else if (winner === remover && !isRemoved) draft.dropped.add(by);
      else if (winner === keeper && isShape && owner) shapes.undo(remover, owner.subject);
      else if (winner === keeper) restoreAround(draft, remover, [isWhole ? owner.head : node]);
    }
    keepSharedChanges(draft, remover, keeper);
  }
}

function restoreResource({ graph, restored }: Draft, resource: number): void {
  const nodes = new Set([resource]);
  for (const node of nodes) for (const used of graph.linksOf(node)) nodes.add(used);
  for (const node of nodes) restored.add(node);
}

/** An object that has left a shared property set would not get the other side's change to that set. */
function keepSharedChanges(draft: Draft, leaver: Side, changer: Side): void {
  for (const membership of leaver.lost) {
    const { list, member } = membership;
    const set = list.others.find((used) => changer.changed.has(used) && !draft.isGone(used));
    if (
      set === undefined ||
      !draft.graph.is(list.node, /^IFCRELDEFINESBYPROPERTIES$/) ||
      draft.isGone(member)
    )
      continue;
    const name = nameOf(draft, set);
    if (draft.settle(draft.partyOf(member), name, leaver, ['removed or replaced', 'changed']) === leaver)
      continue;
    leaver.lost.delete(membership);
    for (const gained of leaver.gained)
      if (gained.member === member && gained.list.others.some((used) => nameOf(draft, used) === name))
        leaver.gained.delete(gained);
  }
}
