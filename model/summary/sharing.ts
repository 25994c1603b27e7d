/** What a master's header says of each fragment, by the fragment. */
import { inTwos, JOINED } from '../resolve/joined-lists.ts';
import { copiesIn, SHARED } from '../resolve/shared-copies.ts';
import { type Bonds, bondsOf, MASTER } from './bonds.ts';
import type { MasterSummary } from './master.ts';

/** One fragment's part in a `!SHARED` or `!JOINED` entry. */
export interface Share {
  file: string;
  /** The rank of its copy, or the instance number of its piece. */
  number: number;
}

export interface Sharing {
  /** The place of each listed file in the master's list. */
  places: Map<string, number>;
  /** The entries in the master's order. One about a list has no hash. */
  entries: { hash: string | undefined; shares: Share[] }[];
  /** The bonds that the entries state, whether they still hold or not. */
  bonds: Bonds;
  /** The places in `entries` that name a file, and in each the places of its shares. */
  sharesOf(file: string): [entry: number, share: number][];
}

const known = new WeakMap<MasterSummary, Sharing>();

export function sharingOf(summary: MasterSummary): Sharing {
  const sharing = known.get(summary) ?? read(summary);
  known.set(summary, sharing);
  return sharing;
}

/** The hash and the rank of each copy that the master says a file has. */
export function copiesClaimedIn(
  { entries, sharesOf }: Sharing,
  file: string,
): { entry: number; hash: string; rank: number }[] {
  return sharesOf(file).flatMap(([entry, share]) => {
    const { hash, shares } = entries[entry] as Sharing['entries'][number];
    return hash === undefined ? [] : { entry, hash, rank: (shares[share] as Share).number };
  });
}

function read({ files, sharing }: MasterSummary): Sharing {
  const places = new Map(files.map((file, place) => [file, place]));
  const entries = sharing.map(({ type, parameters: [first, second] }) => {
    const named =
      type === JOINED ? inTwos(first) : copiesIn(second).map(({ address, rank }) => [address, rank] as const);
    const shares = named.map(([address, number]) => ({ file: String(address) || MASTER, number }));
    return {
      hash: type === SHARED ? String(first) : undefined,
      shares: shares.filter(({ file }) => file === MASTER || places.has(file)),
    };
  });
  const byFile = new Map<string, [number, number][]>();
  for (const [entry, { shares }] of entries.entries())
    for (const [share, { file }] of shares.entries())
      if (!byFile.get(file)?.push([entry, share])) byFile.set(file, [[entry, share]]);
  let bonds: Bonds | undefined;
  return {
    places,
    entries,
    get bonds() {
      bonds ??= bondsOf(
        entries.map(({ shares }) => shares.map(({ file }) => file)),
        places,
      );
      return bonds;
    },
    sharesOf: (file) => byFile.get(file) ?? [],
  };
}
