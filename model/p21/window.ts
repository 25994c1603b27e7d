import { returnBuffer, takeBuffer } from '../content/buffer-pool.ts';
import type { Cursor } from './cursor.ts';

export type Window = Pick<Cursor, 'bytes' | 'position' | 'end' | 'base'>;

/** Drops the bytes that have been passed and appends a chunk. */
export function slideWindow(window: Window, chunk: Buffer): void {
  const { bytes, position, end } = window;
  const kept = end - position;
  const size = kept + chunk.length;
  if (size > bytes.length) window.bytes = takeBuffer(size + kept + 4096);
  if (position > 0 || window.bytes !== bytes) bytes.copy(window.bytes, 0, position, end);
  if (window.bytes !== bytes) returnBuffer(bytes);
  chunk.copy(window.bytes, kept);
  window.base += position;
  window.position = 0;
  window.end = size;
}

export function closeWindow(window: Window): void {
  returnBuffer(window.bytes);
  window.bytes = Buffer.alloc(0);
}
