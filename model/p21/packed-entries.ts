/**
 * A long ANCHOR or REFERENCE section, kept as its text and a table. An entry takes about 32 bytes beside its text,
 * where its objects would take 500, and is decoded each time that it is asked for.
 */
import type { Content } from '../content/content.ts';
import { anchorKey, isUuid } from './anchor-names.ts';
import { type Entries, type Located, nameOf, type Trait } from './entries.ts';
import type { Span } from './layout.ts';
import { couldBeConstant } from './tokens.ts';
import { type Anchor, is, type Reference, type Value } from './value.ts';

/** The table's offsets have 32 bits. */
export const MOST_PACKED_BYTES = 2 ** 31;

/** The words of a row. `NEXT` is the next row whose key has the same hash, plus one; 0 ends that chain. */
const [START, END, KEY_HASH, NAME_HASH, TRAITS, NEXT, ROW] = [0, 1, 2, 3, 4, 5, 6];
const TRAIT_BITS: Record<Trait, number> = { uri: 1, uuid: 2, values: 4 };
/** Among the traits: the row is in a chain with others. */
const CHAINED = 8;

/** Plain data, which can be stored as it is. */
export interface PackedSection {
  /** Where `text` starts in the file. */
  start: number;
  text: Uint8Array;
  /** One row for each entry, in the order of the file. */
  rows: Uint32Array;
  /** An open hash table. A slot holds the first row of a chain, plus one. */
  slots: Uint32Array;
  seed: number;
}

/** Takes the entries of a section as the scanner meets them, and keeps only their rows. */
export class SectionPacker {
  count = 0;
  #rows = new Uint32Array(1024 * ROW);
  #start = 0;
  /** It is random, so that no file can be built to collide. */
  readonly #seed = (Math.random() * 2 ** 32) >>> 0;

