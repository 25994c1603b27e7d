import { type Limits, raiseLimit } from '../../limits.ts';

/** What an answer earns however small it is, so that a model of many small files is not cut short. */
const BYTES_PER_ANSWER = 16_384;

/**
 * How long one operation may wait for other hosts: `remoteDeadlineMs`, and more for every byte that they
 * deliver. So a large model on a working host has all the time it needs, and a host that drips has not.
 */
export class Deadline {
  readonly signal: AbortSignal;
  readonly #limits: Limits;
  readonly #passed = new AbortController();
  #leftMs: number;
  #waiters = 0;
  #since = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(limits: Limits, stopped?: AbortSignal) {
    this.signal = AbortSignal.any([this.#passed.signal, ...(stopped ? [stopped] : [])]);
    this.#limits = limits;
    this.#leftMs = limits.remoteDeadlineMs;
  }

  get leftMs(): number {
    return this.#leftMs - (this.#waiters > 0 ? performance.now() - this.#since : 0);
  }

  credit(bytes = BYTES_PER_ANSWER): void {
    this.#leftMs += (bytes * 1000) / this.#limits.remoteBytesPerSecond;
  }

  /** Runs work against the deadline. Time counts only while some work is waiting. */
  async during<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#waiters++ === 0) {
      this.#since = performance.now();
      this.#watch();
    }
    try {
      return await work();
    } finally {
      if (this.#waiters === 1) {
        this.#leftMs = this.leftMs;
        clearTimeout(this.#timer);
      }
      this.#waiters--;
    }
  }

  #watch(): void {
    if (this.leftMs > 0) this.#timer = setTimeout(() => this.#watch(), Math.min(this.leftMs, 60_000));
    else
      this.#passed.abort(
        new Error(`the time for other hosts is up. ${raiseLimit('remoteDeadlineMs').replace(/\.$/, '')}`),
      );
  }
}
