/** Three-way merges of things that are taken whole, such as files and tags. */
import { isDeepStrictEqual } from 'node:util';
import type { Draft, Party } from './draft.ts';

export type Versions<Thing> = Record<'base' | 'ours' | 'theirs', Thing>;

/** The version of the side that has changed a thing. Where both have, differently, `settle` says which. */
export function pick<Thing>({ base, ours, theirs }: Versions<Thing>, settle: () => Thing): Thing {
  if (isDeepStrictEqual(base, theirs) || isDeepStrictEqual(ours, theirs)) return ours;
  return isDeepStrictEqual(base, ours) ? theirs : settle();
}

/** As `pick`, where two changes are a conflict. `show` gives a version's value for that. */
export function pickOrSettle<Thing>(
  draft: Draft,
  party: Party,
  what: string,
  versions: Versions<Thing | undefined>,
  show: (version: Thing) => string | null = () => 'changed',
): Thing | undefined {
  const shown = (version: Thing | undefined): string | null =>
    version === undefined ? 'removed' : show(version);
  return pick(
    versions,
    () =>
      versions[draft.settle(party, what, draft.ours, [shown(versions.ours), shown(versions.theirs)]).name],
  );
}

export function mapVersions<From, To>(
  { base, ours, theirs }: Versions<From>,
  change: (version: From) => To,
): Versions<To> {
  return { base: change(base), ours: change(ours), theirs: change(theirs) };
}

/** Merges lists entry by entry, in the order of ours. `mergeOne` gives undefined for an entry that is to go. */
export function mergeEntries<Entry>(
  lists: Versions<Entry[]>,
  keyOf: (entry: Entry) => string,
  mergeOne: (versions: Versions<Entry | undefined>, key: string) => Entry | undefined,
): Entry[] {
  const byKey = mapVersions(lists, (list) => new Map(list.map((entry) => [keyOf(entry), entry])));
  return [...new Set([...byKey.ours.keys(), ...byKey.theirs.keys()])].flatMap(
    (key) =>
      mergeOne(
        mapVersions(byKey, (entries) => entries.get(key)),
        key,
      ) ?? [],
  );
}
