/**
 * The fast path through a DATA section. It checks every token of a conforming instance and
 * indexes it without allocating. It reports nothing: at anything unusual it declines, and the careful
 * reader in `grammar.ts` takes that one statement. So it may accept only what that reader would accept
 * without a remark, which a property test checks.
 *
 * The window ends in a zero byte, which no rule admits, so no loop tests for the end.
 */
import { byteClass } from './cursor.ts';
import type { ForwardUses } from './forward-uses.ts';
import { LONGEST_NUMBER } from './index-rows.ts';
import type { InstanceIndex } from './instance-index.ts';
import * as table from './skim-table.ts';
import { MAX_STRING_BYTES } from './strings.ts';

// Copied, because the optimiser folds a module's own constants and not its imports.
const {
  TRANSITIONS,
  FIRST_ACTION,
  OPEN_LIST,
  OPEN_TYPED,
  CLOSE,
  NAME,
  LIST_FIRST,
  LIST_AFTER,
  TYPED_FIRST,
  TYPED_AFTER,
} = table;
const DECLINED = -1;

const SPACE = byteClass(/[ \t\r\n]/);
const DIGIT = byteClass(/\d/);
const CAPITAL = byteClass(/[A-Z_]/);
const WORD = byteClass(/[A-Z0-9_]/);

const QUOTE = 0x27;
const OPEN = 0x28;
const HASH = 0x23;
const TYPE_SLOTS = 4096;

function skip(bytes: Buffer, from: number, admitted: Uint8Array): number {
  let at = from;
  while (admitted[bytes[at] as number] === 1) at++;
  return at;
}

export class Skimmer {
  readonly #index: InstanceIndex;
  readonly #uses: ForwardUses;
  readonly #deepest: number;
  /** A cache from a keyword's hash to its type number. A hit is compared byte for byte. */
  readonly #recentTypes = new Int32Array(TYPE_SLOTS);
  /** The type number of the record read last. */
  #recordType = 0;

  constructor(index: InstanceIndex, uses: ForwardUses, nesting: number) {
    this.#index = index;
    this.#uses = uses;
    this.#deepest = Math.min(nesting, 28);
  }

  /** Indexes instances from `from` on, and gives the position of the first thing that it declined. */
  instances(bytes: Buffer, from: number, base: number): number {
    for (let at = from; ; ) {
      const start = skip(bytes, at, SPACE);
      const noted = this.#uses.length;
      at = this.#instance(bytes, start, base);
      if (at === DECLINED) {
        this.#uses.length = noted;
        return start;
      }
    }
  }

  #instance(bytes: Buffer, start: number, base: number): number {
    if (bytes[start] !== HASH) return DECLINED;
    let at = start + 1;
    let key = 0;
    while (DIGIT[bytes[at] as number] === 1) key = key * 10 + (bytes[at++] as number) - 0x30;
    if (key === 0 || at - start - 1 > LONGEST_NUMBER || this.#index.find(key) >= 0) return DECLINED;
    at = skip(bytes, at, SPACE);
    if (bytes[at] !== 0x3d) return DECLINED;

    at = skip(bytes, at + 1, SPACE);
    at = bytes[at] === OPEN ? this.#complexRecord(bytes, at, base) : this.#simpleRecord(bytes, at, base);
    if (at === DECLINED || bytes[at] !== 0x3b) return DECLINED;
    this.#index.add(key, base + start, at + 1 - start, this.#recordType);
    return at + 1;
  }

  #simpleRecord(bytes: Buffer, start: number, base: number): number {
    if (CAPITAL[bytes[start] as number] !== 1) return DECLINED;
    const end = skip(bytes, start, WORD);
    const next = this.#parameters(bytes, skip(bytes, end, SPACE), base);
    if (next !== DECLINED) this.#recordType = this.#type(bytes, start, end);
    return next;
  }

  #complexRecord(bytes: Buffer, start: number, base: number): number {
    let name = '';
    let at = skip(bytes, start + 1, SPACE);
    do {
      at = this.#simpleRecord(bytes, at, base);
      if (at === DECLINED) return DECLINED;
      name += (name && '+') + this.#index.typeNames[this.#recordType];
    } while (bytes[at] !== 0x29);
    this.#recordType = this.#index.typeNumber(name);
    return skip(bytes, at + 1, SPACE);
  }

  #type(bytes: Buffer, start: number, end: number): number {
    // The length and three letters tell most keywords apart, and a clash only costs a look-up by name.
    const letters = ((bytes[end - 1] as number) * 37 + (bytes[(start + end) >> 1] as number)) * 37;
    const slot = ((letters + (bytes[end - 2] as number)) * 37 + end - start) & (TYPE_SLOTS - 1);
    let type = this.#recentTypes[slot] as number;
    const name = this.#index.typeNames[type] as string;
    let same = name.length === end - start;
    for (let at = start; same && at < end; at++) same = name.charCodeAt(at - start) === bytes[at];
    if (!same) {
      type = this.#index.typeNumber(bytes.toString('latin1', start, end));
      this.#recentTypes[slot] = type;
    }
    return type;
  }

  /** Gives the position of the first token after the parameter list. */
  #parameters(bytes: Buffer, from: number, base: number): number {
    if (bytes[from] !== OPEN) return DECLINED;
    let at = from + 1;
    let state = LIST_FIRST;
    // A stack of one bit per open parenthesis, set for a typed parameter, above a 1 that marks its bottom.
    let levels = 0b10;
    for (;;) {
      at = runToAction(bytes, at, state);
      if (action === NAME) {
        const start = at - 1;
        let key = 0;
        while (DIGIT[bytes[at] as number] === 1) key = key * 10 + (bytes[at++] as number) - 0x30;
        if (key === 0 || at - start - 1 > LONGEST_NUMBER) return DECLINED;
        this.#uses.note(key, base + start);
      } else if (action === CLOSE) {
        levels >>= 1;
        if (levels === 1) break;
      } else if ((action === OPEN_LIST || action === OPEN_TYPED) && levels >> this.#deepest === 0) {
        levels = (levels << 1) | (action - OPEN_LIST);
        state = levels & 1 ? TYPED_FIRST : LIST_FIRST;
        continue;
      } else {
        return DECLINED;
      }
      state = levels & 1 ? TYPED_AFTER : LIST_AFTER;
    }
    return at - from > MAX_STRING_BYTES && hasLongString(bytes.subarray(from, at))
      ? DECLINED
      : skip(bytes, at, SPACE);
  }
}

/** The action at which `runToAction` stopped. Returning it with the position would allocate. */
let action = 0;

function runToAction(bytes: Buffer, from: number, firstState: number): number {
  const transitions = TRANSITIONS;
  let at = from;
  let state = firstState;
  while (state < FIRST_ACTION) state = transitions[(state << 8) | (bytes[at++] as number)] as number;
  action = state;
  return at;
}

/** For parameters that the table has accepted, in which quotes therefore pair up. */
function hasLongString(bytes: Buffer): boolean {
  for (let open = bytes.indexOf(QUOTE); open >= 0; ) {
    let close = bytes.indexOf(QUOTE, open + 1);
    while (bytes[close + 1] === QUOTE) close = bytes.indexOf(QUOTE, close + 2);
    if (close - open >= MAX_STRING_BYTES) return true;
    open = bytes.indexOf(QUOTE, close + 1);
  }
  return false;
}
