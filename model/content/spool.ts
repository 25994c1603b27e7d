import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { pace } from '../pace.ts';
import { type Content, collect, memoryContent, rangedContent } from './content.ts';

const IN_MEMORY_BYTES = 16 * 2 ** 20;
/** Kept apart from the rest, since a file's kind is told by its first bytes. */
const HEAD_BYTES = 4096;
const append = promisify(fs.appendFile);
const readAt = promisify(fs.read);
const descriptors = new FinalizationRegistry<number>((descriptor) => fs.close(descriptor, () => {}));

/** Bytes in memory or, once they are many, in a temporary file that has no name. Appends must take turns. */
export class Spool {
  size = 0;
  /** The latest bytes, which are still in memory. They follow those in the temporary file. */
  #held: Buffer[] = [];
  #written = 0;
  #descriptor: number | undefined;

  async append(chunk: Buffer): Promise<void> {
    this.#held.push(chunk);
    this.size += chunk.length;
    if (this.size - this.#written < IN_MEMORY_BYTES) return;
    if (this.#descriptor === undefined) {
      this.#descriptor = openNameless();
      // It closes when nothing can reach the spool any more, reads in flight included.
      descriptors.register(this, this.#descriptor);
    }
    await append(this.#descriptor, await pacedConcat(this.#held));
    this.#held = [];
    this.#written = this.size;
  }

  /** Reads a range, which must lie within the bytes that have been appended so far. */
  async read(start: number, end: number): Promise<Buffer> {
    const bytes = Buffer.allocUnsafe(end - start);
    const inFile = Math.min(end, this.#written) - start;
    let position = this.#written;
    for (const chunk of this.#held) {
      if (position < end && position + chunk.length > start)
        chunk.copy(bytes, Math.max(position - start, 0), Math.max(start - position, 0));
      position += chunk.length;
    }
    for (let at = 0; at < inFile; ) {
      const { bytesRead } = await readAt(
        this.#descriptor as number,
        bytes,
        at,
        Math.min(inFile - at, 2 ** 30),
        start + at,
      );
      if (bytesRead === 0) throw new Error(`Temporary file ${this.#descriptor} is shorter than written`);
      at += bytesRead;
    }
    return bytes;
  }

  /** Returns the bytes as content. Call it only after the last append. */
  async content(key?: string): Promise<Content> {
    if (this.#descriptor === undefined) return memoryContent(await pacedConcat(this.#held), key);
    return rangedContent(this.size, (start, end) => this.read(start, end), key);
  }
}

export async function spool(
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  key?: string,
): Promise<Content> {
  const filling = new Spool();
  for await (const chunk of chunks) await filling.append(chunk);
  return filling.content(key);
}

/** Megabytes of memory are slow to touch for the first time. */
async function pacedConcat(chunks: Buffer[]): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(chunks.reduce((size, { length }) => size + length, 0));
  let filled = 0;
  for (const chunk of chunks) {
    filled += chunk.copy(bytes, filled);
    await pace();
  }
  return bytes;
}

function openNameless(): number {
  const path = join(tmpdir(), `anchorage-${randomUUID()}`);
  const descriptor = fs.openSync(path, 'wx+', 0o600);
  fs.unlinkSync(path);
  return descriptor;
}

/**
 * Content that can only be produced from its start, such as a decompressed file. Reading from the
 * start streams it anew; the first read further in spools it.
 */
export function streamedContent(
  produce: () => AsyncIterable<Buffer>,
  identity: Pick<Content, 'key' | 'size'>,
): Content {
  let spooled: Promise<Content> | undefined;
  let head: Promise<Buffer> | undefined;
  const whole = (): Promise<Content> => {
    spooled ??= spool(produce());
    return spooled;
  };
  return {
    ...identity,
    async *chunks(start = 0, end = Infinity) {
      yield* spooled ? (await spooled).chunks(start, end) : within(produce(), start, end);
    },
    async read(start, end) {
      if (!spooled && end <= HEAD_BYTES) {
        head ??= collect(within(produce(), 0, HEAD_BYTES));
        return (await head).subarray(start, end);
      }
      return (await whole()).read(start, end);
    },
  };
}

async function* within(chunks: AsyncIterable<Buffer>, start: number, end: number): AsyncIterable<Buffer> {
  let position = 0;
  for await (const chunk of chunks) {
    const part = chunk.subarray(Math.max(start - position, 0), Math.min(end - position, chunk.length));
    if (part.length > 0) yield part;
    position += chunk.length;
    if (position >= end) return;
  }
}
