/**
 * What one side has done to the base, instance by instance. All its nodes are of the draft: a copy of the base
 * to which each side adds its new instances, and its own versions of the ones that it has changed.
 */
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { useCounts } from '../../graph/walk.ts';
import { NO_TYPE } from '../../p21/index-rows.ts';
import { NONE } from '../../product/sameness/alignment.ts';
import { graft } from '../../product/sameness/graft.ts';
import { freeLists } from '../../product/sameness/lists.ts';
import type { Revision } from '../../resolve/revision.ts';
import type { SideBySide } from './side-by-side.ts';
import type { Subjects } from './subjects.ts';

/** Values are never removed or changed. An instance that uses another value has changed itself. */
export interface Edit {
  revision: Revision;
  subjects: Subjects;
  removed: Set<number>;
  /** By base node, the node that holds this side's version. Links lead to the base node, never to that. */
  changed: Map<number, number>;
  /** Each new node, with its node in this side's own graph. */
  added: Map<number, number>;
  /** The base nodes whose counterpart on this side is only the likeliest. */
  guessed: Set<number>;
  /** By a subject's name on this side, its earlier name. One that has become another type of instance is new, but has one. */
  inherited: Map<string, string>;
  /** What stands for itself and is not kept only by being used. Lists are apart. */
  roots: number[];
  /** The lists that this side has removed or changed, and those that it has instead. See `memberships.ts`. */
  oldLists: number[];
  newLists: [version: number, base: number][];
  newValues: number[];
  /** The draft's node for one of this side's own graph. */
  nodeFor(node: number): number;
}

/** The graph of the comparison is used up. */
export function readEdit(
  draft: InstanceGraph,
  base: Revision,
  { revision, subjects, versions, alignment, match }: SideBySide,
): Edit {
  const { graph, firstOld, values, walk } = versions;
  const [own, size] = [revision.model.graph, graph.size];
  const uses = useCounts(own);
  const { resultOf } = graft(versions, alignment);
  const isOld = (node: number): boolean => node >= firstOld && node < size;

  // First every node gets its place in the draft, so that links can be written.
  const places = new Int32Array(graph.size).fill(NO_NODE);
  for (let node = firstOld; node < size; node++) places[node] = node - firstOld;
  const added = new Map<number, number>();
  for (let node = 0; node < firstOld; node++) {
    const [result, partner] = [resultOf(node), alignment.partners[node] as number];
    const isLive = own.isInstance(node) ? graph.isInstance(result) : uses[node] !== 0;
    if (isOld(result) || !isLive) continue;
    places[result] = partner === NONE ? draft.size + added.size : partner - firstOld;
    if (partner === NONE) added.set(places[result] as number, node);
  }
  const nodeFor = (node: number): number => places[resultOf(node)] ?? NO_NODE;
  const linksOf = (result: number): number[] =>
    [...graph.linksOf(result)].map((used) => places[used] as number);
  const copy = (result: number): number =>
    graph.isInstance(result)
      ? draft.add(draft.typeNumber(graph.typeOf(result)), graph.textOf(result), linksOf(result))
      : draft.add(NO_TYPE);
  for (const node of added.values()) copy(resultOf(node));

  const isAsInBase = (result: number, node: number): boolean => {
    const [from, to] = [graph.linkStarts[result] as number, draft.linkStarts[node] as number];
    if (result !== node + firstOld) return false;
    for (let at = 0; from + at < (graph.linkStarts[result + 1] as number); at++)
      if (places[graph.links[from + at] as number] !== draft.links[to + at]) return false;
    return true;
  };
  const [baseLists, ownLists] = [base.model.graph, own].map(
    (each) => new Set(freeLists(each).map(({ node }) => node)),
  ) as [Set<number>, Set<number>];
  const edit: Edit = {
    ...emptyEdit(revision, subjects),
    nodeFor,
    added,
    inherited: new Map([...match.returns, ...match.pairs]),
  };
  for (let node = 0; node < size - firstOld; node++) {
    if (!base.model.graph.isInstance(node) || values[node + firstOld] === 1) continue;
    const partner = alignment.partners[node + firstOld] as number;
    const version =
      partner === NONE || isAsInBase(resultOf(partner), node) ? NO_NODE : copy(resultOf(partner));
    if (partner !== NONE && alignment.guessed[partner] === 1) edit.guessed.add(node);
    if (baseLists.has(node) && (partner === NONE || ownLists.has(partner))) {
      if (partner === NONE || version !== NO_NODE) edit.oldLists.push(node);
      if (version !== NO_NODE) edit.newLists.push([version, node]);
    } else if (partner === NONE) edit.removed.add(node);
    else if (version !== NO_NODE) edit.changed.set(node, version);
  }
  for (const [node, source] of added) {
    if (values[source] === 1) edit.newValues.push(node);
    if (ownLists.has(source)) edit.newLists.push([node, NO_NODE]);
  }
  for (let node = 0; node < firstOld; node++)
    if (own.isInstance(node) && !ownLists.has(node) && (uses[node] === 0 || walk.cyclic[node] === 1))
      edit.roots.push(nodeFor(node));
  for (const { head } of subjects.all) edit.roots.push(nodeFor(head));
  return edit;
}

/** The edit of a side that has left the base as it is. */
export function noEdit(base: Revision, subjects: Subjects): Edit {
  const { graph, walk } = base.analysis;
  const [uses, lists, roots] = [
    useCounts(graph),
    new Set(freeLists(graph).map(({ node }) => node)),
    subjects.all.map(({ head }) => head),
  ];
  for (let node = 0; node < graph.size; node++)
    if (graph.isInstance(node) && !lists.has(node) && (uses[node] === 0 || walk.cyclic[node] === 1))
      roots.push(node);
  return { ...emptyEdit(base, subjects), roots };
}

function emptyEdit(revision: Revision, subjects: Subjects): Edit {
  return {
    revision,
    subjects,
    removed: new Set(),
    changed: new Map(),
    added: new Map(),
    guessed: new Set(),
    inherited: new Map(),
    roots: [],
    oldLists: [],
    newLists: [],
    newValues: [],
    nodeFor: (node) => node,
  };
}