  add(entry: Anchor | Reference, { start, end }: Span): void {
    if (this.count === 0) this.#start = start;
    const at = this.count++ * ROW;
    if (at === this.#rows.length) {
      const wider = new Uint32Array(at * 2);
      wider.set(this.#rows);
      this.#rows = wider;
    }
    const [rows, name] = [this.#rows, nameOf(entry)];
    const [hash, hasUuid] = [hashOf(name, this.#seed), isUuid(name)];
    rows[at + START] = start - this.#start;
    rows[at + END] = end - this.#start;
    rows[at + KEY_HASH] = hasUuid ? hashOf(anchorKey(name), this.#seed) : hash;
    rows[at + NAME_HASH] = hash;
    rows[at + TRAITS] = traitsOf(entry) | (hasUuid ? TRAIT_BITS.uuid : 0);
  }

  async finish(file: Content): Promise<PackedSection> {
    const [start, rows] = [this.#start, this.#rows.slice(0, this.count * ROW)];
    const text = await file.read(start, start + (rows.at(END - ROW) ?? 0));
    return { start, text, rows, slots: chain(rows), seed: this.#seed };
  }
}

export function bytesOf({ text, rows, slots }: PackedSection): number {
  return text.byteLength + rows.byteLength + slots.byteLength;
}

export class PackedEntries<Entry extends Anchor | Reference> implements Entries<Entry> {
  readonly length: number;
  readonly #section: PackedSection;
  readonly #text: Buffer;
  readonly #decode: (statement: Buffer) => Entry;

  constructor(section: PackedSection, decode: (statement: Buffer) => Entry) {
    const { text, rows } = section;
    this.length = rows.length / ROW;
    this.#section = section;
    this.#text = Buffer.from(text.buffer, text.byteOffset, text.length);
    this.#decode = decode;
  }

  named(name: string): Entry | undefined {
    for (const [, entry] of this.#withName(name)) return entry;
    return undefined;
  }

  alike(name: string): IteratorObject<Entry> {
    return this.#chainOf(name)
      .map((place) => this.#at(place).entry)
      .filter((entry) => anchorKey(nameOf(entry)) === anchorKey(name));
  }

  *from(first: number): Generator<Located<Entry>> {
    for (let place = first; place < this.length; place++) yield this.#at(place);
  }

  mayHave(trait: Trait): IteratorObject<Located<Entry>> {
    return this.#marked(TRAIT_BITS[trait]);
  }

  mayRepeat(): IteratorObject<Located<Entry>> {
    return this.#marked(CHAINED);
  }

  spanOf(place: number): Span {
    const { start } = this.#section;
    return { start: start + this.#word(place, START), end: start + this.#word(place, END) };
  }

  /** The same section without the entries of these names. */
  without(names: Set<string>): PackedSection {
    if (names.size === 0) return this.#section;
    const isGone = new Uint8Array(this.length);
    for (const name of names) for (const [place] of this.#withName(name)) isGone[place] = 1;
    const rows = this.#section.rows.filter((_, at) => isGone[Math.floor(at / ROW)] === 0);
    return { ...this.#section, rows, slots: chain(rows) };
  }

  #word(place: number, word: number): number {
    return this.#section.rows[place * ROW + word] as number;
  }

  #at(place: number): Located<Entry> {
    const [start, end] = [this.#word(place, START), this.#word(place, END)];
    return { entry: this.#decode(this.#text.subarray(start, end)), start: this.#section.start + start };
  }

  *#marked(bit: number): Generator<Located<Entry>> {
    const { rows } = this.#section;
    for (let place = nextMarked(rows, bit, 0); place >= 0; place = nextMarked(rows, bit, place + 1))
      yield this.#at(place);
  }

  *#chainOf(name: string): Generator<number> {
    const { rows, slots, seed } = this.#section;
    const first = slots[slotOf(hashOf(anchorKey(name), seed), rows, slots)] as number;
    for (let next = first; next > 0; next = this.#word(next - 1, NEXT)) yield next - 1;
  }

  *#withName(name: string): Iterable<[place: number, entry: Entry]> {
    const hash = hashOf(name, this.#section.seed);
    for (const place of this.#chainOf(name)) {
      const entry = this.#word(place, NAME_HASH) === hash && this.#at(place).entry;
      if (entry && nameOf(entry) === name) yield [place, entry];
    }
  }
}

/** The first row from a place on that has a bit among its traits, or -1. */
function nextMarked(rows: Uint32Array, bit: number, from: number): number {
  for (let at = from * ROW + TRAITS; at < rows.length; at += ROW)
    if ((rows[at] as number) & bit) return (at - TRAITS) / ROW;
  return -1;
}

/** Links the rows whose keys have the same hash, in their order, and gives the table of the first of each. */
function chain(rows: Uint32Array): Uint32Array {
  const count = rows.length / ROW;
  const slots = new Uint32Array(2 ** Math.ceil(Math.log2(1.5 * count + 1)));
  for (let place = count - 1; place >= 0; place--) {
    const slot = slotOf(rows[place * ROW + KEY_HASH] as number, rows, slots);
    const next = slots[slot] as number;
    rows[place * ROW + NEXT] = next;
    slots[slot] = place + 1;
    if (next > 0) for (const each of [place, next - 1]) (rows[each * ROW + TRAITS] as number) |= CHAINED;
  }
  return slots;
}

/** The slot that has the chain of this hash, or else the empty one where it would go. */
function slotOf(hash: number, rows: Uint32Array, slots: Uint32Array): number {
  for (let slot = hash & (slots.length - 1); ; slot = (slot + 1) & (slots.length - 1)) {
    const first = slots[slot] as number;
    if (first === 0 || rows[(first - 1) * ROW + KEY_HASH] === hash) return slot;
  }
}

function hashOf(name: string, seed: number): number {
  let hash = seed;
  for (let at = 0; at < name.length; at++) {
    hash = Math.imul(hash ^ name.charCodeAt(at), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
    hash ^= hash >>> 13;
  }
  return hash >>> 0;
}

function traitsOf(entry: Anchor | Reference): number {
  const isValueImport = 'id' in entry && entry.id.startsWith('@');
  return traitsIn(entry.item) | traitsIn(Object.values(entry.tags)) | (isValueImport ? TRAIT_BITS.values : 0);
}

function traitsIn(value: Value): number {
  if (Array.isArray(value)) return value.reduce<number>((traits, member) => traits | traitsIn(member), 0);
  if (is(value, 'type')) return traitsIn(value.value);
  if (is(value, 'uri')) return TRAIT_BITS.uri;
  return is(value, 'ref') && couldBeConstant(value.ref) ? TRAIT_BITS.values : 0;
}
