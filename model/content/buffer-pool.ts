/** Fresh memory is slow to touch for the first time, and a population has thousands of files to read. */
const POOLED_BYTES = 320 * 1024;
const MOST_KEPT = 48;

const free: Buffer[] = [];

/** Returns a buffer of at least this size. It is not cleared, so it may hold bytes from an earlier use. */
export function takeBuffer(bytes: number): Buffer {
  return bytes > POOLED_BYTES
    ? Buffer.allocUnsafeSlow(bytes)
    : (free.pop() ?? Buffer.allocUnsafeSlow(POOLED_BYTES));
}

/** Gives a buffer back to the pool. The caller must not use it, or any view of it, afterwards. */
export function returnBuffer(buffer: Buffer): void {
  if (buffer.length === POOLED_BYTES && free.length < MOST_KEPT) free.push(buffer);
}
