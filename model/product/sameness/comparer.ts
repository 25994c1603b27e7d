/** Decides whether two instances, with all that they use, mean the same. When in doubt, it says no. */
import type { InstanceGraph } from '../../graph/graph.ts';
import { Hasher, type Hashes, revisedHashes } from '../../graph/hash.ts';
import { parametersOf } from '../../graph/records.ts';
import type { BottomUp } from '../../graph/walk.ts';
import type { Noise } from './noise.ts';
import { Outlines } from './outlines.ts';

/**
 * Where a comparison stops. For a link that counts only by whom it leads to, this gives a number that stands
 * for that instance in both models. For any other link it gives `FOLLOWED`.
 */
export type Boundary = (user: number, used: number) => number;
export const FOLLOWED = -1;

/** A chain that is longer counts as changed, unless it is the same to the last digit. */
const DEEPEST = 1000;
/** How many members of a set are tried for each, the nearest first. */
const CANDIDATES = 24;

/** Hashes of the same nodes that were made before, so that most need not be worked out again. */
export interface Groundwork {
  /** Those of the graph's first nodes, in one or more runs. They followed every link. */
  hashes: Hashes[];
  /** Whether they took this node's text and links as the comparer's own noise would. */
  fits(node: number): boolean;
}

const NO_GROUNDWORK: Groundwork = { hashes: [], fits: () => false };

const [whole, step] = [new Hasher(), new Hasher()];

export class Comparer {
  /** Blind to noise in text and to the order of sets, but not to filler names or the last digits of numbers. */
  readonly hashes: Hashes;
  readonly outlines: Outlines;
  readonly #graph: InstanceGraph;
  readonly #noise: Noise;
  readonly #boundary: Boundary | undefined;
  readonly #cyclic: Uint8Array;
  /** Per node, the last that it was compared with, plus one: positive if they were the same. */
  readonly #verdicts: Int32Array;
  #depth = 0;

