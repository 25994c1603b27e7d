type KeyOf<Thing> = (thing: Thing) => string | undefined;

/** Pairs old things with new ones, one kind of evidence after another. A thing whose key is undefined sits a round out. */
export class Pairing<Thing> {
  /** The old thing of each new one that has been paired. */
  readonly pairs = new Map<Thing, Thing>();
  /** Those that are still unpaired. */
  olds: Thing[];
  news: Thing[];
  readonly #all: [olds: Thing[], news: Thing[]];
  readonly #ids = new Map<Thing, number>();

  constructor(olds: Thing[], news: Thing[]) {
    [this.olds, this.news] = [olds, news];
    this.#all = [olds, news];
  }

  get isDone(): boolean {
    return this.olds.length === 0 || this.news.length === 0;
  }

  /** A number that both things of a pair have, or undefined for a thing that is unpaired. */
  idOf(thing: Thing): number | undefined {
    return this.#ids.get(thing);
  }

  /**
   * Pairs the things whose key no other on their side has, and says whether there were any. With `amongAll`
   * the paired ones count too, so that the last of several namesakes is not taken to be the only one.
   */
  byUnique(keyOf: KeyOf<Thing>, { amongAll = false } = {}): boolean {
    return this.#byGroups(amongAll ? this.#all : [this.olds, this.news], keyOf, (olds, news) =>
      olds.length === 1 && news.length === 1 ? 1 : 0,
    );
  }

  /** Pairs things of one key in the order that they stand, for when nothing tells them apart. */
  inOrder(keyOf: KeyOf<Thing>, { equalCounts = false } = {}): boolean {
    return this.#byGroups([this.olds, this.news], keyOf, (olds, news) =>
      equalCounts && olds.length !== news.length ? 0 : Math.min(olds.length, news.length),
    );
  }

  /** Pairs two things if each is the other's best, with a score above 0 and `lead` times that of any rival. */
  byBestScore(
    candidatesOf: (now: Thing) => Iterable<Thing>,
    scoreOf: (old: Thing, now: Thing) => number,
    lead = 1,
  ): boolean {
    const ranking = new Map<Thing, { best: Thing; score: number; second: number }>();
    const note = (thing: Thing, other: Thing, score: number): void => {
      const known = ranking.get(thing);
      if (known && score <= known.score) known.second = Math.max(known.second, score);
      else ranking.set(thing, { best: other, score, second: known?.score ?? 0 });
    };
    for (const now of this.isDone ? [] : this.news)
      for (const old of new Set(candidatesOf(now))) {
        const score = this.#ids.has(old) ? 0 : scoreOf(old, now);
        if (!(score > 0)) continue;
        note(now, old, score);
        note(old, now, score);
      }
    const clearBest = (thing: Thing): Thing | undefined => {
      const known = ranking.get(thing);
      return known && known.score > known.second * lead ? known.best : undefined;
    };
    return this.#add(
      this.news.flatMap((now): [Thing, Thing][] => {
        const old = clearBest(now);
        return old !== undefined && clearBest(old) === now ? [[old, now]] : [];
      }),
    );
  }

  sort(compare: (a: Thing, b: Thing) => number): void {
    if (!this.isDone) [this.olds, this.news] = [this.olds.toSorted(compare), this.news.toSorted(compare)];
  }

  #byGroups(
    sides: [Thing[], Thing[]],
    keyOf: KeyOf<Thing>,
    countOf: (olds: Thing[], news: Thing[]) => number,
  ): boolean {
    if (this.isDone) return false;
    const [before, after] = [Map.groupBy(sides[0], keyOf), Map.groupBy(sides[1], keyOf)];
    const found: [Thing, Thing][] = [];
    for (const [key, news] of after) {
      const olds = key === undefined ? [] : (before.get(key) ?? []);
      for (let at = 0; at < countOf(olds, news); at++) found.push([olds[at] as Thing, news[at] as Thing]);
    }
    return this.#add(found.filter((pair) => !pair.some((thing) => this.#ids.has(thing))));
  }

  #add(found: [old: Thing, now: Thing][]): boolean {
    if (found.length === 0) return false;
    for (const [old, now] of found) {
      this.#ids.set(old, this.pairs.size).set(now, this.pairs.size);
      this.pairs.set(now, old);
    }
    this.olds = this.olds.filter((thing) => !this.#ids.has(thing));
    this.news = this.news.filter((thing) => !this.#ids.has(thing));
    return true;
  }
}
