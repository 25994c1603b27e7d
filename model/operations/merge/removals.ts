/** One side has removed what the other has changed, or has begun to use. */
import { useCounts } from '../../graph/walk.ts';
import { kindOf, nameOf } from './describe.ts';
import type { Draft, Owner, Side } from './draft.ts';
import { restoreAround } from './restore.ts';
import type { Shapes } from './shapes.ts';
import { RESOURCE } from './subjects.ts';

const NEAR_NODES = 50;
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

/**
 * A script that removes a colour may leave its style in the file, unused. The other side's change to that style would
 * then be lost, so it claims the removed instance that used the style.
 */
function claimsByLeftovers(draft: Draft, remover: Side, keeper: Side): [claimed: number, by: number][] {
  const { graph, subjects } = draft;
  const [unused, uses] = [new Set(remover.roots), useCounts(draft.base.model.graph)];
  const isPrivate = (node: number): boolean => uses[node] === 1 && !subjects.withHead(node);
  return [...remover.removed].flatMap((user): [number, number][] => {
    const leftovers = new Set(graph.linksOf(user).filter((used) => unused.has(used) && isPrivate(used)));
    for (const node of leftovers)
      for (const used of graph.linksOf(node)) if (isPrivate(used)) leftovers.add(used);
    return keeper.removed.has(user)
      ? []
      : [...leftovers].filter((node) => keeper.changed.has(node)).map((node) => [user, node]);
  });
}

export function mergeRemovals(draft: Draft, shapes: Shapes): void {
  for (const [remover, keeper] of draft.sides) {
    const geometries = new Map<number, Set<number>>();
    const geometryOf = ({ subject, head }: Owner): Set<number> =>
      geometries.get(head) ?? (geometries.set(head, shapes.nodesOf(subject)).get(head) as Set<number>);
    const byLeftovers = claimsByLeftovers(draft, remover, keeper);
    const changes = new Set(byLeftovers.map(([, by]) => by));
    for (const [node, by] of [...claimsOf(draft, keeper), ...byLeftovers]) {
      const owner = draft.ownerOf(node);
      if (draft.dropped.has(by) || (node === by && !keeper.changed.has(node))) continue;
      if (node !== by && draft.graph.is(node, RESOURCE) && owner?.head !== node) {
        if (remover.removed.has(node)) restoreResource(draft, node);
        continue;
      }
      const isWhole =
        owner !== undefined && isRemoved(draft, remover, owner.head) && !isCommon(draft, node, owner);
      if (!(isWhole || isRemoved(draft, remover, node) || isUnsure(draft, remover, node, by))) continue;

      const isShape =
        owner !== undefined &&
        !isWhole &&
        removedBelow(draft, remover, node).some((each) => geometryOf(owner).has(each));
      const use =
        node !== by && !changes.has(by)
          ? `given a new ${kindOf(draft, by)}`
          : isShape && !geometryOf(owner).has(node)
            ? `another ${kindOf(draft, node)}`
            : 'changed';
      const what = isWhole ? 'removal' : isShape ? 'geometry' : kindOf(draft, node);
      const winner = draft.settle(draft.partyOf(node), what, remover, [
        isShape ? 'reshaped' : 'removed',
        isWhole ? 'changed' : use,
      ]);
      if (winner === keeper && isShape) shapes.undo(remover, owner.subject);
      else if (winner === keeper) restoreAround(draft, remover, [isWhole ? owner.head : node]);
      else if (node === by) keeper.changed.delete(node);
      else if (!remover.removed.has(node) && keeper.added.has(by)) draft.dropped.add(by);
    }
    keepSharedChanges(draft, remover, keeper);
  }
}

function isRemoved(draft: Draft, side: Side, node: number): boolean {
  return side.removed.has(node) && !draft.restored.has(node);
}

/** Any other node goes with its owner, even if an exporter has left it in the file unused. */
function isCommon(draft: Draft, node: number, { head }: Owner): boolean {
  return (
    node !== head && (draft.graph.is(node, RESOURCE) || draft.subjects.isShared(node)) && !draft.isGone(node)
  );
}

/** What is said of a face cannot follow it for certain through a side's reshaping. */
function isUnsure(draft: Draft, reshaper: Side, node: number, by: number): boolean {
  const { graph } = draft;
  const other = draft.otherThan(reshaper);
  if (!reshaper.guessed.has(node) || other.guessed.has(node) || !other.added.has(by)) return false;
  return graph.is(node, TOPOLOGY) && !graph.is(by, /EDGE|FACE$|SHELL$|LOOP$/);
}

/** The node, and what it uses that the side has removed too. */
function removedBelow({ graph }: Draft, side: Side, start: number): number[] {
  const nodes = new Set([start]);
  // A colour or a tolerance is at most a few steps from its face.
  for (const node of nodes)
    for (const used of nodes.size < NEAR_NODES ? graph.linksOf(node) : [])
      if (side.removed.has(used)) nodes.add(used);
  return [...nodes];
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
