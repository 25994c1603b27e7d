import { Failure } from '../../model/failure.ts';
import { raiseLimit } from '../../model/limits.ts';
import type { ScriptLimits } from '../limits.ts';

/** Gives out turns, one user after another, so that a user with many calls waiting delays each other user by one at most. */
export class FairQueue {
  readonly #limits: ScriptLimits;
  /** In the order of their users' next turns. */
  readonly #waiting = new Map<string, (() => void)[]>();
  #count = 0;
  #running = 0;

  constructor(limits: ScriptLimits) {
    this.#limits = limits;
  }

  async inTurn<Result>(user: string, work: () => Promise<Result>): Promise<Result> {
    if (this.#running < this.#limits.scriptProcesses) this.#running++;
    else await this.#wait(user);
    try {
      return await work();
    } finally {
      this.#startNext();
    }
  }

  #wait(user: string): Promise<void> {
    const own = this.#waiting.get(user) ?? [];
    const { scriptQueue, scriptQueueTotal } = this.#limits;
    if (own.length >= scriptQueue)
      throw new Failure(
        'busy',
        `${scriptQueue} of your scripts are waiting already. Try again shortly. ${raiseLimit('scriptQueue')}`,
      );
    if (this.#count >= scriptQueueTotal)
      throw new Failure(
        'busy',
        `${scriptQueueTotal} scripts are waiting already. Try again shortly. ${raiseLimit('scriptQueueTotal')}`,
      );
    this.#waiting.set(user, own);
    this.#count++;
    return new Promise((start) => own.push(start));
  }

  #startNext(): void {
    const [[user, own] = []] = this.#waiting;
    if (user === undefined || !own) {
      this.#running--;
      return;
    }
    this.#waiting.delete(user);
    if (own.length > 1) this.#waiting.set(user, own);
    this.#count--;
    own.shift()?.();
  }
}
