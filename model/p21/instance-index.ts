import { bucketOf, IndexRows, numberKey, ROW_BYTES } from './index-rows.ts';

const FIRST_BITS = 4;
/** Fewer than most exporters take, so that a reservation is seldom outgrown. */
const BYTES_PER_INSTANCE = 40;
const LARGEST_RESERVATION = 2 ** 26;

/** Where each instance is: one row per name, in file order, found through a chained hash table. */
export class InstanceIndex {
  rows = new IndexRows(new ArrayBuffer(ROW_BYTES << FIRST_BITS));
  count = 0;
  /** Per bucket, its first row plus one. */
  heads = new Int32Array(1 << FIRST_BITS);
  bits = FIRST_BITS;
  readonly seed = ((Math.random() * 2 ** 30) << 1) | 1;
  readonly typeNames: string[] = [''];
  /** Rows per type number. */
  readonly typeCounts: number[] = [0];
  /** The names that are not short numbers; the key of the first is -1. */
  readonly names: string[] = [];
  readonly #typeNumbers = new Map<string, number>();
  readonly #nameKeys = new Map<string, number>();

  /** Makes room for a file of this size. Pages that are never written are never resident. */
  reserveFor(fileBytes: number): void {
    const rows = Math.min(Math.ceil(fileBytes / BYTES_PER_INSTANCE), LARGEST_RESERVATION);
    if (rows > this.rows.capacity) this.#resize(rows);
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

  /** The row, or -1. */
  find(key: number): number {
    const { rows } = this;
    let row = (this.heads[bucketOf(key, this.bits, this.seed)] as number) - 1;
    while (row >= 0 && rows.key(row) !== key) row = rows.next(row);
    return row;
  }

  /** The keys of those `names` that have a row. */
  definedNames(): Map<string, number> {
    return new Map([...this.#nameKeys].filter(([, key]) => this.find(key) >= 0));
  }

  /** The key must be new. */
  add(key: number, start: number, length: number, type: number): void {
    if (this.count === this.rows.capacity) this.#resize(this.count * 2);
    this.rows.set(this.count, key, start, length, type);
    (this.typeCounts[type] as number)++;
    this.#link(this.count++, key);
  }

  /** Keeps the row's name, without an instance. */
  withdraw(row: number): void {
    (this.typeCounts[this.rows.type(row)] as number)--;
    this.rows.clearType(row);
  }

  #link(row: number, key: number): void {
    const bucket = bucketOf(key, this.bits, this.seed);
    this.rows.setNext(row, this.heads[bucket] as number);
    this.heads[bucket] = row + 1;
  }

  #resize(capacity: number): void {
    const buffer = new ArrayBuffer(capacity * ROW_BYTES);
    new Uint8Array(buffer).set(new Uint8Array(this.rows.buffer, 0, this.count * ROW_BYTES));
    this.rows = new IndexRows(buffer);
    this.bits = Math.floor(Math.log2(capacity));
    this.heads = new Int32Array(1 << this.bits);
    for (let row = 0; row < this.count; row++) this.#link(row, this.rows.key(row));
  }
}
