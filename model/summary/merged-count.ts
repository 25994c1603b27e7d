/** Works out from outlines what `mergeCopies` and `joinLists` would make one, without loading the model. */
import { InstanceGraph } from '../graph/graph.ts';
import { mergeIfAlike } from '../resolve/shared-copies.ts';
import type { Copies, ListFacts, Outline } from './facts.ts';
import type { Sharing } from './sharing.ts';

export interface Merging {
  /** How many instances give way to others. */
  count: number;
  /** For each thing that is made of several, the files that have a share of it. */
  bonds: string[][];
}

/** Gives undefined if the outlines cannot tell. */
export function mergedCopies(sharing: Sharing, outlines: Map<string, Outline>): Merging | undefined {
  const graph = new InstanceGraph();
  const [roots, holders, lacking] = [
    new Map<number, number[]>(),
    new Map<number, string[]>(),
    new Map<number, number>(),
  ];
  // Most fragments have the very same copies, and those all merge. So one of each kind is enough for the graph.
  const kinds = new Set<string>();
  let written = 0;
  const add = ({ nodes }: Copies, first = graph.size): number => {
    for (const [type, text, links] of nodes)
      graph.add(
        graph.typeNumber(type),
        text,
        links.map((used) => used + first),
      );
    return first;
  };
  for (const [file, { copies, imports }] of outlines) {
    const entries = sharing.copiesIn(file).map(({ entry }) => entry);
    const kind = JSON.stringify([entries, copies]);
    const first = kinds.has(kind) ? undefined : add(copies);
    kinds.add(kind);
    written += copies.nodes.length;
    for (const [at, entry] of entries.entries()) {
      const root = copies.roots[at] as number;
      if (root < 0) lacking.set(entry, (lacking.get(entry) ?? 0) + Number(imports.length > 0));
      else if (!holders.get(entry)?.push(file)) holders.set(entry, [file]);
      if (root >= 0 && first !== undefined && !roots.get(entry)?.push(first + root))
        roots.set(entry, [first + root]);
    }
  }
  // A copy that uses an import has another hash in its fragment alone, and is then found in none.
  for (const [entry, count] of lacking) if (count > 1 && !holders.has(entry)) return undefined;
  const replaced = new Map<number, number>();
  for (const [kept, ...others] of roots.values())
    for (const copy of others) mergeIfAlike(graph, kept as number, copy, replaced);
  return { count: written - (graph.size - replaced.size), bonds: [...holders.values()] };
}

interface Piece extends ListFacts {
  file: string;
}

/** Gives undefined if the outlines cannot tell. */
export function joinedLists(sharing: Sharing, outlines: Map<string, Outline>): Merging | undefined {
  const byFile = new Map(
    [...outlines].map(([file, { lists }]) => [file, lists.map((list): Piece => ({ ...list, file }))]),
  );
  const free = new Set([...byFile.values()].flat());
  const withId = Map.groupBy(
    [...free].filter(({ hasGlobalId }) => hasGlobalId),
    ({ key }) => key,
  );
  const named = sharing.lists.map((shares) =>
    shares.flatMap(({ file, number }) => byFile.get(file)?.find((each) => each.number === number) ?? []),
  );
  const merging: Merging = { count: 0, bonds: [] };
  for (const pieces of [...named, ...withId.values()]) {
    const first = pieces.find((piece) => free.has(piece));
    if (!first) continue;
    const joined = [...pieces, ...(withId.get(first.key) ?? [])].filter(
      (piece) => piece.key === first.key && piece.others === first.others && free.delete(piece),
    );
    if (joined.length < 2) continue;
    if (joined.some(({ isEmpty }) => isEmpty)) return undefined;
    merging.count += joined.length - 1;
    merging.bonds.push(joined.map(({ file }) => file));
  }
  return merging;
}
