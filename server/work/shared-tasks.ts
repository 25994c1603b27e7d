import type { FairQueue, Requester } from '../../model/fair-queue.ts';

interface Underway<Result> {
  result: PromiseWithResolvers<Result>;
  /** Fires when the task has begun, so that everyone who waits for it can give up their own place. */
  begun: AbortController;
  waiting: number;
}

/**
 * Does each task once, however many ask for it at the same time. Each of them waits in their own line, and the
 * task begins at the first of their turns, so nobody waits behind a stranger who happened to ask first.
 */
export class SharedTasks<Task, Result> {
  readonly #queue: FairQueue;
  readonly #perform: (task: Task) => Promise<Result>;
  readonly #underway = new Map<string, Underway<Result>>();

  constructor(queue: FairQueue, perform: (task: Task) => Promise<Result>) {
    this.#queue = queue;
    this.#perform = perform;
  }

  /** Tasks with the same `key` are the same. `signal` ends the wait for a turn, and not a task that has begun. */
  async run(key: string, task: Task, requester: Requester, signal?: AbortSignal): Promise<Result> {
    const underway = this.#underway.get(key) ?? {
      result: Promise.withResolvers<Result>(),
      begun: new AbortController(),
      waiting: 0,
    };
    const { result, begun } = underway;
    this.#underway.set(key, underway);
    underway.waiting++;
    const begin = async (): Promise<void> => {
      if (begun.signal.aborted) return;
      begun.abort();
      result.resolve(this.#perform(task));
      await result.promise;
    };
    try {
      await this.#queue.run(requester, begin, AbortSignal.any([begun.signal, ...(signal ? [signal] : [])]));
    } catch (error) {
      if (!begun.signal.aborted) throw error;
    } finally {
      if (begun.signal.aborted) await result.promise.catch(() => {});
      if (--underway.waiting === 0) this.#underway.delete(key);
    }
    return result.promise;
  }
}
