/**
 * A list says one thing of each of its members: that it is in this storey, or of that type. Exporters group and
 * reuse lists as they please, so a merge takes each membership on its own, and makes the lists anew.
 */
import { NO_NODE } from '../../graph/graph.ts';
import { freeLists, type List, linksWith, listAt } from '../../product/sameness/lists.ts';
import { withSetSizes } from '../../product/sameness/sets.ts';
import type { Draft } from './draft.ts';
import type { Edit } from './edit.ts';

export interface Membership {
  list: List;
  /** The list of the base that `list` is or continues, or `NO_NODE`. */
  origin: number;
  member: number;
}

export interface Memberships {
  gained: Set<Membership>;
  lost: Set<Membership>;
}

type Known = Pick<Draft, 'graph' | 'noise' | 'comparer' | 'isValue' | 'finalOf'>;

function identityOf(draft: Known, node: number): string {
  return draft.isValue(node) ? draft.comparer.hashes.hex(node) : String(draft.finalOf(node));
}

/** What a list says of its members. Its own id and owner history are no part of that. */
export function statementOf(draft: Known, { node, others }: List): string {
  const { graph, noise } = draft;
  const about = others
    .filter((used) => used !== noise.historyOf(node))
    .map((used) => identityOf(draft, used));
  return `${graph.typeOf(node)}${noise.textOf(
    node,
    withSetSizes(graph, node, () => 0),
  )}${about}`;
}

function keyed(draft: Known, lists: [node: number, origin: number][]): Map<string, Membership> {
  const memberships = new Map<string, Membership>();
  for (const [node, origin] of lists) {
    const list = listAt(draft.graph, node) as List;
    const statement = statementOf(draft, list);
    for (const member of list.members)
      memberships.set(`${statement} ${identityOf(draft, member)}`, { list, origin, member });
  }
  return memberships;
}

export function readMemberships(draft: Known, { oldLists, newLists }: Edit): Memberships {
  const [before, after] = [
    keyed(
      draft,
      oldLists.map((node) => [node, node]),
    ),
    keyed(draft, newLists),
  ];
  const only = (own: typeof before, other: typeof before): Set<Membership> =>
    new Set([...own].flatMap(([key, membership]) => (other.has(key) ? [] : membership)));
  return { gained: only(after, before), lost: only(before, after) };
}

/** Gives each list of the result, with the node that it continues. A member that is gone is left out. */
export function mergeLists(draft: Draft): [list: number, origin: number][] {
  const { graph, ours, theirs } = draft;
  const statements = new Map<number, string>();
  const said = (list: List): string =>
    statements.get(list.node) ??
    (statements.set(list.node, statementOf(draft, list)).get(list.node) as string);
  const keyOf = (list: List, member: number): string => `${said(list)} ${identityOf(draft, member)}`;
  const settled = new Set([...ours.lost, ...theirs.lost].map(({ list, member }) => keyOf(list, member)));

  const lists = new Map<number, { list: List; origin: number; members: number[] }>();
  const byStatement = new Map<string, number>();
  for (const list of freeLists(draft.base.model.graph)) {
    const members = list.members.filter(
      (member) => !draft.isGone(member) && !settled.has(keyOf(list, member)),
    );
    lists.set(list.node, { list, origin: list.node, members });
    if (!byStatement.has(said(list))) byStatement.set(said(list), list.node);
  }
  const gained = [...ours.gained, ...theirs.gained];
  if (gained.length > 0)
    for (const { list, members } of lists.values())
      for (const member of members) settled.add(keyOf(list, member));
  for (const { list, origin, member } of gained) {
    if (draft.isGone(member) || settled.has(keyOf(list, member))) continue;
    settled.add(keyOf(list, member));
    const earlier = lists.get(origin);
    const place =
      earlier && said(earlier.list) === said(list) ? origin : (byStatement.get(said(list)) ?? list.node);
    if (!lists.has(place)) lists.set(place, { list, origin, members: [] });
    if (!byStatement.has(said(list))) byStatement.set(said(list), place);
    lists.get(place)?.members.push(member);
  }
  return [...lists.values()].flatMap(({ list, origin, members }): [number, number][] => {
    if ((members.length === 0 && list.members.length > 0) || list.others.some((used) => draft.isGone(used)))
      return [];
    const from = origin === NO_NODE ? list.node : origin;
    if (members.length === list.members.length && members.every((member, at) => member === list.members[at]))
      return [[list.node, from]];
    const text = withSetSizes(graph, list.node, () => members.length);
    return [[graph.add(graph.types[list.node] as number, text, linksWith(graph, list, members)), from]];
  });
}
