import { isDeepStrictEqual } from 'node:util';

export type Versions<Thing> = Record<'base' | 'ours' | 'theirs', Thing>;

/** The version of the side that has changed a thing. Where both have, differently, `settle` says which. */
export function pick<Thing>({ base, ours, theirs }: Versions<Thing>, settle: () => Thing): Thing {
  if (isDeepStrictEqual(base, theirs) || isDeepStrictEqual(ours, theirs)) return ours;
  return isDeepStrictEqual(base, ours) ? theirs : settle();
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
