import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { type Content, collect, memoryContent, rangedContent } from './content.ts';

const IN_MEMORY_BYTES = 16 * 2 ** 20;
/** Kept apart from the rest, since a file's kind is told by its first bytes. */
const HEAD_BYTES = 4096;
const append = promisify(fs.appendFile);
const readAt = promisify(fs.read);
const descriptors = new FinalizationRegistry<number>((descriptor) => fs.close(descriptor, () => {}));

/** Drains a stream into memory or, if it is large, into a temporary file that has no name. */
export async function spool(chunks: AsyncIterable<Buffer>, key?: string): Promise<Content> {
  let held: Buffer[] = [];
  let heldBytes = 0;
  let size = 0;
  let descriptor: number | undefined;
  try {
    for await (const chunk of chunks) {
      held.push(chunk);
      heldBytes += chunk.length;
      size += chunk.length;
      if (heldBytes < IN_MEMORY_BYTES) continue;
      descriptor ??= openNameless();
      await append(descriptor, Buffer.concat(held));
      held = [];
      heldBytes = 0;
    }
    if (descriptor === undefined) return memoryContent(Buffer.concat(held), key);
    await append(descriptor, Buffer.concat(held));
  } catch (error) {
    if (descriptor !== undefined) fs.closeSync(descriptor);
    throw error;
  }
  return descriptorContent(descriptor, size, key);
}

function openNameless(): number {
  const path = join(tmpdir(), `anchorage-${randomUUID()}`);
  const descriptor = fs.openSync(path, 'wx+', 0o600);
  fs.unlinkSync(path);
  return descriptor;
}

function descriptorContent(descriptor: number, size: number, key: string | undefined): Content {
  // The descriptor closes when nothing can reach `file` any more, reads in flight included.
  const file = { descriptor };
  descriptors.register(file, descriptor);
  return rangedContent(
    size,
    async (start, end) => {
      const bytes = Buffer.allocUnsafe(end - start);
      for (let at = 0; at < bytes.length; ) {
        const length = Math.min(bytes.length - at, 2 ** 30);
        const { bytesRead } = await readAt(file.descriptor, bytes, at, length, start + at);
        if (bytesRead === 0) throw new Error(`Temporary file ${file.descriptor} is shorter than written`);
        at += bytesRead;
      }
      return bytes;
    },
    key,
  );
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
