/**
 * A part's fragment must open alone, so it has its own copy of what it shared with other parts: units,
 * contexts, colours. The root of a split model says which copies are one instance:
 *
 *     !SHARED('HASH',('bolt.stp','nut.stp',2,'rod.stp'));
 *
 * In each file the copy is the first instance with that deep hash or, if a number follows the file, the
 * one of that rank. What a copy uses is merged with it, and needs no entry. A copy that has been edited
 * has another hash, and stays apart.
 */

import { analyse } from '../graph/analysis.ts';
import type { InstanceGraph } from '../graph/graph.ts';
import type { Hashes } from '../graph/hash.ts';
import type { GraphFile } from '../graph/load.ts';
import { finalReplacement, replaceNodes } from '../graph/walk.ts';
import type { Entity, Value } from '../p21/value.ts';
import type { Fragment } from './fragment.ts';
import type { Member } from './survey.ts';

export const SHARED = '!SHARED';

export interface Copy {
  address: string;
  /** Which of the instances with that hash in the file is the copy, counted from 1. */
  rank: number;
}

export function sharedEntity(hash: string, copies: Copy[]): Entity {
  const list = copies.flatMap(({ address, rank }): Value[] =>
    rank > 1 ? [address, BigInt(rank)] : [address],
  );
  return { type: SHARED, parameters: [hash, list] };
}

export function copiesIn(list: Value | undefined): Copy[] {
  if (!Array.isArray(list)) return [];
  return list.flatMap((address, at) =>
    typeof address === 'string'
      ? [{ address, rank: typeof list[at + 1] === 'bigint' ? Number(list[at + 1]) : 1 }]
      : [],
  );
}

/** Adds each merged copy to `replaced`. */
export function mergeCopies(
  graph: InstanceGraph,
  members: Member[],
  files: Map<Fragment, GraphFile>,
  replaced: Map<number, number>,
): void {
  const groups = members.flatMap(({ fragment, named }) =>
    fragment.interface.header
      .filter(({ type }) => type === SHARED)
      .map(({ parameters: [hash, list] }) => ({
        hash: String(hash),
        copies: copiesIn(list).map(({ address, rank }) => {
          const holder = address === '' ? fragment : named.get(address)?.fragment;
          return { file: holder && files.get(holder), rank };
        }),
      })),
  );
  if (groups.length === 0) return;
  const { hashes } = analyse(graph);
  const firstHalves = new Set(groups.map(({ hash }) => firstHalfOf(hash)));
  const candidates = new Map(
    [...files.values()].map((file) => [file, nodesByHash(graph, hashes, file, firstHalves)]),
  );
  for (const { hash, copies } of groups) {
    const [kept, ...others] = copies.flatMap(
      ({ file, rank }) => (file && candidates.get(file)?.get(hash)?.[rank - 1]) ?? [],
    );
    for (const copy of others) mergeIfAlike(graph, kept as number, copy, replaced);
  }
  replaceNodes(graph, replaced);
}

export function firstHalfOf(hash: string): number {
  return Number.parseInt(hash.slice(0, 8), 16) | 0;
}

export function nodesByHash(
  graph: InstanceGraph,
  hashes: Hashes,
  { first, table }: GraphFile,
  firstHalves: Set<number>,
): Map<string, number[]> {
  const found = new Map<string, number[]>();
  for (let node = first; node < first + table.count; node++) {
    if (!firstHalves.has(hashes.halves[node * 2] as number) || !graph.isInstance(node)) continue;
    const hash = hashes.hex(node);
    if (!found.get(hash)?.push(node)) found.set(hash, [node]);
  }
  return found;
}

/** A hash only finds the candidates. They are compared in full, so a false entry cannot change a model. */
export function mergeIfAlike(
  graph: InstanceGraph,
  kept: number,
  copy: number,
  replaced: Map<number, number>,
): void {
  const merged: number[] = [];
  const pairs = [kept, copy];
  while (pairs.length > 0) {
    const [b, a] = [
      finalReplacement(replaced, pairs.pop() as number),
      finalReplacement(replaced, pairs.pop() as number),
    ];
    if (a === b) continue;
    if (graph.types[a] !== graph.types[b] || (graph.isInstance(a) && graph.textOf(a) !== graph.textOf(b))) {
      for (const node of merged) replaced.delete(node);
      return;
    }
    // The higher node is replaced by the lower, so that replacements never form a loop.
    replaced.set(Math.max(a, b), Math.min(a, b));
    merged.push(Math.max(a, b));
    const theirs = graph.linksOf(b);
    for (const [at, used] of graph.linksOf(a).entries()) pairs.push(used, theirs[at] as number);
  }
}
