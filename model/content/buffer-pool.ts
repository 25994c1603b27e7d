/** Fresh memory is slow to touch for the first time, and a population has thousands of files to read. */
const POOLED_BYTES = 320 * 1024;
const MOST_KEPT = 48;

const free: Buffer[] = [];

/** At least so many bytes, with whatever they held before. */
export function takeBuffer(bytes: number): Buffer {
  return bytes > POOLED_BYTES
    ? Buffer.allocUnsafeSlow(bytes)
    : (free.pop() ?? Buffer.allocUnsafeSlow(POOLED_BYTES));
}

/** Nothing may use it, or a part of it, from now on. */
export function returnBuffer(buffer: Buffer): void {
  if (buffer.length === POOLED_BYTES && free.length < MOST_KEPT) free.push(buffer);
}
