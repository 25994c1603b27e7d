import { execFile } from 'node:child_process';
import { stat } from 'node:fs/promises';
import { extname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import type { Piscina } from 'piscina';
import { Outage } from '../../../model/failure.ts';
import { FairQueue, type Requester } from '../../../model/fair-queue.ts';
import type { DiskCache } from '../../../storage/blobs/cache.ts';
import type { ServerLimits } from '../../limits.ts';
import { SharedTasks } from '../shared-tasks.ts';
import { threadPool } from '../thread-pool.ts';
import type { IndexingTask } from './worker.ts';

/** From this size on, indexing takes far longer than starting a process. */
const HUGE_BYTES = 32 * 2 ** 20;

/** The text's path starts from the cache, since another machine may have the data folder at another place. */
type PortableTask = Omit<IndexingTask, 'root'>;

const beside = (name: string): URL => new URL(name + extname(import.meta.url), import.meta.url);

/**
 * Indexes off the event loop: in a thread or, for a huge file, in a process of its own. That gives all its
 * memory back, and is what the system stops if there is too little.
 */
export class IndexingWorkers {
  readonly tasks: SharedTasks<PortableTask, void>;
  readonly #blobs: DiskCache;
  readonly #atOnce: number;
  readonly #closing = new AbortController();
  #threads: Piscina<IndexingTask, void> | undefined;

  constructor(blobs: DiskCache, { indexWorkers: atOnce }: ServerLimits) {
    this.#blobs = blobs;
    this.#atOnce = atOnce;
    this.tasks = new SharedTasks(
      new FairQueue({ atOnce }),
      (task) => this.#index(task),
      this.#closing.signal,
    );
  }

  /** It never refuses, because a file that could not be indexed would pass for one that cannot be read. */
  run(task: PortableTask, requester: Requester): Promise<void> {
    return this.tasks.run(task.indexKey, task, requester);
  }

  async close(): Promise<void> {
    this.#closing.abort(new Outage('busy', 'The server is stopping. Try again shortly.'));
    await this.#threads?.destroy();
  }

  async #index(portable: PortableTask): Promise<void> {
    if (await this.#blobs.get(portable.indexKey)) return;
    const { root } = this.#blobs;
    const task = { ...portable, root, text: resolve(root, portable.text) };
    if ((await stat(task.text)).size >= HUGE_BYTES) {
      const args = [fileURLToPath(beside('process')), JSON.stringify(task)];
      await promisify(execFile)(process.execPath, args, { env: {}, signal: this.#closing.signal });
      return;
    }
    this.#threads ??= threadPool(import.meta.url, 'worker', { maxThreads: this.#atOnce, idleMs: 10_000 });
    await this.#threads.run(task);
  }
}
