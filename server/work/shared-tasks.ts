import type { FairQueue, Requester } from '../../model/fair-queue.ts';
import type { Offer, Offers } from './jobs/offers.ts';
import type { Performer } from './jobs/taker.ts';

interface Underway<Result> {
  result: PromiseWithResolvers<Result>;
  /** Fires when the task has had its turn, so that everyone who waits for it can give up their own place. */
  begun: AbortController;
  waiting: number;
  offer?: Offer | undefined;
}

/**
 * Does each task once, however many ask for it at the same time. Each of them waits in their own line, and the
 * task begins at the first of their turns, so nobody waits behind a stranger who happened to ask first.
 *
 * A task that has to wait is offered to the workers too, and whoever is free first does it. So nothing waits for a
 * worker that has not taken it, and a task whose worker dies gets another turn here.
 */
export class SharedTasks<Task, Result> implements Performer<Task> {
  readonly queue: FairQueue;
  readonly perform: (task: Task) => Promise<Result>;
  /** A server that has a job board sets this. A task and its result must then be JSON. */
  offers: Offers | undefined;
  readonly #underway = new Map<string, Underway<Result>>();
  readonly #closing: AbortSignal;

  /** `closing` ends every wait for a turn. */
  constructor(queue: FairQueue, perform: (task: Task) => Promise<Result>, closing: AbortSignal) {
    this.queue = queue;
    this.perform = perform;
    this.#closing = closing;
  }

  /** Tasks with the same `key` are the same. */
  async run(key: string, task: Task, requester: Requester): Promise<Result> {
    const underway = this.#underway.get(key) ?? {
      result: Promise.withResolvers<Result>(),
      begun: new AbortController(),
      waiting: 0,
    };
    const { result, begun } = underway;
    this.#underway.set(key, underway);
    underway.waiting++;
    const turn = this.queue.run(
      requester,
      () => this.#begin(underway, task, requester),
      AbortSignal.any([begun.signal, this.#closing]),
    );
    // The offer is put off for a moment, because a turn that is granted or refused at once needs none.
    const offering = setImmediate(() => this.#offer(underway, task, requester));
    try {
      await turn.catch((error: unknown) => begun.signal.aborted || Promise.reject(error));
      return await result.promise;
    } finally {
      clearImmediate(offering);
      underway.waiting--;
      if (underway.waiting === 0) {
        this.#underway.delete(key);
        if (!begun.signal.aborted) void underway.offer?.withdraw();
      }
    }
  }

  #offer(underway: Underway<Result>, task: Task, requester: Requester): void {
    if (underway.begun.signal.aborted || underway.offer) return;
    underway.offer = this.offers?.make(task, requester);
    void underway.offer?.end.then((end) => {
      if (end === 'lost' || underway.begun.signal.aborted) return;
      underway.begun.abort();
      underway.result.resolve(end.result as Result);
    });
  }

  async #begin({ begun, offer, result }: Underway<Result>, task: Task, requester: Requester): Promise<void> {
    if (begun.signal.aborted) return;
    begun.abort();
    if (offer && !(await offer.withdraw())) {
      // This turn is given up, since waiting for a worker takes no place here.
      const again = (): Promise<Result> =>
        this.queue.run({ ...requester, patient: true }, () => this.perform(task), this.#closing);
      result.resolve(offer.end.then((end) => (end === 'lost' ? again() : (end.result as Result))));
    } else {
      result.resolve(this.perform(task));
      await result.promise;
    }
  }
}
