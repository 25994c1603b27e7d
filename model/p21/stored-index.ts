/** An index as one run of bytes: the summary's length in four bytes, the summary, the heads, the rows, a CRC. */

import { deserialize, serialize } from 'node:v8';
import { crc32 } from 'node:zlib';
import { type Content, rangedContent } from '../content/content.ts';
import type { FileIndex } from './indexed-file.ts';

/** Part of the name of every stored index. Raise it when the layout, or what a read finds, changes. */
export const INDEX_VERSION = 4;

export async function* storeIndex({ summary, heads, rows }: FileIndex): AsyncIterable<Buffer> {
  const serialized = serialize(summary);
  const length = Buffer.alloc(4);
  length.writeUInt32LE(serialized.length);
  let checksum = 0;
  for (const part of [[length, serialized], heads.chunks(), rows.chunks()]) {
    for await (const chunk of part) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
  }
  yield Buffer.from(Uint32Array.of(checksum).buffer);
}

export async function isIntact(stored: Content): Promise<boolean> {
  const end = Math.max((stored.size ?? 0) - 4, 0);
  let checksum = 0;
  for await (const chunk of stored.chunks(0, end)) checksum = crc32(chunk, checksum);
  return (await stored.read(end, end + 4)).equals(Buffer.from(Uint32Array.of(checksum).buffer));
}

/** Reads the summary alone. The tables stay where they are. */
export async function loadIndex(stored: Content): Promise<FileIndex> {
  const headsStart = 4 + (await stored.read(0, 4)).readUInt32LE();
  const summary: FileIndex['summary'] = deserialize(await stored.read(4, headsStart));
  const rowsStart = headsStart + 4 * 2 ** summary.bits;
  const part = (from: number, to: number): Content =>
    rangedContent(to - from, (start, end) => stored.read(from + start, from + end));
  return { summary, heads: part(headsStart, rowsStart), rows: part(rowsStart, (stored.size as number) - 4) };
}
