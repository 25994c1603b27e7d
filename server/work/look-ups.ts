import { setImmediate as nextTurn } from 'node:timers/promises';

/**
 * Lets requests that arrive together share a look-up. Each joins one that has not begun, so its answer
 * is as fresh as one of its own would be, whichever server has changed things.
 */
export class LookUps {
  readonly #waiting = new Map<string, Promise<unknown>>();

  shared<Result>(key: string, lookUp: () => Promise<Result>): Promise<Result> {
    let answer = this.#waiting.get(key);
    if (!answer) {
      answer = nextTurn().then(() => {
        this.#waiting.delete(key);
        return lookUp();
      });
      this.#waiting.set(key, answer);
    }
    return answer as Promise<Result>;
  }
}
