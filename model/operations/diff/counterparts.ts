/** Which of some differing instances are one thing before and after, so surely that their values may be shown side by side. */
import { parametersOf } from '../../graph/records.ts';
import { Pairing } from '../../product/pairing.ts';
import { NONE } from '../../product/sameness/alignment.ts';
import { type Comparer, FOLLOWED } from '../../product/sameness/comparer.ts';
import type { Sides, Statements } from './subjects.ts';

const STRING = /(?:'[^']*')+/g;

/** The first string of an instance that is not empty. */
export function nameOf({ versions: { noise } }: Sides, node: number): string {
  return (
    noise
      .textOf(node)
      .match(STRING)
      ?.find((text) => text !== "''") ?? ''
  );
}

export function counterparts(sides: Sides, comparer: Comparer, { olds, news }: Statements): Pairing<number> {
  const { graph, noise } = sides.versions;
  const { alignment } = sides;
  const linksOf = (node: number): number[] => noise.groupsOf(node).flatMap(({ links }) => links);
  const name = (node: number): string => nameOf(sides, node);
  const identity = (node: number): number | undefined => {
    // The lists that were separated for the report came after the alignment, and have no partners.
    const partner = alignment.partners[node] ?? NONE;
    const [now, old] = [Math.min(node, partner), Math.max(node, partner)];
    return partner !== NONE && (alignment.guessed[now] === 0 || alignment.comparer.same(old, now))
      ? now
      : undefined;
  };
  const content = (node: number): string =>
    String(
      linksOf(node)
        .map((used) =>
          comparer.stopAt(node, used) === FOLLOWED ? comparer.hashes.hex(used) : comparer.stopAt(node, used),
        )
        .sort(),
    );
  const subjects = (node: number): string =>
    String(
      linksOf(node)
        .flatMap((used) => identity(used) ?? [])
        .sort(),
    );

  const keys: ((node: number) => string | false)[] = [
    (node) => `${name(node)} ${content(node)}`,
    // Renamed, and otherwise as it was.
    (node) => `${content(node)} ${parametersOf(graph, node).slice(1)}`,
    (node) => subjects(node) !== '' && `${name(node)} ${subjects(node)}`,
    (node) => identity(node) !== undefined && `${name(node)} ${identity(node)}`,
    (node) => String([node, ...linksOf(node)].map(name)),
    name,
    // An IFC object whose GlobalId is new.
    (node) => identity(node) !== undefined && /^'[\w$]{22}'$/.test(name(node)) && String(identity(node)),
  ];
  const pairing = new Pairing(olds, news);
  for (const [at, keyOf] of keys.entries())
    pairing.byUnique(
      (node) => {
        const key = keyOf(node);
        return key === false ? undefined : `${graph.types[node]} ${key}`;
      },
      // The last two of many namesakes need not be one thing.
      { amongAll: keys[at] === name },
    );
  return pairing;
}
