import { bucketOf, IndexRows, numberKey, ROW_BYTES } from './index-rows.ts';
import { PageWarmer } from './page-warmer.ts';

const FIRST_BITS = 1;
/** Fewer than most exporters take, so that a reservation is seldom outgrown. */
const BYTES_PER_INSTANCE = 40;
/** No instance is shorter than `#1=A();`. */
const FEWEST_BYTES = 7;
const LARGEST_RESERVATION = 2 ** 26;

/** Where each instance is: one row per name, in file order, found through a chained hash table. */
export class InstanceIndex {
  rows = new IndexRows(new ArrayBuffer(ROW_BYTES << FIRST_BITS));
  count = 0;
  /** The first row of each bucket, plus one, so that 0 means an empty bucket. */
  heads = new Int32Array(1 << FIRST_BITS);
  bits = FIRST_BITS;
  readonly seed = ((Math.random() * 2 ** 30) << 1) | 1;
  readonly typeNames: string[] = [''];
  /** The number of rows of each type, indexed by the type's number. */
  readonly typeCounts: number[] = [0];
  /** The names that are not short numbers; the key of the first is -1. */
  readonly names: string[] = [];
  /** Later definitions of a name that has a row already. */
  readonly repeats: { row: number; start: number; end: number }[] = [];
  readonly #typeNumbers = new Map<string, number>();
  readonly #nameKeys = new Map<string, number>();
  #warmer = new PageWarmer(this.rows.buffer);

  /** Makes room for a file of this size. Pages that are never written are never resident. */
  reserveFor(fileBytes: number): void {
    const rows = Math.min(Math.ceil(fileBytes / BYTES_PER_INSTANCE), LARGEST_RESERVATION);
    if (rows > this.rows.capacity) this.#resize(rows);
  }

  /** Awaiting this before each piece of a large file lets another core prepare the memory for its rows. */
  expect(textBytes: number): Promise<void> {
    return this.#warmer.keepAheadOf((this.count + Math.ceil(textBytes / FEWEST_BYTES)) * ROW_BYTES);
  }

  keyOf(id: string): number {
    let key = numberKey(id) ?? this.#nameKeys.get(id.slice(1));
    if (key === undefined) {
      key = -this.names.push(id.slice(1));
      this.#nameKeys.set(id.slice(1), key);
    }
    return key;
  }

  idOf(key: number): string {
    return `#${key < 0 ? this.names[-key - 1] : key}`;
  }

  typeNumber(name: string): number {
    let number = this.#typeNumbers.get(name);
    if (number === undefined) {
      number = this.typeNames.push(name) - 1;
      this.typeCounts.push(0);
      this.#typeNumbers.set(name, number);
    }
    return number;
  }

  /** Returns the row that has this key, or -1. */
  find(key: number): number {
    return this.rows.find(key, this.heads[bucketOf(key, this.bits, this.seed)] as number);
  }

  /** The keys of those `names` that have a row. */
  definedNames(): Map<string, number> {
    return new Map([...this.#nameKeys].filter(([, key]) => this.find(key) >= 0));
  }

  define(key: number, start: number, length: number, type: number): void {
    this.#makeRoom(1);
    this.rows.set(this.count, key, start, length, type);
    this.#enter(this.count + 1);
  }

  /** Takes rows that are laid out already. */
  defineAll(rows: Uint8Array): void {
    const added = rows.length / ROW_BYTES;
    this.#makeRoom(added);
    new Uint8Array(this.rows.buffer).set(rows, this.count * ROW_BYTES);
    this.#enter(this.count + added);
  }

  /** Removes a row's instance, and keeps its name defined. */
  withdraw(row: number): void {
    (this.typeCounts[this.rows.type(row)] as number)--;
    this.rows.clearType(row);
  }

  /** Links the rows from `count` to `end`, and moves those that repeat a name to `repeats`. */
  #enter(end: number): void {
    const { rows } = this;
    this.count = rows.link(this.count, end, this);
    for (let row = this.count; row < end; row++) {
      const [at, first] = [this.count, this.find(rows.key(row))];
      if (first >= 0) {
        this.repeats.push({ row: first, start: rows.start(row), end: rows.end(row) });
      } else {
        rows.set(at, rows.key(row), rows.start(row), rows.end(row) - rows.start(row), rows.type(row));
        this.count = rows.link(at, at + 1, this);
      }
    }
  }

  #makeRoom(added: number): void {
    // More rows than were expected move to a new buffer too, in which nothing is being warmed.
    if ((this.count + added) * ROW_BYTES > this.#warmer.writableBytes) this.#resize((this.count + added) * 2);
  }

  #resize(capacity: number): void {
    const buffer = new ArrayBuffer(capacity * ROW_BYTES);
    new Uint8Array(buffer).set(new Uint8Array(this.rows.buffer, 0, this.count * ROW_BYTES));
    this.rows = new IndexRows(buffer);
    this.#warmer = new PageWarmer(buffer);
    this.bits = Math.floor(Math.log2(capacity));
    // Written at once, since a page that is read first is mapped twice.
    this.heads = new Int32Array(1 << this.bits).fill(0);
    this.typeCounts.fill(0);
    this.rows.link(0, this.count, this);
  }
}
