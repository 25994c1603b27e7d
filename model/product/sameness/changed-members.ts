/** Pairs the members of two collections that have changed, by what they still have in common. */
import { hashOfWords } from '../../graph/hash.ts';
import { Pairing } from '../pairing.ts';
import type { Versions } from './alignment.ts';
import type { Comparer } from './comparer.ts';

/** How much of what a member uses is looked at. */
const MOST_VISITS = 5000;
/** An instance that more members use says little about which is which. */
const MOST_USERS = 32;

/**
 * `identityOf` is negative for an instance that has no partner yet. A pair's third item says whether it is a
 * mere guess.
 */
export function matchChanged(
  { graph, noise, values }: Versions,
  { hashes, outlines }: Comparer,
  identityOf: (node: number) => number,
  olds: number[],
  news: number[],
): [old: number, now: number, isGuess: boolean][] {
  const footings = new Map<number, Set<number>>();
  /** The nearest paired instances below a node: a face's edges, or the wall that a property is about. */
  function footingOf(node: number): Set<number> {
    const known = footings.get(node);
    if (known) return known;
    const [found, met] = [new Set<number>(), new Set([node])];
    for (const user of met)
      for (const used of graph.linksOf(user)) {
        if (identityOf(used) >= 0) found.add(identityOf(used));
        else if (values[used] === 0 && met.size < MOST_VISITS) met.add(used);
      }
    footings.set(node, found);
    return found;
  }
  const footing = (node: number): string | undefined =>
    footingOf(node).size > 0 ? String([...footingOf(node)].sort((a, b) => a - b)) : undefined;
  const outsideSets = (node: number): number[] =>
    noise.groupsOf(node).flatMap(({ links, isSet }) => (isSet ? [] : links));
  const nameOf = (node: number): string => /'[^']+'/.exec(noise.textOf(node))?.[0] ?? '';
  const names = (node: number): string => [node, ...outsideSets(node)].map(nameOf).join('');
  const about = (node: number): string =>
    outsideSets(node)
      .map((used) => (identityOf(used) >= 0 ? identityOf(used) : hashes.hex(used)))
      .join();
  const rawId = (node: number): string | undefined =>
    /^\('[\w$]{22}',/.exec(graph.textOf(node).slice(0, 26))?.[0];

  const pairing = new Pairing(olds, news);
  const by = (keyOf: (node: number) => string | undefined): void =>
    void pairing.byUnique((node) => {
      const key = keyOf(node);
      return key === undefined ? key : `${graph.types[node]} ${key}`;
    });
  // A body that has only been renamed is known by its shell, whichever body has its name now.
  by((node) =>
    graph.is(node, /^MANIFOLD_SOLID_BREP$/)
      ? String(outsideSets(node).map((used) => hashes.hex(used)))
      : undefined,
  );
  by((node) => footing(node) && `${names(node)} ${footing(node)}`);
  by((node) =>
    noise.mayHaveSets(node) && outsideSets(node).length > 0 ? `${nameOf(node)} ${about(node)}` : undefined,
  );
  by(rawId);
  by((node) => nameOf(node) || undefined);
  const certain = new Set(pairing.pairs.keys());

  by(footing);
  const users = new Map<number, number[]>();
  for (const old of pairing.olds)
    for (const used of footingOf(old)) if (!users.get(used)?.push(old)) users.set(used, [old]);
  pairing.byBestScore(
    (now) =>
      [...footingOf(now)].flatMap((used) =>
        (users.get(used)?.length ?? 0) > MOST_USERS ? [] : (users.get(used) ?? []),
      ),
    (old, now) => {
      const shared = [...footingOf(now)].filter((used) => footingOf(old).has(used)).length;
      const share = shared / Math.max(footingOf(old).size, footingOf(now).size);
      return graph.types[old] === graph.types[now] ? share + Number(names(old) === names(now)) : 0;
    },
  );
  pairing.sort((a, b) => outlines.measure(a) - outlines.measure(b));
  pairing.inOrder((node) => String(hashOfWords(graph.types[node] as number, outlines.structure(node))), {
    equalCounts: true,
  });
  by(() => '');
  return [...pairing.pairs].map(([now, old]) => [old, now, !certain.has(now)]);
}
