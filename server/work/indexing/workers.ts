import { execFile } from 'node:child_process';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Piscina } from 'piscina';
import { semaphore } from '../../../model/semaphore.ts';
import type { IndexingTask } from './worker.ts';

/** From this size on, indexing takes far longer than starting a process. */
const HUGE_BYTES = 32 * 2 ** 20;
const PROCESSES = 2;

const beside = (name: string): URL => new URL(name + extname(import.meta.url), import.meta.url);

/**
 * Indexes off the event loop: in a thread or, for a huge file, in a process of its own. That gives all its
 * memory back, and is what the system stops if there is too little.
 */
export class IndexingWorkers {
  readonly #limited = semaphore(PROCESSES);
  readonly #closing = new AbortController();
  #threads: Piscina<IndexingTask, void> | undefined;

  async run(task: IndexingTask, bytes: number): Promise<void> {
    if (bytes >= HUGE_BYTES) {
      const args = [fileURLToPath(beside('process')), JSON.stringify(task)];
      await this.#limited(() =>
        promisify(execFile)(process.execPath, args, { env: {}, signal: this.#closing.signal }),
      );
      return;
    }
    this.#threads ??= new Piscina({
      filename: beside('worker').href,
      minThreads: 0,
      idleTimeout: 10_000,
      execArgv: [],
    });
    await this.#threads.run(task);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#threads?.destroy();
  }
}
