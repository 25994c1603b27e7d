/**
 * The system maps memory page by page as it is first written, which can take as long as the reading that fills it.
 * This has another core do that, just ahead of a writer who fills a buffer from its start.
 */
import { randomFill } from 'node:crypto';

const SLICE_BYTES = 2 ** 20;
/** No more than this is warmed in vain when the writer stops. */
const LEAD_BYTES = 4 * SLICE_BYTES;
const SMALLEST_BUFFER = 4 * SLICE_BYTES;

export class PageWarmer {
  /** The writer must keep below this offset, since a slice that is being warmed is overwritten. */
  writableBytes: number;
  readonly #buffer: ArrayBuffer;
  #warmBytes = 0;
  #underWay: Promise<void> | undefined;

  constructor(buffer: ArrayBuffer) {
    this.#buffer = buffer;
    this.writableBytes = buffer.byteLength;
  }

  /** Waits until the writer may write up to `needed`, and warms what lies beyond. */
  async keepAheadOf(needed: number): Promise<void> {
    if (needed > this.writableBytes) await this.#underWay;
    const { byteLength } = this.#buffer;
    const start = Math.max(this.#warmBytes, needed);
    const end = Math.min(start + SLICE_BYTES, byteLength);
    if (this.#underWay || byteLength < SMALLEST_BUFFER || start >= Math.min(end, needed + LEAD_BYTES)) return;
    [this.writableBytes, this.#warmBytes] = [start, end];
    // Of all that Node does in its thread pool, only this writes to memory without reading a file.
    this.#underWay = new Promise((done) =>
      randomFill(new Uint8Array(this.#buffer, start, end - start), () => {
        [this.writableBytes, this.#underWay] = [byteLength, undefined];
        done();
      }),
    );
  }
}