  /** `isBeyond` names instances at which every comparison stops, so that no work is spent on them. */
  constructor(
    graph: InstanceGraph,
    walk: BottomUp,
    noise: Noise,
    boundary?: Boundary,
    isBeyond?: (node: number) => boolean,
    groundwork = NO_GROUNDWORK,
  ) {
    this.#graph = graph;
    this.#noise = noise;
    this.#boundary = boundary;
    this.#cyclic = walk.cyclic;
    this.#verdicts = new Int32Array(graph.size);
    this.outlines = new Outlines(graph, walk, noise, boundary);
    const differsAt = (node: number): boolean =>
      isBeyond?.(node) || !groundwork.fits(node) || this.#meetsBoundary(node);
    this.hashes = revisedHashes(graph, walk, { hashes: groundwork.hashes, differsAt }, (node, hashes) => {
      if (isBeyond?.(node)) {
        hashes.set(node, node, 0);
        return true;
      }
      if (walk.cyclic[node] === 1 || (noise.isPlain(node) && !this.#meetsBoundary(node))) return false;
      hashes.take(node, this.#hashOf(node, hashes));
      return true;
    });
  }

  /**
   * From a comparer that follows every link, makes one that stops at a boundary. `echoes` are as in `Noise`.
   * The graph may have gained nodes since, which `walk` must have too.
   */
  within(
    boundary: Boundary,
    { walk, echoes = [], isBeyond }: { walk: BottomUp; echoes?: string[]; isBeyond?(node: number): boolean },
  ): Comparer {
    const noise = this.#noise.withEchoes(echoes);
    return new Comparer(this.#graph, walk, noise, boundary, isBeyond, {
      hashes: [this.hashes],
      fits: (node) => !noise.mayEcho(node),
    });
  }

  same(a: number, b: number): boolean {
    if (a === b || this.hashes.compare(a, b) === 0) return true;
    const { types } = this.#graph;
    if (types[a] !== types[b] || this.#cyclic[a] === 1 || this.#cyclic[b] === 1 || this.#depth > DEEPEST)
      return false;
    if (Math.abs(this.#verdicts[b] as number) === a + 1) return (this.#verdicts[b] as number) > 0;
    this.#depth++;
    const isSame = this.#noise.areStamps(a, b) || (this.#noise.sameText(a, b) && this.sameLinks(a, b));
    this.#depth--;
    this.#verdicts[b] = isSame ? a + 1 : -a - 1;
    return isSame;
  }

  sameText(a: number, b: number): boolean {
    return this.#noise.sameText(a, b);
  }

  /** Whether two simple instances of one type differ in this parameter, leaving aside what they use. */
  differsAt(a: number, b: number, parameter: number): boolean {
    const [ours, theirs] = [parametersOf(this.#graph, a), parametersOf(this.#graph, b)];
    const mixed = `(${ours.map((spelling, at) => (at === parameter ? (theirs[at] ?? '') : spelling))})`;
    return !this.#noise.sameText(a, b, this.#noise.textOf(a), this.#noise.textOf(a, mixed));
  }

  sameLinks(a: number, b: number): boolean {
    const [ours, theirs] = [this.#noise.groupsOf(a), this.#noise.groupsOf(b)];
    return (
      ours.length === theirs.length &&
      ours.every(({ links, isSet }, at) => {
        const others = theirs[at]?.links ?? [];
        if (links.length !== others.length) return false;
        if (isSet && links.length > 1) return this.#sameSets(a, links, b, others);
        return links.every((used, place) => this.#sameLink(a, used, b, others[place] as number));
      })
    );
  }

  #sameLink(a: number, usedByA: number, b: number, usedByB: number): boolean {
    const stop = this.stopAt(a, usedByA);
    return stop === this.stopAt(b, usedByB) && (stop !== FOLLOWED || this.same(usedByA, usedByB));
  }

  /**
   * Pairs the members of two collections that are the same. `rank` orders members that are the same to the
   * last digit, so that the caller can say which belong together.
   */
  match(
    olds: number[],
    news: number[],
    rank?: (node: number) => string,
  ): { pairs: [number, number][]; olds: number[]; news: number[] } {
    if (!rank && this.#areEqualInOrder(olds, news))
      return { pairs: news.map((node, at) => [olds[at] as number, node]), olds: [], news: [] };
    const pairs: [number, number][] = [];
    let rest = { olds, news };
    const keys = [(node: number) => this.hashes.hex(node)];
    if (rank && olds.length + news.length > 2)
      keys.unshift((node) => `${this.hashes.hex(node)} ${rank(node)}`);
    for (const keyOf of keys) {
      const waiting = Map.groupBy(rest.olds.toReversed(), keyOf);
      const unpaired = rest.news.filter((node) => {
        const old = waiting.get(keyOf(node))?.pop();
        return old === undefined || !pairs.push([old, node]);
      });
      rest = { olds: [...waiting.values()].flat(), news: unpaired };
    }
    return rest.olds.length > 0 && rest.news.length > 0
      ? this.#matchNear(rest.olds, rest.news, pairs)
      : { pairs, ...rest };
  }

  /** This holds for most of what has not changed, and spares the search. */
  #areEqualInOrder(olds: number[], news: number[]): boolean {
    return (
      olds.length === news.length &&
      news.every((node, at) => this.hashes.compare(olds[at] as number, node) === 0)
    );
  }

  #matchNear(olds: number[], news: number[], pairs: [number, number][]): ReturnType<Comparer['match']> {
    const { outlines } = this;
    const alike = Map.groupBy(olds, (node) => outlines.structure(node));
    for (const group of alike.values()) group.sort((a, b) => outlines.measure(a) - outlines.measure(b));
    const unpaired = news.filter((node) => {
      const group = alike.get(outlines.structure(node)) ?? [];
      for (const place of outlines.nearest(group, node, CANDIDATES)) {
        if (!this.same(group[place] as number, node)) continue;
        pairs.push([group.splice(place, 1)[0] as number, node]);
        return false;
      }
      return true;
    });
    return { pairs, olds: [...alike.values()].flat(), news: unpaired };
  }

  #sameSets(a: number, ours: number[], b: number, theirs: number[]): boolean {
    const stops = (user: number, members: number[]): string =>
      String(members.map((used) => this.stopAt(user, used)).sort((x, y) => x - y));
    const followed = (user: number, members: number[]): number[] =>
      members.filter((used) => this.stopAt(user, used) === FOLLOWED);
    return (
      stops(a, ours) === stops(b, theirs) &&
      this.match(followed(a, ours), followed(b, theirs)).news.length === 0
    );
  }

  stopAt(user: number, used: number): number {
    return this.#boundary ? this.#boundary(user, used) : FOLLOWED;
  }

  #meetsBoundary(node: number): boolean {
    const { links, linkStarts } = this.#graph;
    for (let at = linkStarts[node] as number; this.#boundary && at < (linkStarts[node + 1] as number); at++)
      if (this.#boundary(node, links[at] as number) !== FOLLOWED) return true;
    return false;
  }

  #hashOf(node: number, hashes: Hashes): Hasher {
    const { links } = this.#graph;
    this.#noise.addText(node, whole.begin().addText(this.#graph.typeOf(node))).end();
    for (const { first, end, isSet } of this.#noise.rangesOf(node)) {
      let low = 0;
      let high = 0;
      for (let at = first; at < end; at++) {
        const used = links[at] as number;
        const stop = this.stopAt(node, used);
        if (stop === FOLLOWED)
          step.resume(hashes.halves[used * 2] as number, hashes.halves[used * 2 + 1] as number);
        else step.begin().add(stop).end();
        const { first: a, second: b } = step;
        // The members of a set are summed, and those of a list are chained.
        (isSet ? step.begin() : step.begin().add(low).add(high)).add(a).add(b).end();
        low = isSet ? (low + step.first) | 0 : step.first;
        high = isSet ? (high + step.second) | 0 : step.second;
      }
      const { first: a, second: b } = whole;
      whole.begin().add(a).add(b).add(low).add(high).end();
    }
    return whole;
  }
}
