import type { Cursor } from './cursor.ts';

/** Drops the bytes that the cursor has passed and appends a chunk. */
export function slideWindow(
  cursor: Pick<Cursor, 'bytes' | 'position' | 'end' | 'base'>,
  chunk: Buffer,
): void {
  const { bytes, position, end } = cursor;
  const kept = end - position;
  const size = kept + chunk.length;
  if (size > bytes.length) cursor.bytes = Buffer.allocUnsafe(size + kept + 4096);
  if (position > 0 || cursor.bytes !== bytes) bytes.copy(cursor.bytes, 0, position, end);
  chunk.copy(cursor.bytes, kept);
  cursor.base += position;
  cursor.position = 0;
  cursor.end = size;
}
