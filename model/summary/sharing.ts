/** What a master's header says of each fragment, by the fragment. */
import type { Entity } from '../p21/value.ts';
import { inTwos, JOINED } from '../resolve/joined-lists.ts';
import { copiesIn, SHARED } from '../resolve/shared-copies.ts';
import { MASTER } from '../sources/source.ts';
import { type Bonds, bondsOf } from './bonds.ts';
import type { MasterSummary } from './master.ts';

/** One file's part in a `!SHARED` or `!JOINED` entry. */
export interface Share {
  file: string;
  /** The entry's place among those of the master, and the share's place in the entry. */
  entry: number;
  place: number;
  /** The rank of its copy, or the instance number of its piece. */
  number: number;
  /** That of the copy. A piece of a list has none. */
  hash: string | undefined;
}

/** Each part is worked out when it is first asked for. */
export class Sharing {
  /** The place of each listed file in the master's list. */
  readonly places: Map<string, number>;
  readonly #entities: Entity[];
  #entries: Share[][] | undefined;
  #byFile: Map<string, Share[]> | undefined;
  #bonds: Bonds | undefined;

  constructor({ files, sharing }: MasterSummary) {
    this.places = new Map(files.map((file, place) => [file, place]));
    this.#entities = sharing;
  }

  /** The shares of each entry. */
  get entries(): Share[][] {
    this.#entries ??= this.#entities.map(({ type, parameters: [first, second] }, entry) => {
      const named =
        type === JOINED
          ? inTwos(first)
          : copiesIn(second).map(({ address, rank }) => [address, rank] as const);
      const hash = type === SHARED ? String(first) : undefined;
      return named
        .map(([address, number], place) => ({ file: String(address) || MASTER, entry, place, number, hash }))
        .filter(({ file }) => file === MASTER || this.places.has(file));
    });
    return this.#entries;
  }

  /** The bonds that the entries state, whether they still hold or not. */
  get bonds(): Bonds {
    this.#bonds ??= bondsOf(
      this.entries.map((shares) => shares.map(({ file }) => file)),
      this.places,
    );
    return this.#bonds;
  }

  sharesOf(file: string): Share[] {
    this.#byFile ??= Map.groupBy(this.entries.flat(), (share) => share.file);
    return this.#byFile.get(file) ?? [];
  }

  /** The copies that the master says a file has. */
  copiesIn(file: string): Share[] {
    return this.sharesOf(file).filter(({ hash }) => hash !== undefined);
  }
}

const known = new WeakMap<MasterSummary, Sharing>();

export function sharingOf(summary: MasterSummary): Sharing {
  const sharing = known.get(summary) ?? new Sharing(summary);
  known.set(summary, sharing);
  return sharing;
}
