import { closeSync, fstatSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { type FileHandle, mkdir, open, rename, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { Failure } from '../failure.ts';
import { returnBuffer, takeBuffer } from './buffer-pool.ts';
import { type Content, chunksAhead, FIRST_CHUNK_BYTES, memoryContent, rangedContent } from './content.ts';
import { openReplacement, stagingPath, withStaging } from './staging.ts';

/** One system call reads less than 2 GiB. */
const LARGEST_READ = 2 ** 30;
const SMALL_READ = 4096;
/** Small, because memory is slow to touch for the first time, and the scanner copies each chunk twice. */
const LENT_BYTES = 256 * 1024;

/**
 * A file on disk. No descriptor is held between reads, so a population may have more files than the
 * process may open; each read checks instead that the file is still the one first seen,
 * unless it is `constant`: only ever replaced by the same bytes.
 */
export async function fileContent(path: string, key?: string, { constant = false } = {}): Promise<Content> {
  // Four trips to the thread pool would take ten times as long as reading a small file.
  const first = statSync(path);
  if (first.size <= FIRST_CHUNK_BYTES) return memoryContent(readFileSync(path), key);
  const changed = (): Failure =>
    new Failure('changed', `${path} changed while it was being read. Try again once it is saved.`);

  async function fill(file: FileHandle, bytes: Buffer, start: number): Promise<Buffer> {
    for (let at = 0; at < bytes.length; ) {
      const { bytesRead } = await file.read(bytes, at, Math.min(bytes.length - at, LARGEST_READ), start + at);
      if (bytesRead === 0) throw changed();
      at += bytesRead;
    }
    requireUnchanged(file.fd);
    return bytes;
  }

  /** Not awaited: it needs no disk, and a second trip to the thread pool would hold up the next read. */
  function requireUnchanged(descriptor: number): void {
    if (constant) return;
    const now = fstatSync(descriptor);
    if (now.size !== first.size || now.ctimeMs !== first.ctimeMs || now.ino !== first.ino) throw changed();
  }

  /** On a busy server, each trip to the thread pool also waits for a turn of the event loop. */
  function fillAtOnce(bytes: Buffer, start: number): Buffer {
    const descriptor = openSync(path, 'r');
    try {
      if (readSync(descriptor, bytes, 0, bytes.length, start) < bytes.length) throw changed();
      requireUnchanged(descriptor);
      return bytes;
    } finally {
      closeSync(descriptor);
    }
  }

  async function read(start: number, end: number): Promise<Buffer> {
    if (end - start <= SMALL_READ) return fillAtOnce(Buffer.allocUnsafe(end - start), start);
    const file = await open(path);
    return fill(file, Buffer.allocUnsafe(end - start), start).finally(() => file.close());
  }

  async function* lendChunks(): AsyncIterable<Buffer> {
    const file = await open(path);
    // The consumer reads one buffer while the other is being filled.
    let [lent, spare] = [takeBuffer(LENT_BYTES), takeBuffer(LENT_BYTES)];
    const reuse = (start: number, end: number): Promise<Buffer> => {
      [lent, spare] = [spare, lent];
      return fill(file, lent.subarray(0, end - start), start);
    };
    try {
      yield* chunksAhead(reuse, 0, first.size, LENT_BYTES);
    } finally {
      // Closing waits for a read that is under way.
      await file.close();
      returnBuffer(lent);
      returnBuffer(spare);
    }
  }

  /** A population has thousands of files of this size, which take less time to read than to hand to a thread. */
  async function* lendAtOnce(): AsyncIterable<Buffer> {
    const buffer = takeBuffer(LENT_BYTES);
    try {
      yield fillAtOnce(buffer.subarray(0, FIRST_CHUNK_BYTES), 0);
      yield fillAtOnce(buffer.subarray(0, first.size - FIRST_CHUNK_BYTES), FIRST_CHUNK_BYTES);
    } finally {
      returnBuffer(buffer);
    }
  }

  return {
    ...rangedContent(first.size, read, key),
    lendChunks: first.size <= LENT_BYTES ? lendAtOnce : lendChunks,
  };
}

/** A function that writes to an open file, either itself or through another process. */
export type Filler = (descriptor: number) => Promise<void>;

/** Writes a file so that it appears whole or not at all. One that it replaces passes on its permissions. */
export async function writeWhole(
  path: string,
  data: string | Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array> | Filler,
): Promise<void> {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory())
    throw new Failure('not-a-file', `${path} is a folder. Name a file.`);
  await mkdir(dirname(path), { recursive: true });
  const staging = stagingPath(path);
  await withStaging([staging], async () => {
    const file = await openReplacement(staging, path);
    try {
      await (typeof data === 'function' ? data(file.fd) : writeFile(file, data));
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(staging, path);
  });
}
