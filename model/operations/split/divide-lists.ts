/** Gives each fragment its own piece of a list that spans several, so that a part's colours are in its own file. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { COMMON } from '../../graph/ownership.ts';
import { NO_TYPE } from '../../p21/index-rows.ts';
import { freeLists, type List, linksWith } from '../../product/sameness/lists.ts';
import { withSetSizes } from '../../product/sameness/sets.ts';
import { listKey } from '../../resolve/joined-lists.ts';
import type { EarlierLayout } from './earlier-layout.ts';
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
  const fragmentOf = (node: number): number =>
    (plan.owners[node] as number) < 0 ? plan.root : (plan.owners[node] as number);
  const earlierLists = plan.fragments.map(({ file }) =>
    Map.groupBy(layout?.listsIn(file) ?? [], ({ key }) => key),
  );
  for (const list of freeLists(graph)) {
    const groups = Map.groupBy(list.members, fragmentOf);
    if (groups.size < 2) continue;
    const key = listKey(graph, list.node);
    const earlierIn = (fragment: number, members: number[]) => {
      const [rivals, own] = [earlierLists[fragment]?.get(key) ?? [], new Set(members)];
      return (
        rivals.find((each) => each.members.some((member) => own.has(member))) ??
        (rivals.length === 1 ? rivals[0] : undefined)
      );
    };
    // One that an earlier release left whole stays so until its members change, so that nothing is rewritten for it.
    const whole = earlierIn(fragmentOf(list.node), list.members);
    if (whole?.isWhole && whole.members.length === list.members.length && layout?.isOld(list.node)) continue;
    if (!shareOthers(graph, plan, list)) continue;

    const pieces = [...groups].map(([fragment, members]) => {
      const earlier = earlierIn(fragment, members);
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
