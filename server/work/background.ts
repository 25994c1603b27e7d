import type { Logger } from 'pino';

/** Repeats a step: when woken, and after each pause. */
export class Background {
  readonly #step: () => Promise<void>;
  readonly #log: Logger;
  readonly #pauseMs: number;
  readonly #running: Promise<void>;
  #wake = (): void => {};
  #woken = false;
  #stopped = false;

  constructor(log: Logger, pauseMs: number, step: () => Promise<void>) {
    this.#log = log;
    this.#pauseMs = pauseMs;
    this.#step = step;
    this.#running = this.#run();
  }

  wake(): void {
    this.#woken = true;
    this.#wake();
  }

  async stop(): Promise<void> {
    this.#stopped = true;
    this.wake();
    await this.#running;
  }

  async #run(): Promise<void> {
    let wasFailing = false;
    while (!this.#stopped) {
      this.#woken = false;
      try {
        await this.#step();
        wasFailing = false;
      } catch (err) {
        // Only the first failure is logged, or an outage would add a line each second.
        if (!wasFailing) this.#log.error({ err }, 'background work failed');
        wasFailing = true;
      }
      if (this.#woken) continue;
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, this.#pauseMs).unref();
        this.#wake = () => {
          clearTimeout(timer);
          resolve();
        };
      });
    }
  }
}
