/**
 * A list that spans parts, such as that of all their colours, is divided so that each fragment has its own
 * piece. The root of a split model says which pieces were one, and how their members took turns:
 *
 *     !JOINED(('bolt.stp',57,'nut.stp',12),(1,2,2,1,1,3));
 *
 * That is instance 57 of one file and instance 12 of the other: two members of the first, one of the second,
 * and three of the first. An edit to a part leaves the entry as it is, so it is only a guide. Members that it
 * does not count come last, and a piece that no longer fits stays apart, which means the same.
 *
 * Pieces of an IFC relationship have its GlobalId, and are joined by that whether an entry names them or not.
 */
import { analyse } from '../graph/analysis.ts';
import type { InstanceGraph } from '../graph/graph.ts';
import type { Hashes } from '../graph/hash.ts';
import type { GraphFile } from '../graph/load.ts';
import type { Entity, Value } from '../p21/value.ts';
import { globalIdOf } from '../product/building.ts';
import { freeLists, type List, linksWith } from '../product/sameness/lists.ts';
import { withSetSizes } from '../product/sameness/sets.ts';
import type { Fragment } from './fragment.ts';
import { hasSplitMark } from './split-mark.ts';
import type { Member } from './survey.ts';

export const JOINED = '!JOINED';

export interface ListPiece extends List {
  /** See `listKey`. */
  key: string;
}

/** What the pieces of one list have in common: their type, and their text without the members. */
export function listKey(graph: InstanceGraph, node: number): string {
  return graph.typeOf(node) + withSetSizes(graph, node, () => 0);
}

/** `turns` has, for each member of the whole list, the index of its piece. */
export function joinedEntity(pieces: { address: string; number: number }[], turns: number[]): Entity {
  const runs: number[] = [];
  for (const [at, piece] of turns.entries())
    if (piece === turns[at - 1]) (runs[runs.length - 1] as number)++;
    else runs.push(piece + 1, 1);
  return {
    type: JOINED,
    parameters: [pieces.flatMap(({ address, number }) => [address, BigInt(number)]), runs.map(BigInt)],
  };
}

export function inTwos(list: Value | undefined): [Value, number][] {
  const values = Array.isArray(list) ? list : [];
  return values.flatMap((value, at): [Value, number][] =>
    at % 2 === 0 ? [[value, Number(values[at + 1])]] : [],
  );
}

/** Adds each piece that is joined to another to `replaced`. Gives the lists of split files as they were written. */
export function joinLists(
  graph: InstanceGraph,
  members: Member[],
  files: Map<Fragment, GraphFile>,
  replaced: Map<number, number>,
): ListPiece[] {
  const split = members.filter(({ fragment }) => hasSplitMark(fragment.interface.header));
  if (split.length === 0) return [];
  const isInSplitFile = new Uint8Array(graph.size);
  for (const { first, table } of split.flatMap(({ fragment }) => files.get(fragment) ?? []))
    isInSplitFile.fill(1, first, first + table.count);
  const all = freeLists(graph).flatMap((list) =>
    isInSplitFile[list.node] ? { ...list, key: listKey(graph, list.node) } : [],
  );
  const free = new Map(all.map((piece) => [piece.node, piece]));
  const withId = Map.groupBy(all, ({ node, key }) => globalIdOf(graph, node) && key);
  withId.delete(undefined);

  let hashes: Hashes | undefined;
  const isSameUse = (a: number, b: number): boolean => {
    if (a === b || graph.typeOf(a) === 'IFCOWNERHISTORY') return true;
    // Two copies of a context that were not merged.
    if (graph.typeOf(a).startsWith('IFC')) return false;
    hashes ??= analyse(graph).hashes;
    return hashes.compare(a, b) === 0;
  };
  const changes = new Map<number, { text: string; links: number[] }>();
  function join(named: (ListPiece | undefined)[], runs: [Value, number][]): void {
    const first = named.find((piece) => piece && free.has(piece.node));
    if (!first) return;
    const fits = (piece: ListPiece): boolean =>
      piece.key === first.key &&
      piece.others.every((used, at) => isSameUse(used, first.others[at] as number)) &&
      free.delete(piece.node);
    const pieces = [...named, ...(withId.get(first.key) ?? [])].map((piece) =>
      piece && fits(piece) ? piece : undefined,
    );
    const [taken, joined] = [pieces.map(() => 0), [] as number[]];
    for (const [place, count] of [...runs, ...pieces.map((_, at) => [at + 1, Number.POSITIVE_INFINITY])]) {
      const [at, rest] = [Number(place) - 1, pieces[Number(place) - 1]?.members ?? []];
      for (let left = count as number; left > 0 && (taken[at] as number) < rest.length; left--)
        joined.push(rest[(taken[at] as number)++] as number);
    }
    if (joined.length === first.members.length) return;
    changes.set(first.node, {
      text: withSetSizes(graph, first.node, () => joined.length),
      links: linksWith(graph, first, joined),
    });
    for (const piece of pieces) if (piece && piece !== first) replaced.set(piece.node, first.node);
  }

  for (const { fragment, named } of split)
    for (const { type, parameters } of fragment.interface.header) {
      if (type !== JOINED) continue;
      const pieces = inTwos(parameters[0]).map(([address, number]) => {
        const holder = address === '' ? fragment : named.get(String(address))?.fragment;
        const file = holder && files.get(holder);
        const row = file?.table.rowOf(`#${number}`) ?? -1;
        return file && row >= 0 ? free.get(file.first + row) : undefined;
      });
      join(pieces, inTwos(parameters[1]));
    }
  for (const pieces of withId.values()) if (pieces.length > 1) join(pieces, []);

  for (const { node } of all) if (replaced.has(node)) graph.types[node] = 0;
  if (changes.size > 0) graph.enlarge(changes);
  return all;
}
