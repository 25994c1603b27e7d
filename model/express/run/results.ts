import type { Additions } from '../additions.ts';
import type { Routine } from '../dictionary.ts';
import { Aggregate, type Datum } from './values.ts';

/** The most values that are kept. Each member of an aggregate counts as one. */
const MOST_KEPT = 3_000_000;

/** What functions gave for pairs of nodes. When it is full it starts again. */
export class Results {
  #byRoutine = new Map<Routine, Map<number, Map<number, Datum>>>();
  #kept = 0;
  readonly #additions: Additions;

  constructor(additions: Additions) {
    this.#additions = additions;
  }

  get(routine: Routine, a: number, b: number): Datum | undefined {
    return this.#byRoutine.get(routine)?.get(a)?.get(b);
  }

  keep(routine: Routine, a: number, b: number, result: Datum): Datum {
    this.#kept += result instanceof Aggregate ? result.members.length + 1 : 1;
    if (this.#kept > MOST_KEPT) [this.#byRoutine, this.#kept] = [new Map(), 0];
    const byFirst = this.#byRoutine.get(routine) ?? new Map<number, Map<number, Datum>>();
    const bySecond = byFirst.get(a) ?? new Map<number, Datum>();
    if (bySecond.size === 0) this.#byRoutine.set(routine, byFirst.set(a, bySecond));
    this.keepIn(bySecond, b, result);
    return result;
  }

  /** Keeps a result in any cache, for as long as it holds for the population that is being judged. */
  keepIn<Key, Result>(cache: Map<Key, Result>, key: Key, result: Result): void {
    cache.set(key, result);
    if (this.#additions.isInDoubt) this.#additions.onSettling(() => cache.delete(key));
  }
}
