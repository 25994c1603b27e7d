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

/** The numbers of a row. `EARLIER` is the start of the same file's row before it, or -1. */
const [ENTRY, PLACE, NUMBER, EARLIER, ROW] = [0, 1, 2, 3, 4];

/** A model may have millions of shares, so they are kept as rows of numbers. `last` has each file's last row. */
interface ShareTable {
  rows: Float64Array;
  last: Int32Array;
}

/** Each part is worked out when it is first asked for. */
export class Sharing {
  /** The place of each listed file in the master's list. */
  readonly places = new Map<string, number>();
  readonly #masterPlace: number;
  readonly #entities: Entity[];
  #entries: Share[][] | undefined;
  #table: ShareTable | undefined;
  #bonds: Bonds | undefined;

  constructor({ files, sharing }: MasterSummary) {
    for (const [place, file] of files.entries()) this.places.set(file, place);
    this.#masterPlace = files.length;
    this.#entities = sharing;
  }

  /** The shares of each entry. This takes far more memory than the other parts. */
  get entries(): Share[][] {
    this.#entries ??= this.#entities.map((_, entry) => [...this.#sharesIn(entry)]);
    return this.#entries;
  }

  /** For each entry about a list, the shares that are its pieces. */
  get lists(): Share[][] {
    return this.#entities.flatMap(({ type }, entry) => (type === JOINED ? [[...this.#sharesIn(entry)]] : []));
  }

  /** The bonds that the entries state, whether they still hold or not. */
  get bonds(): Bonds {
    this.#bonds ??= bondsOf(
      this.#entities.map((_, entry) => Array.from(this.#sharesIn(entry), ({ file }) => file)),
      this.places,
    );
    return this.#bonds;
  }

  sharesOf(file: string): Share[] {
    this.#table ??= this.#tabulate();
    const [{ rows, last }, shares] = [this.#table, [] as Share[]];
    for (let row = last[this.#placeOf(file)] ?? -1; row >= 0; row = rows[row + EARLIER] as number) {
      const [entry = 0, place = 0, number = 0] = [ENTRY, PLACE, NUMBER].map((at) => rows[row + at]);
      shares.push({ file, entry, place, number, hash: this.#hashOf(entry) });
    }
    return shares.reverse();
  }

  /** The copies that the master says a file has. */
  copiesIn(file: string): Share[] {
    return this.sharesOf(file).filter(({ hash }) => hash !== undefined);
  }

  /** Gives -1 for a file that is not of the model. */
  #placeOf(file: string): number {
    return file === MASTER ? this.#masterPlace : (this.places.get(file) ?? -1);
  }

  #hashOf(entry: number): string | undefined {
    const { type, parameters } = this.#entities[entry] as Entity;
    return type === SHARED ? String(parameters[0]) : undefined;
  }

  *#sharesIn(entry: number): Generator<Share> {
    const [hash, [first, second]] = [this.#hashOf(entry), (this.#entities[entry] as Entity).parameters];
    const named =
      hash === undefined
        ? inTwos(first).values()
        : copiesIn(second)
            .values()
            .map(({ address, rank }) => [address, rank] as const);
    let place = 0;
    for (const [address, number] of named) {
      const share = { file: String(address) || MASTER, entry, place: place++, number, hash };
      if (this.#placeOf(share.file) >= 0) yield share;
    }
  }

  #tabulate(): ShareTable {
    const all = (): IteratorObject<Share> => this.#entities.keys().flatMap((entry) => this.#sharesIn(entry));
    const rows = new Float64Array(all().reduce((length) => length + ROW, 0));
    const last = new Int32Array(this.#masterPlace + 1).fill(-1);
    let row = 0;
    for (const { file, entry, place, number } of all()) {
      const at = this.#placeOf(file);
      rows.set([entry, place, number, last[at] as number], row);
      last[at] = row;
      row += ROW;
    }
    return { rows, last };
  }
}

const known = new WeakMap<MasterSummary, Sharing>();

export function sharingOf(summary: MasterSummary): Sharing {
  const sharing = known.get(summary) ?? new Sharing(summary);
  known.set(summary, sharing);
  return sharing;
}
