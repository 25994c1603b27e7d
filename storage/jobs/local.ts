import type { JobKind, JobQueue } from './jobs.ts';

/** The job queue of a single server. It holds no backlog, since what it passes over is offered again. */
export class LocalQueue implements JobQueue {
  readonly #running = new Map<JobKind, Map<string, Promise<void>>>();

  async offer(kind: JobKind, ids: string[]): Promise<void> {
    const running = this.#running.get(kind) ?? new Map<string, Promise<void>>();
    this.#running.set(kind, running);
    for (const id of ids)
      if (running.size < kind.atOnce && !running.has(id))
        running.set(
          id,
          kind.run(id).finally(() => running.delete(id)),
        );
  }

  async close(): Promise<void> {
    await Promise.all([...this.#running.values()].flatMap((running) => [...running.values()]));
  }
}
