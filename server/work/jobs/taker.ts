import type { Logger } from 'pino';
import type { FairQueue } from '../../../model/fair-queue.ts';
import type { JobBoard, JobKind } from '../../../storage/jobs/board.ts';
import { Background } from '../background.ts';

/** What does the jobs of one kind in this process. */
export interface Performer<Task> {
  queue: FairQueue;
  perform(task: Task): Promise<unknown>;
}

const POLL_MS = 500;

/** Takes jobs of one kind from the board, whenever it can begin one at once. */
export class JobTaker<Task> {
  readonly #loop: Background;
  readonly #running = new Set<Promise<void>>();

  constructor(board: JobBoard, kind: JobKind, { queue, perform }: Performer<Task>, log: Logger) {
    this.#loop = new Background(log, POLL_MS, async () => {
      const job = !queue.isFull && (await board.take(kind, queue.clientsAtTheirShare()));
      if (!job) return;
      log.debug({ kind, job: job.id }, 'job taken');
      const running = board
        .carryOut(kind, job, () =>
          queue.run({ client: job.client, patient: true }, () => perform(job.task as Task)),
        )
        .then(
          () => log.info({ kind, job: job.id }, 'job done'),
          (err: unknown) => log.error({ err, kind, job: job.id }, 'a job failed, and will be run again'),
        )
        .finally(() => {
          this.#running.delete(running);
          this.wake();
        });
      this.#running.add(running);
      this.wake();
    });
  }

  wake(): void {
    this.#loop.wake();
  }

  /** Waits for the jobs that are running. */
  async stop(): Promise<void> {
    await this.#loop.stop();
    await Promise.all(this.#running);
  }
}
