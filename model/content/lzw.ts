/** Expands what the Unix program `compress` writes, which is the format of `.Z` files. */
import type { Content } from './content.ts';
import { damagedData } from './expansion.ts';

const HEADER_BYTES = 3;
const FIRST_WIDTH = 9;
const WIDEST = 16;
/** Where the header allows it, this code empties the table. Lower codes are single bytes. */
const CLEAR = 256;
/** Codes are stored in groups of this many. The rest of a group is padding where their width changes. */
const GROUP = 8;
/** No code stands for more bytes than the table has entries, so a chunk that is half full has room for one more. */
const CHUNK_BYTES = 2 * 2 ** WIDEST;

/** The format has neither a length nor a checksum, so only the reader of the result can tell that it is cut off. */
export async function* expandLzw(content: Content): AsyncIterable<Buffer> {
  const flags = (await content.read(0, HEADER_BYTES))[2] ?? 0;
  const [widest, mayClear] = [flags & 0x1f, flags >= 0x80];
  if (widest < FIRST_WIDTH || widest > WIDEST) throw damagedData(`codes of ${widest} bits`);
  const table = new CodeTable(2 ** widest, mayClear ? CLEAR + 1 : CLEAR);
  let [width, codesAtWidth, bits, bitCount] = [FIRST_WIDTH, 0, 0, 0];
  let paddingBytes = 0;
  for await (const chunk of content.chunks(HEADER_BYTES))
    for (const byte of chunk) {
      if (paddingBytes > 0) {
        paddingBytes--;
        continue;
      }
      bits |= byte << bitCount;
      bitCount += 8;
      if (bitCount < width) continue;
      const code = bits & ((1 << width) - 1);
      bits >>= width;
      bitCount -= width;
      codesAtWidth++;
      const clears = mayClear && code === CLEAR;
      if (clears) table.clear();
      else table.expand(code);
      if (clears || (width < widest && table.size >= 1 << width)) {
        const unusedCodes = (GROUP - (codesAtWidth % GROUP)) % GROUP;
        paddingBytes = (unusedCodes * width - bitCount) / 8;
        [width, codesAtWidth, bits, bitCount] = [clears ? FIRST_WIDTH : width + 1, 0, 0, 0];
      }
      if (table.written >= CHUNK_BYTES / 2) yield table.takeOutput();
    }
  yield table.takeOutput();
}

/** Each code above the single bytes stands for the bytes of an earlier code and one more. */
class CodeTable {
  size: number;
  written = 0;
  readonly #firstFree: number;
  readonly #prefixes: Uint16Array;
  readonly #lastBytes: Uint8Array;
  readonly #lengths: Uint32Array;
  #output = Buffer.allocUnsafe(CHUNK_BYTES);
  #previous = -1;
  #previousFirstByte = 0;

  constructor(capacity: number, firstFree: number) {
    this.size = firstFree;
    this.#firstFree = firstFree;
    this.#prefixes = new Uint16Array(capacity);
    this.#lastBytes = Uint8Array.from({ length: capacity }, (_, code) => code);
    this.#lengths = new Uint32Array(capacity).fill(1);
  }

  clear(): void {
    this.size = this.#firstFree;
    this.#previous = -1;
  }

  expand(code: number): void {
    const added = this.#previous >= 0 && this.size < this.#lengths.length ? this.size++ : -1;
    if (code >= this.size) throw damagedData(`the unknown code ${code}`);
    if (added >= 0) {
      this.#prefixes[added] = this.#previous;
      this.#lengths[added] = (this.#lengths[this.#previous] as number) + 1;
      // The new entry ends with this code's first byte. If the code is that very entry, this is the byte.
      this.#lastBytes[added] = this.#previousFirstByte;
    }
    const start = this.written;
    this.written += this.#lengths[code] as number;
    for (let at = this.written - 1, step = code; at >= start; at--, step = this.#prefixes[step] as number)
      this.#output[at] = this.#lastBytes[step] as number;
    this.#previous = code;
    this.#previousFirstByte = this.#output[start] as number;
    if (added >= 0) this.#lastBytes[added] = this.#previousFirstByte;
  }

  takeOutput(): Buffer {
    const output = this.#output.subarray(0, this.written);
    this.#output = Buffer.allocUnsafe(CHUNK_BYTES);
    this.written = 0;
    return output;
  }
}
