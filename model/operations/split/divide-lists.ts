/** Gives each fragment its own piece of a list that spans several, so that a part's colours are in its own file. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { COMMON } from '../../graph/ownership.ts';
import { NO_TYPE } from '../../p21/index-rows.ts';
import { freeLists, type List, linksWith } from '../../product/sameness/lists.ts';
import { withSetSizes } from '../../product/sameness/sets.ts';
import { listKey } from '../../resolve/joined-lists.ts';
import type { EarlierLayout, EarlierList } from './earlier-layout.ts';
import type { Plan } from './plan.ts';

export interface DividedList {
  pieces: { fragment: number; node: number }[];
  /** For each member of the whole list, the index of its piece. */
  turns: number[];
}

/** A list's other attributes are copied with each piece, and only if they come to no more instances than this. */
const MOST_COPIED = 200;

/** Adds the pieces to the graph and to the plan. `earlierNumbers` has the number that a piece had in its file. */
export function divideLists(
  graph: InstanceGraph,
  plan: Plan,
  layout: EarlierLayout | undefined,
): { divided: DividedList[]; earlierNumbers: Map<number, number> } {
  const [divided, earlierNumbers, added] = [[] as DividedList[], new Map<number, number>(), [] as number[]];
  const lists = freeLists(graph);
  const earlierIn = earlierPieces(graph, plan, lists, layout);
  // Sharing takes owners away, and the order of the lists must not decide who sees that.
  const firstOwners = plan.owners.slice();
  const homeOf = (node: number): number =>
    (firstOwners[node] as number) < 0 ? plan.root : (firstOwners[node] as number);
  const spanning = lists.filter((list) => {
    if (new Set(list.members.map(homeOf)).size < 2) return false;
    // One that an earlier release left whole stays so until its members change, so that nothing is rewritten for it.
    const whole = earlierIn(homeOf(list.node), list, list.members);
    return !(whole?.isWhole && whole.members.length === list.members.length && layout?.isOld(list.node));
  });
  const shared = new Set<List>();
  for (let count = -1; count < shared.size; ) {
    count = shared.size;
    for (const list of spanning) if (!shared.has(list) && shareOthers(graph, plan, list)) shared.add(list);
  }

  for (const list of spanning.filter((each) => shared.has(each))) {
    // A member that another list has made common, such as a classification, goes to the master unless it has a place.
    const fragmentOf = (member: number): number =>
      (plan.owners[member] as number) >= 0 ||
      (homeOf(member) !== plan.root && earlierIn(homeOf(member), list, [member])?.members.includes(member))
        ? homeOf(member)
        : plan.root;
    const groups = Map.groupBy(list.members, fragmentOf);
    if (groups.size < 2) continue;
    const pieces = [...groups].map(([fragment, members]) => {
      const earlier = earlierIn(fragment, list, members);
      const ranks = new Map(earlier?.members.map((member, rank) => [member, rank]));
      const ordered = members.toSorted((a, b) => (ranks.get(a) ?? ranks.size) - (ranks.get(b) ?? ranks.size));
      const text = withSetSizes(graph, list.node, () => members.length);
      const node = graph.add(graph.types[list.node] as number, text, linksWith(graph, list, ordered));
      if (earlier) earlierNumbers.set(node, earlier.number);
      added.push(fragment);
      return { fragment, node };
    });
    graph.types[list.node] = NO_TYPE;
    const places = new Map(pieces.map(({ fragment }, at) => [fragment, at]));
    divided.push({ pieces, turns: list.members.map((member) => places.get(fragmentOf(member)) as number) });
  }
  if (added.length > 0) {
    const owners = new Int32Array(graph.size);
    owners.set(plan.owners);
    owners.set(added, plan.owners.length);
    plan.owners = owners;
  }
  return { divided, earlierNumbers };
}

/**
 * Finds the piece that a fragment had of a list. Lists of one type may have the same members and differ only in what
 * they say of them, as those of the creator and the supplier do. So a piece never passes to one list while another
 * still says what the piece said.
 */
function earlierPieces(
  graph: InstanceGraph,
  { fragments }: Plan,
  lists: List[],
  layout: EarlierLayout | undefined,
): (fragment: number, list: List, members: number[]) => EarlierList | undefined {
  if (!layout) return () => undefined;
  const keys = new Map(lists.map((list) => [list, listKey(graph, list.node)]));
  const said = new Set([...keys].map(([{ others }, key]) => `${key} ${others}`));
  const byFragment = fragments.map(({ file }) =>
    Map.groupBy(layout.listsIn(file), ({ key, others }) =>
      said.has(`${key} ${others}`) ? `${key} ${others}` : key,
    ),
  );
  return (fragment, list, members) => {
    const [key, pieces, own] = [keys.get(list) as string, byFragment[fragment], new Set(members)];
    const rivals = pieces?.get(`${key} ${list.others}`) ?? pieces?.get(key) ?? [];
    const isOwn = (member: number): boolean => own.has(member);
    return (
      rivals.find((each) => each.members.length === members.length && each.members.every(isOwn)) ??
      rivals.find((each) => each.members.some(isOwn)) ??
      (rivals.length === 1 ? rivals[0] : undefined)
    );
  };
}

/** Lets every piece reach what the list says of its members. False if that would tie one part to another. */
function shareOthers(graph: InstanceGraph, { owners, library }: Plan, { node, others }: List): boolean {
  if (library !== undefined)
    return others.every((used) => owners[used] === library || (owners[used] as number) < 0);
  const reached = new Set(others);
  for (const used of reached) {
    const isForeign = (owners[used] as number) >= 0 && owners[used] !== owners[node];
    if (isForeign || reached.size > MOST_COPIED || graph.is(used, /^PRODUCT(_DEFINITION)?$|REPRESENTATION$/))
      return false;
    for (const next of graph.linksOf(used)) reached.add(next);
  }
  for (const used of reached) if (graph.isInstance(used)) owners[used] = COMMON;
  return true;
}
