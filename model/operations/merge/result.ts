/** Carries out what a draft has decided, and leaves only the merged model in its graph. */
import { NO_NODE } from '../../graph/graph.ts';
import { hashOfText, hexOf } from '../../graph/hash.ts';
import { NO_TYPE } from '../../p21/index-rows.ts';
import { HAS_PASSING_ID } from '../../product/sameness/noise.ts';
import type { Draft, Side } from './draft.ts';
import { mergeLists } from './memberships.ts';
import { addRecord, parametersIn, setOf } from './records.ts';
import { RESOURCE } from './subjects.ts';

export interface MergedNodes {
  /** The node of the result for a node of the draft, or `NO_NODE`. */
  nodeFor(node: number): number;
  /** The node of the draft that a node of the result is a version of. */
  originOf(node: number): number;
}

/** Drops each new instance that needs one which is gone. Of a set, it drops only that member. */
export function dropDependents(draft: Draft, versions: Map<number, number>): void {
  const { graph, dropped } = draft;
  const lists = new Set(draft.sides.flatMap(([{ newLists }]) => newLists.map(([node]) => node)));
  const added = draft.sides.flatMap(([side]) => [...side.added.keys()]).filter((node) => !lists.has(node));
  const users = Map.groupBy(
    added.flatMap((user) =>
      [...graph.linksOf(user)].filter((used) => !draft.isValue(used)).map((used) => ({ user, used })),
    ),
    ({ used }) => used,
  );
  const owned = Map.groupBy(added, (node) => draft.ownerOf(node)?.head);
  for (const [side] of draft.sides) dropHomeless(draft, side);
  const gone = new Set([...users.keys(), ...dropped].filter((node) => draft.isGone(node)));
  for (const node of gone) {
    // An opening is nothing without what it cuts.
    const feature =
      dropped.has(node) && graph.is(node, /^IFCREL(VOIDS|PROJECTS)ELEMENT$/)
        ? graph.linksOf(node).at(-1)
        : undefined;
    if (feature !== undefined && !draft.isOfBase(feature))
      for (const set of [dropped, gone]) set.add(feature);
    // A new subject goes whole. Its values may serve others too.
    for (const own of dropped.has(node) ? (owned.get(node) ?? []) : [])
      if (!draft.isValue(own) && !graph.is(own, RESOURCE)) for (const set of [dropped, gone]) set.add(own);
    for (const { user } of users.get(node) ?? []) {
      const parameters = graph.isComplex(user) ? [] : parametersIn(graph, versions.get(user) ?? user);
      const left = parameters.map((each) =>
        each.isSet ? setOf(each.links.filter((used) => !draft.isGone(used))) : each,
      );
      const isWhole = left.every(
        ({ links }, at) =>
          !links.some((used) => draft.isGone(used)) &&
          (links.length > 0 || parameters[at]?.links.length === 0),
      );
      if (isWhole && left.length > 0) versions.set(user, addRecord(graph, user, left));
      else {
        dropped.add(user);
        gone.add(user);
      }
    }
  }
}

/** Where a side's new container or type for an object is gone, the object keeps its old one. A new object with no container goes. */
function dropHomeless(draft: Draft, { gained, lost, added }: Side): void {
  const { graph } = draft;
  for (const { list, member } of gained) {
    if (!list.others.some((used) => draft.isGone(used))) continue;
    if (added.has(member) && graph.is(list.node, /^IFCREL(CONTAINEDINSPATIALSTRUCTURE|AGGREGATES)$/))
      draft.dropped.add(member);
    for (const each of lost)
      if (each.member === member && graph.types[each.list.node] === graph.types[list.node]) lost.delete(each);
  }
}

export function buildResult(draft: Draft, versions: Map<number, number>): MergedNodes {
  const { graph } = draft;
  const lists = mergeLists(draft);
  const origins = new Map([
    ...[...versions].map(([node, version]): [number, number] => [version, node]),
    ...lists,
  ]);
  const versionOf = (node: number): number => versions.get(draft.finalOf(node)) ?? draft.finalOf(node);
  const roots = [...draft.ours.roots, ...draft.theirs.roots].filter(
    (node) => node !== NO_NODE && !draft.isGone(node),
  );
  const waiting = [...roots.map(versionOf), ...lists.map(([list]) => list)];
  const isKept = new Uint8Array(graph.size);
  const isReplaced = new Uint8Array(graph.size);
  for (const node of [...versions.keys(), ...draft.twins.keys()]) isReplaced[node] = 1;
  for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
    if (isKept[node] === 1) continue;
    isKept[node] = 1;
    for (let at = graph.linkStarts[node] as number; at < (graph.linkStarts[node + 1] as number); at++) {
      if (isReplaced[graph.links[at] as number] === 1) graph.links[at] = versionOf(graph.links[at] as number);
      waiting.push(graph.links[at] as number);
    }
  }
  for (let node = 0; node < graph.size; node++) if (isKept[node] === 0) graph.types[node] = NO_TYPE;
  const originOf = (node: number): number => origins.get(node) ?? node;
  renewClashingIds(draft, originOf);
  return { originOf, nodeFor: (node) => (graph.isInstance(versionOf(node)) ? versionOf(node) : NO_NODE) };
}

/** Both sides count their new occurrences on from the base's, and may each have reused a relationship's id. */
function renewClashingIds(draft: Draft, originOf: (node: number) => number): void {
  const { graph } = draft;
  const idOf = (node: number): string => /^\('([^']*)'/.exec(graph.textOf(node))?.[1] ?? '';
  const changes = new Map<number, { text: string; links: number[] }>();
  for (const type of [/^NEXT_ASSEMBLY_USAGE_OCCURRENCE$/, HAS_PASSING_ID]) {
    const nodes = graph
      .nodesOf(type)
      .sort((a, b) => Number(!draft.isOfBase(originOf(a))) - Number(!draft.isOfBase(originOf(b))));
    let highest = nodes.reduce(
      (most, node) => Math.max(most, Number(/^(?:NAUO)?(\d{1,15})$/i.exec(idOf(node))?.[1] ?? 0)),
      0,
    );
    // An id that the base itself repeats is the exporter's business.
    for (const [id, [, ...later]] of Map.groupBy(nodes, idOf))
      for (const node of later.filter(
        (each) =>
          each >= draft.base.model.graph.size && (type === HAS_PASSING_ID || !draft.isOfBase(originOf(each))),
      )) {
        const madeUp = `0${hexOf(hashOfText(`${id} ${node}`))}`.padEnd(Math.max(id.length, 22), '0');
        const renewed =
          type === HAS_PASSING_ID
            ? madeUp
            : id.replace(/^(NAUO)?\d{1,15}$/i, (_, prefix = '') =>
                `${prefix}${++highest}`.padStart(id.length, '0'),
              );
        changes.set(node, {
          text: graph.textOf(node).replace(`'${id}'`, () => `'${renewed}'`),
          links: [...graph.linksOf(node)],
        });
      }
  }
  if (changes.size > 0) graph.enlarge(changes);
}
