import type { Logger } from 'pino';

const POLL_MS = 1000;

/** Does the work that the catalog holds, one piece at a time: when woken, and every second. */
export class Background {
  readonly #step: () => Promise<boolean>;
  readonly #log: Logger;
  #wake = (): void => {};
  #woken = false;
  #stopped = false;
  #running: Promise<void> | undefined;

  /** `step` says whether it found something to do. */
  constructor(log: Logger, step: () => Promise<boolean>) {
    this.#log = log;
    this.#step = step;
  }

  start(): void {
    this.#running ??= this.#run();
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
    while (!this.#stopped) {
      this.#woken = false;
      const busy = await this.#step().catch((err: unknown) =>
        this.#log.error({ err }, 'background work failed'),
      );
      if (busy || this.#woken) continue;
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, POLL_MS).unref();
        this.#wake = () => {
          clearTimeout(timer);
          resolve();
        };
      });
    }
  }
}
