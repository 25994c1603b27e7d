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
import { MAX_STRING_BYTES } from './strings.ts';

const DECLINED = -1;

const SPACE = byteClass(/[ \t\r\n]/);
const DIGIT = byteClass(/\d/);
const CAPITAL = byteClass(/[A-Z_]/);
const WORD = byteClass(/[A-Z0-9_]/);
const PLAIN_TEXT = byteClass(/[ -&(-[\]-~\r\n]/);
const HEX = byteClass(/[0-9A-F]/);

const BACKSLASH = 0x5c;
const QUOTE = 0x27;
const OPEN = 0x28;
const CLOSE = 0x29;
const COMMA = 0x2c;
const PLUS = 0x2b;
const MINUS = 0x2d;
const POINT = 0x2e;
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
  /** One bit per level records whether it is a typed parameter. */
  readonly #deepest: number;
  /** A cache from a keyword's hash to its type number. A hit is compared byte for byte. */
  readonly #recentTypes = new Int32Array(TYPE_SLOTS);
  /** The type number of the record read last. */
  #recordType = 0;

  constructor(index: InstanceIndex, uses: ForwardUses, nesting: number) {
    this.#index = index;
    this.#uses = uses;
    this.#deepest = Math.min(nesting, 30);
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
    } while (bytes[at] !== CLOSE);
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
    let at = from;
    let depth = 0;
    let typedLevels = 0;
    for (;;) {
      const byte = bytes[at] as number;
      if (byte === HASH) {
        const start = at++;
        let key = 0;
        while (DIGIT[bytes[at] as number] === 1) key = key * 10 + (bytes[at++] as number) - 0x30;
        if (key === 0 || at - start - 1 > LONGEST_NUMBER) return DECLINED;
        this.#uses.note(key, base + start);
      } else if (byte === OPEN) {
        if (++depth > this.#deepest) return DECLINED;
        at = skip(bytes, at + 1, SPACE);
        if (bytes[at] !== CLOSE) continue;
        if (typedLevels & (1 << depth)) return DECLINED;
      } else if (CAPITAL[byte] === 1) {
        at = skip(bytes, skip(bytes, at, WORD), SPACE);
        if (bytes[at] !== OPEN) return DECLINED;
        typedLevels |= 1 << (depth + 1);
        continue;
      } else {
        at = literalEnd(bytes, at);
        if (at === DECLINED) return DECLINED;
      }

      at = skip(bytes, at, SPACE);
      while (bytes[at] === CLOSE) {
        typedLevels &= ~(1 << depth);
        at = skip(bytes, at + 1, SPACE);
        if (--depth === 0) return at;
      }
      if (bytes[at] !== COMMA || typedLevels & (1 << depth)) return DECLINED;
      at = skip(bytes, at + 1, SPACE);
    }
  }
}

function literalEnd(bytes: Buffer, start: number): number {
  const byte = bytes[start] as number;
  if (byte === 0x24 || byte === 0x2a) return start + 1;
  if (byte === QUOTE) return stringEnd(bytes, start);
  if (byte === POINT) {
    const at = skip(bytes, start + 1, WORD);
    return CAPITAL[bytes[start + 1] as number] === 1 && bytes[at] === POINT ? at + 1 : DECLINED;
  }
  let at = signedDigitsEnd(bytes, start);
  if (at === DECLINED || bytes[at] !== POINT) return at;
  at = skip(bytes, at + 1, DIGIT);
  return bytes[at] === 0x45 ? signedDigitsEnd(bytes, at + 1) : at;
}

function signedDigitsEnd(bytes: Buffer, start: number): number {
  const digits = bytes[start] === MINUS || bytes[start] === PLUS ? start + 1 : start;
  const end = skip(bytes, digits, DIGIT);
  return end > digits ? end : DECLINED;
}

function stringEnd(bytes: Buffer, start: number): number {
  for (let at = start + 1; at !== DECLINED; ) {
    at = skip(bytes, at, PLAIN_TEXT);
    if (bytes[at] !== QUOTE) at = directiveEnd(bytes, at);
    else if (bytes[at + 1] === QUOTE) at += 2;
    else return at - start < MAX_STRING_BYTES ? at + 1 : DECLINED;
  }
  return DECLINED;
}

/** Takes the common directives only, and no surrogates. */
function directiveEnd(bytes: Buffer, start: number): number {
  if (spells(bytes, start, '\\X2\\')) {
    const end = skip(bytes, start + 4, HEX);
    for (let at = start + 4; at < end; at += 4) if (bytes[at] === 0x44) return DECLINED;
    return (end - start) % 4 === 0 && spells(bytes, end, '\\X0\\') ? end + 4 : DECLINED;
  }
  if (spells(bytes, start, '\\X\\')) {
    return HEX[bytes[start + 3] as number] === 1 && HEX[bytes[start + 4] as number] === 1
      ? start + 5
      : DECLINED;
  }
  if (spells(bytes, start, '\\S\\')) {
    const character = bytes[start + 3] as number;
    return character >= 0x20 && PLAIN_TEXT[character] === 1 ? start + 4 : DECLINED;
  }
  return bytes[start] === BACKSLASH && bytes[start + 1] === BACKSLASH ? start + 2 : DECLINED;
}

function spells(bytes: Buffer, start: number, text: string): boolean {
  for (let at = 0; at < text.length; at++) if (bytes[start + at] !== text.charCodeAt(at)) return false;
  return true;
}
