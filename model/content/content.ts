import { createHash } from 'node:crypto';

/** Bytes that can be read in part or as a stream, wherever they are kept. */
export interface Content {
  /** Equal keys promise equal bytes, so what is derived from them may be cached under the key. */
  readonly key?: string | undefined;
  /** The size in bytes. It is unknown for content that has to be expanded or transcoded first. */
  readonly size?: number | undefined;
  /** The compressed size of content that arrived compressed. It bounds how far the content may expand. */
  readonly storedSize?: number | undefined;
  chunks(start?: number, end?: number): AsyncIterable<Buffer>;
  /** See `borrowChunks`. */
  lendChunks?(): AsyncIterable<Buffer>;
  /** For translated content, this gives the line of the original that one of its lines came from. */
  originOf?(line: number): { line: number; column: number; excerpt: string };
  /** Gives fewer bytes than asked only at the end of the content. */
  read(start: number, end: number): Promise<Buffer>;
}

/** Streams start small, so that reading an interface costs the same whatever follows it. */
export const FIRST_CHUNK_BYTES = 64 * 1024;
const CHUNK_BYTES = 1024 * 1024;

export function memoryContent(source: Uint8Array | string, key?: string): Content {
  const bytes =
    typeof source === 'string'
      ? Buffer.from(source)
      : Buffer.from(source.buffer, source.byteOffset, source.byteLength);
  return rangedContent(bytes.length, async (start, end) => bytes.subarray(start, end), key);
}

/** Content over anything that can read a range. `readRange` is only asked for bytes that exist. */
export function rangedContent(size: number, readRange: Content['read'], key?: string): Content {
  const read: Content['read'] = async (start, end) =>
    start < Math.min(end, size) ? readRange(start, Math.min(end, size)) : Buffer.alloc(0);
  const chunks: Content['chunks'] = (start = 0, end = size) =>
    chunksAhead(read, start, Math.min(end, size), CHUNK_BYTES);
  return { key, size, read, chunks };
}

/** Reads each chunk while the one before it is being used. */
export async function* chunksAhead(
  read: Content['read'],
  start: number,
  stop: number,
  chunkBytes: number,
): AsyncIterable<Buffer> {
  let position = Math.min(start + FIRST_CHUNK_BYTES, stop);
  if (start < stop) yield await read(start, position);
  const readAhead = (): Promise<Buffer> | undefined => {
    if (position >= stop) return undefined;
    const from = position;
    position = Math.min(from + chunkBytes, stop);
    const reading = read(from, position);
    // The consumer may stop before it awaits this one.
    reading.catch(() => {});
    return reading;
  };
  for (let next = readAhead(); next; ) {
    const chunk = await next;
    next = readAhead();
    yield chunk;
  }
}

/**
 * All the content, in chunks that stay valid only until the next is asked for. Reusing buffers spares
 * the kernel from mapping fresh memory for every chunk.
 */
export function borrowChunks(content: Content): AsyncIterable<Buffer> {
  return content.lendChunks?.() ?? content.chunks();
}

export function derivedKey(content: Content, step: string): string | undefined {
  return content.key === undefined ? undefined : `${content.key}/${step}`;
}

export async function collect(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  const parts: Buffer[] = [];
  for await (const chunk of chunks) parts.push(chunk);
  return Buffer.concat(parts);
}

export async function digestOf(content: Content, algorithm: string): Promise<Buffer> {
  const hash = createHash(algorithm);
  for await (const chunk of borrowChunks(content)) hash.update(chunk);
  return hash.digest();
}
