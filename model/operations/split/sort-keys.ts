import type { Analysis } from '../../graph/analysis.ts';
import { type Hash, Hashes, placeHashes } from '../../graph/hash.ts';
import { compareNames } from '../../product/names.ts';

/** What the keys need to know of the fragment being numbered. */
export interface Progress {
  /** 0 for a node that has none yet. */
  numberOf(node: number): number;
  /** Undefined for a node that is not imported. */
  importKey(node: number): Hash | undefined;
}

/**
 * Keys that order instances by what they mean. An instance that has its number already counts by that
 * number alone. So a changed coordinate moves nothing, and of two colours on two faces that look alike,
 * the one on the earlier face comes first.
 */
export class SortKeys {
  readonly #analysis: Analysis;
  readonly #progress: Progress;
  readonly #keys: Hashes;
  readonly #above: Hashes;
  readonly #typeRanks: number[];
  /** Per node, the latest `compute` that met it, and the place in that one's list of the first to use it. */
  readonly #metIn: Int32Array;
  readonly #firstUsers: Int32Array;
  #places: Hashes | undefined;
  #round = 0;
  /**
   * The nodes without a number that `compute` met, each after those that it uses. A node whose links were not
   * followed, such as an import, is stored as `~node`.
   */
  #met: number[] = [];
  /** Per place in that list, an earlier one that shares such a node with it, or itself. */
  #ties: number[] = [];

  constructor(analysis: Analysis, progress: Progress) {
    const { graph } = analysis;
    this.#analysis = analysis;
    this.#progress = progress;
    this.#keys = new Hashes(graph);
    this.#above = new Hashes(graph);
    this.#metIn = new Int32Array(graph.size);
    this.#firstUsers = new Int32Array(graph.size);
    const ranks = new Map(graph.typeNames.toSorted(compareNames).map((name, rank) => [name, rank]));
    this.#typeRanks = graph.typeNames.map((name) => ranks.get(name) as number);
  }

  /** How many nodes the latest `compute` went through. */
  get work(): number {
    return this.#met.length;
  }

  compute(nodes: number[]): void {
    const { graph, walk, hashes } = this.#analysis;
    const { links, linkStarts } = graph;
    this.#round++;
    this.#met = [];
    this.#ties = nodes.map((_, place) => place);
    for (const [place, start] of nodes.entries()) {
      // A node is put back as `~node`, to be taken up again once all that it uses has a key.
      const waiting = [start];
      for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
        const number = node < 0 ? 0 : this.#progress.numberOf(node);
        if (node < 0) {
          this.#keys.compute(~node);
          this.#met.push(~node);
        } else if (number > 0) this.#keys.set(node, number, 1);
        else if (this.#metIn[node] === this.#round) this.#tie(place, this.#firstUsers[node] as number);
        else {
          this.#metIn[node] = this.#round;
          this.#firstUsers[node] = place;
          const end =
            this.#progress.importKey(node) ??
            (walk.cyclic[node] === 1 || !graph.isInstance(node) ? hashes.get(node) : undefined);
          if (end) {
            this.#keys.set(node, ...end);
            this.#met.push(~node);
            continue;
          }
          waiting.push(~node);
          for (let at = linkStarts[node] as number; at < (linkStarts[node + 1] as number); at++)
            waiting.push(links[at] as number);
        }
      }
    }
  }

  /** Sorted by type and key, in runs that nothing has told apart. */
  runs(nodes: number[]): number[][] {
    const runs: number[][] = [];
    for (const node of nodes.toSorted((a, b) => this.#compare(a, b))) {
      const run = runs.at(-1);
      if (run && this.#compare(run[0] as number, node) === 0) run.push(node);
      else runs.push([node]);
    }
    return runs;
  }

  /** The nodes given to `compute`, in groups that share nothing still to be numbered. */
  independentGroups(nodes: number[]): number[][] {
    return [...Map.groupBy(nodes, (_, place) => this.#leader(place)).values()];
  }

  sum(nodes: number[]): Hash {
    return this.#keys.sum(nodes);
  }

  /** Lets each key see, one step further, which others share what its node uses. */
  refine(): void {
    const above = this.#above;
    for (const entry of this.#met)
      above.set(entry < 0 ? ~entry : entry, ...this.#keys.get(entry < 0 ? ~entry : entry));
    for (const node of this.#met.toReversed()) if (node >= 0) above.passDown(node);
    this.#mixIn(above);
  }

  /** A last resort, since it makes the order depend on other fragments: lets each key see the whole model. */
  widen(): void {
    this.#places ??= placeHashes(this.#analysis);
    this.#mixIn(this.#places);
  }

  #mixIn(context: Hashes): void {
    for (const entry of this.#met) {
      if (entry >= 0) this.#keys.compute(entry);
      this.#keys.mixIn(entry < 0 ? ~entry : entry, context);
    }
  }

  #compare(a: number, b: number): number {
    const { types } = this.#analysis.graph;
    const rankOf = (node: number): number => this.#typeRanks[types[node] as number] as number;
    return rankOf(a) - rankOf(b) || this.#keys.compare(a, b);
  }

  #tie(a: number, b: number): void {
    const [first, second] = [this.#leader(a), this.#leader(b)];
    this.#ties[Math.max(first, second)] = Math.min(first, second);
  }

  #leader(start: number): number {
    const ties = this.#ties;
    let place = start;
    for (; ties[place] !== place; place = ties[place] as number)
      ties[place] = ties[ties[place] as number] as number;
    return place;
  }
}
