import type { Limits } from '../limits.ts';
import { error, excerptOf, type Fault, warning } from './diagnostics.ts';
import type { TextOptions } from './strings.ts';

export const END = -1;

/** Thrown when a statement runs past the bytes in hand. It is read again once there are more. */
export const NEEDS_MORE = Symbol('needs more bytes');

/** Thrown to abandon a statement. Not an `Error`: a damaged file may throw millions, and none needs a stack. */
export class Abandon {
  readonly fault: Fault;

  constructor(fault: Fault) {
    this.fault = fault;
  }
}

export function byteOf(character: string): number {
  return character.charCodeAt(0);
}

const FOUND_BYTES = 24;
const LF = 0x0a;
const CR = 0x0d;
const SLASH = byteOf('/');
const STAR = byteOf('*');

/** A position in a window of the file. Line breaks mean nothing anywhere, so `peek` hides them. */
export class Cursor {
  readonly limits: Limits;
  readonly text: TextOptions;
  bytes: Buffer = Buffer.alloc(0);
  position = 0;
  end = 0;
  /** The file offset of `bytes[0]`. */
  base = 0;
  /** Whether the file ends at `end`, so that no more bytes will come. */
  final = false;

  // What the current statement has shown. It counts only once the statement is complete.
  faults: Fault[] = [];
  /** Each `#` or `@` name that the current statement uses, with its file offset. */
  uses: [name: string, offset: number][] = [];
  /** Where the statement's latest string opened. That string is the likely cause when a quote is missing. */
  lastQuote = -1;
  /** Whether the statement holds `\S\'`, which some writers mean differently. See `readString`. */
  ambiguousQuote = false;
  lenientQuotes = false;
  /** The offset of the statement's first string in raw UTF-8, or -1. */
  utf8At = -1;
  sawLegacyText = false;

  constructor(limits: Limits, text: TextOptions) {
    this.limits = limits;
    this.text = text;
  }

  get offset(): number {
    return this.base + this.position;
  }

  beginStatement(position: number): void {
    this.position = position;
    this.faults = [];
    this.uses = [];
    this.lastQuote = -1;
    this.ambiguousQuote = false;
    this.utf8At = -1;
    this.sawLegacyText = false;
  }

  peek(): number {
    for (; this.position < this.end; this.position++) {
      const byte = this.bytes[this.position] as number;
      if (byte !== LF && byte !== CR) return byte;
    }
    if (this.final) return END;
    throw NEEDS_MORE;
  }

  /** Whether this character is among the bytes in hand that are still to be read. */
  holds(character: string): boolean {
    const found = this.bytes.indexOf(byteOf(character), this.position);
    return found >= 0 && found < this.end;
  }

  /** Consumes the bytes that a table of 256 flags admits. */
  takeWhile(admitted: Uint8Array): string {
    let text = '';
    while (admitted[this.peek()]) {
      const start = this.position;
      while (this.position < this.end && admitted[this.bytes[this.position] as number]) this.position++;
      text += this.bytes.toString('latin1', start, this.position);
    }
    return text;
  }

  /** Consumes `literal`, given in capitals, if it comes next in either case. */
  takeLiteral(literal: string): boolean {
    const start = this.position;
    for (let at = 0; at < literal.length; at++) {
      const byte = this.peek();
      if ((byte >= 0x61 && byte <= 0x7a ? byte - 32 : byte) !== literal.charCodeAt(at)) {
        this.position = start;
        return false;
      }
      this.position++;
    }
    return true;
  }

  /** Moves past spaces, comments and print directives, and gives the next token's first byte. */
  next(): number {
    for (;;) {
      const byte = this.peek();
      if (byte === 0x20 || byte === 0x09 || byte === 0x0c) this.position++;
      else if (byte === SLASH && this.takeLiteral('/*')) this.skipComment();
      else if (!(byte === 0x5c && (this.takeLiteral('\\N\\') || this.takeLiteral('\\F\\')))) return byte;
    }
  }

  /** Moves past the rest of a comment whose opening has been read. */
  skipComment(): void {
    const opening = this.offset - 2;
    for (;;) {
      const star = this.bytes.indexOf(STAR, this.position);
      this.position = star < 0 || star >= this.end ? this.end : star + 1;
      const byte = this.peek();
      if (byte === END) {
        this.fail(
          'truncated',
          'This comment never ends. Close it with */, or fetch the whole file.',
          opening,
        );
      }
      if (byte === SLASH) {
        this.position++;
        return;
      }
    }
  }

  /** Consumes the next token if it is this one character. */
  take(character: string): boolean {
    if (this.next() !== byteOf(character)) return false;
    this.position++;
    return true;
  }

  expect(character: string, expected = `"${character}"`): void {
    if (!this.take(character)) this.unexpected(expected);
  }

  unexpected(expected: string): never {
    if (this.peek() === END) {
      this.fail('truncated', `The file is cut off where ${expected} should follow. Export or copy it again.`);
    }
    if (this.position + FOUND_BYTES > this.end && !this.final) throw NEEDS_MORE;
    const found = excerptOf(
      this.bytes.subarray(this.position, Math.min(this.position + FOUND_BYTES, this.end)),
      FOUND_BYTES,
      this.text,
    );
    this.fail(
      'syntax',
      `Expected ${expected} but found "${found}". Correct the text here, or export the file again.`,
    );
  }

  fail(code: string, message: string, offset = this.offset): never {
    throw new Abandon(error(code, message, offset));
  }

  warn(code: string, message: string, offset: number): void {
    this.faults.push(warning(code, message, offset));
  }
}

/** A table for `takeWhile`, from a pattern that matches one character. */
export function byteClass(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => Number(pattern.test(String.fromCharCode(byte))));
}
