/**
 * An index as one run of bytes: the summary's length in four bytes, the summary, the arrays of a packed interface, the
 * heads, the rows, a CRC. The arrays stand apart so that loading them takes no work besides reading them.
 */

import { deserialize, serialize } from 'node:v8';
import { crc32 } from 'node:zlib';
import { type Content, rangedContent } from '../content/content.ts';
import { aligned, type FileIndex } from './indexed-file.ts';

/** Part of the name of every stored index. Raise it when the layout, or what a read finds, changes. */
export const INDEX_VERSION = 5;

const SECTIONS = ['anchors', 'references'] as const;
const ARRAYS = ['text', 'rows', 'slots'] as const;
const NO_ARRAYS = { text: new Uint8Array(), rows: new Uint32Array(), slots: new Uint32Array() };

interface StoredSummary {
  summary: FileIndex['summary'];
  arrayBytes: number[];
}

export async function* storeIndex({ summary, heads, rows }: FileIndex): AsyncIterable<Buffer> {
  const { packed } = summary.interface;
  const arrays = SECTIONS.flatMap((section) =>
    ARRAYS.flatMap((name) => (packed ? [packed[section][name]] : [])),
  ).map(({ buffer, byteOffset, byteLength }) => Buffer.from(buffer, byteOffset, byteLength));
  const bare = packed && {
    ...packed,
    anchors: { ...packed.anchors, ...NO_ARRAYS },
    references: { ...packed.references, ...NO_ARRAYS },
  };
  const serialized = serialize({
    summary: { ...summary, interface: { ...summary.interface, ...(bare && { packed: bare }) } },
    arrayBytes: arrays.map(({ length }) => length),
  } satisfies StoredSummary);
  const length = Buffer.alloc(4);
  length.writeUInt32LE(serialized.length);
  let checksum = 0;
  for (const part of [[length, serialized, ...arrays], heads.chunks(), rows.chunks()]) {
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

/** Reads the summary and the interface. The tables of instances stay where they are. */
export async function loadIndex(stored: Content): Promise<FileIndex> {
  let headsStart = 4 + (await stored.read(0, 4)).readUInt32LE();
  const { summary, arrayBytes }: StoredSummary = deserialize(await stored.read(4, headsStart));
  const nextArray = (): Promise<Buffer> => {
    const start = headsStart;
    headsStart += arrayBytes.shift() as number;
    return stored.read(start, headsStart);
  };
  const wordsOf = (bytes: Buffer): Uint32Array => new Uint32Array(aligned(bytes), 0, bytes.length / 4);
  const { packed } = summary.interface;
  for (const section of packed ? SECTIONS.map((name) => packed[name]) : []) {
    section.text = await nextArray();
    section.rows = wordsOf(await nextArray());
    section.slots = wordsOf(await nextArray());
  }
  const rowsStart = headsStart + 4 * 2 ** summary.bits;
  const part = (from: number, to: number): Content =>
    rangedContent(to - from, (start, end) => stored.read(from + start, from + end));
  return { summary, heads: part(headsStart, rowsStart), rows: part(rowsStart, (stored.size as number) - 4) };
}
