/** An index as one run of bytes: the summary's length in four bytes, the summary, the heads, the rows. */
import { deserialize, serialize } from 'node:v8';
import { type Content, rangedContent } from '../content/content.ts';
import type { FileIndex } from './indexed-file.ts';

/** Part of the name of every stored index. Raise it when the layout, or what a read finds, changes. */
export const INDEX_VERSION = 1;

export async function* storeIndex({ summary, heads, rows }: FileIndex): AsyncIterable<Buffer> {
  const serialized = serialize(summary);
  const length = Buffer.alloc(4);
  length.writeUInt32LE(serialized.length);
  yield Buffer.concat([length, serialized]);
  yield* heads.chunks();
  yield* rows.chunks();
}

/** Reads the summary alone. The tables stay where they are. */
export async function loadIndex(stored: Content): Promise<FileIndex> {
  const headsStart = 4 + (await stored.read(0, 4)).readUInt32LE();
  const summary: FileIndex['summary'] = deserialize(await stored.read(4, headsStart));
  const rowsStart = headsStart + 4 * 2 ** summary.bits;
  const part = (from: number, to: number): Content =>
    rangedContent(to - from, (start, end) => stored.read(from + start, from + end));
  return { summary, heads: part(headsStart, rowsStart), rows: part(rowsStart, stored.size ?? rowsStart) };
}
