/** The type of a row that holds a name's place without an instance: an import, or a damaged statement. */
export const NO_TYPE = 0;

/** Numbers of up to 15 digits are exact in a double. */
export const LONGEST_NUMBER = 15;

export const ROW_BYTES = 24;

interface Buckets {
  heads: Int32Array;
  bits: number;
  seed: number;
}

/**
 * Rows of the instance index in one flat buffer. Each is six 32-bit words:
 *
 *     0-1  key, a double: the instance number, or a negative number that stands for any other name
 *     2    the low 32 bits of the statement's offset
 *     3    its length
 *     4    the type number, above the 8 high bits of the offset
 *     5    the next row in the same hash bucket, plus one; 0 ends the chain
 */
export class IndexRows {
  readonly buffer: ArrayBuffer;
  readonly capacity: number;
  private readonly doubles: Float64Array;
  private readonly words: Uint32Array;

  constructor(buffer: ArrayBuffer, capacity = buffer.byteLength / ROW_BYTES) {
    this.buffer = buffer;
    this.capacity = capacity;
    this.doubles = new Float64Array(buffer, 0, capacity * 3);
    this.words = new Uint32Array(buffer, 0, capacity * 6);
  }

  set(row: number, key: number, start: number, length: number, type: number): void {
    const { words } = this;
    this.doubles[row * 3] = key;
    words[row * 6 + 2] = start;
    words[row * 6 + 3] = length;
    words[row * 6 + 4] = (type << 8) | (start / 2 ** 32);
  }

  /** The earliest row with this key in the chain that starts at `head`, or -1. */
  find(key: number, head: number): number {
    const { doubles, words } = this;
    let found = -1;
    for (let next = head; next > 0; next = (words[next * 6 - 1] as number) | 0) {
      if (doubles[next * 3 - 3] === key) found = next - 1;
    }
    return found;
  }

  /**
   * Chains and counts rows up to `end` or the first whose key is there already, and gives where it
   * stopped. It is the reader's one hot loop in JavaScript, and is kept small so that it compiles soon.
   */
  link(first: number, end: number, table: Buckets & { typeCounts: number[] }): number {
    const { doubles, words } = this;
    const { heads, bits, seed, typeCounts } = table;
    let row = first;
    for (; row < end; row++) {
      const key = doubles[row * 3] as number;
      const bucket = bucketOf(key, bits, seed);
      words[row * 6 + 5] = heads[bucket] as number;
      // From the row itself, so that the first collision meets code that has run and stays compiled.
      if (this.find(key, row + 1) !== row) break;
      heads[bucket] = row + 1;
      (typeCounts[(words[row * 6 + 4] as number) >>> 8] as number)++;
    }
    return row;
  }

  key(row: number): number {
    return this.doubles[row * 3] as number;
  }

  start(row: number): number {
    return ((this.words[row * 6 + 4] as number) & 0xff) * 2 ** 32 + (this.words[row * 6 + 2] as number);
  }

  end(row: number): number {
    return this.start(row) + (this.words[row * 6 + 3] as number);
  }

  type(row: number): number {
    return (this.words[row * 6 + 4] as number) >>> 8;
  }

  clearType(row: number): void {
    this.words[row * 6 + 4] = (this.words[row * 6 + 4] as number) & 0xff;
  }

  /** The next row in the same bucket of the hash table, or -1. */
  next(row: number): number {
    return ((this.words[row * 6 + 5] as number) | 0) - 1;
  }
}

/**
 * Consecutive numbers fall into consecutive buckets, which keeps the usual file in the cache. The bits
 * above the table's size shift that run by a seeded amount, so no file can be built to collide.
 */
export function bucketOf(key: number, bits: number, seed: number): number {
  const low = key | 0;
  const above = (low >>> bits) ^ (low === key ? 0 : Math.imul(key / 2 ** 32, seed));
  return (low + (Math.imul(above, seed) >>> (32 - bits))) & ((1 << bits) - 1);
}

/** The key of a name that is a number short enough to be its own. `#` and `@` share one number space. */
export function numberKey(id: string): number | undefined {
  return id.length <= LONGEST_NUMBER + 1 && /^.\d+$/.test(id) ? Number(id.slice(1)) : undefined;
}
