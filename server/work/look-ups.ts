import { setImmediate as nextTurn } from 'node:timers/promises';

/**
 * Lets requests that arrive together share a look-up. Each joins one that has not begun, so its answer
 * is as fresh as one of its own would be, whichever server has changed things.
 */
export class LookUps {
  readonly #waiting = new Map<string, Promise<unknown>>();
  /** This is set while requests that have shared an answer go on, and settles once all of them wait again. */
  #regathered: Promise<void> | undefined;

  shared<Result>(key: string, lookUp: () => Promise<Result>): Promise<Result> {
    let answer = this.#waiting.get(key);
    if (!answer) {
      const begin = (): Promise<Result> => {
        this.#waiting.delete(key);
        return lookUp();
      };
      // Those who have shared a token's look-up are gathered already, so the look-up of the refs waits for no further turn.
      // The one after that does, or a long run of look-ups would hold the event loop.
      answer =
        this.#regathered?.then(begin) ??
        nextTurn()
          .then(begin)
          .finally(() => this.#regather());
      this.#waiting.set(key, answer);
    }
    return answer as Promise<Result>;
  }

  /** A tick that is asked for within a promise's callback comes after all the callbacks that follow from that one. */
  #regather(): void {
    this.#regathered ??= new Promise((settle) =>
      process.nextTick(() => {
        this.#regathered = undefined;
        settle();
      }),
    );
  }
}
