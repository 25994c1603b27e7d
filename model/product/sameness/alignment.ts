/**
 * Finds, for each instance of a new model, the instance of an old one that it continues. Both are in one graph.
 * The search starts from the pairs that the matcher of identities gives, and follows their links down. Then it
 * pairs the instances that nothing uses, by what they say about those.
 *
 * A wrong guess here costs a changed line or number, and never a wrong model: whether two instances are the
 * same is for the `Comparer` alone to say.
 */
import type { InstanceGraph } from '../../graph/graph.ts';
import { Hasher, Hashes } from '../../graph/hash.ts';
import { type BottomUp, usedNodes } from '../../graph/walk.ts';
import { matchChanged } from './changed-members.ts';
import { Comparer, FOLLOWED } from './comparer.ts';
import type { LinkRange, Noise } from './noise.ts';
import { linksIn } from './sets.ts';

export const NONE = -1;
/** How much of what a statement uses is looked at to tell it from its lookalikes. */
const MOST_SUBJECTS = 50;

/** Two versions of a model in one graph. The nodes from `firstOld` on are the old version's. */
export interface Versions {
  graph: InstanceGraph;
  walk: BottomUp;
  firstOld: number;
  noise: Noise;
  /** See `values.ts`. */
  values: Uint8Array;
  /** A number for whose each instance is, or `NONE`. If it is given, instances of two owners are never paired. */
  owners?: Int32Array | undefined;
}

export interface AlignmentOptions {
  /** The deep hashes of the new version and of the old one. */
  hashes: [now: Hashes, old: Hashes];
  /** Leaves `twins` and `predecessors` empty. They serve to build a model, and finding them is half of the work. */
  withoutValues?: boolean | undefined;
}

type Pair = [old: number, now: number, isGuess: boolean];

export class Alignment {
  /** For an instance that is no value, its one counterpart in the other version. */
  readonly partners: Int32Array;
  /** For a new value, an old one that is the same. Otherwise, the one that stood in its place. */
  readonly twins: Int32Array;
  readonly predecessors: Int32Array;
  /** 1 for a new instance whose partner is only the likeliest, so that a name must not pass to it. */
  readonly guessed: Uint8Array;
  /** It follows every link. */
  readonly comparer: Comparer;
  readonly #versions: Versions;
  readonly #withoutValues: boolean;
  #current: Comparer;
  #surroundings: Hashes | undefined;
  /** Work to do, in three ranks, so that what is the same is paired before what has changed can take it. */
  readonly #paired: Pair[] = [];
  readonly #changed: Pair[] = [];
  readonly #leftovers: { olds: number[]; news: number[]; isGuess: boolean }[] = [];

  constructor(
    versions: Versions,
    seeds: Iterable<[old: number, now: number]>,
    { hashes, withoutValues = false }: AlignmentOptions,
  ) {
    const { graph, walk, noise } = versions;
    const none = (size: number): Int32Array => new Int32Array(size).fill(NONE);
    this.partners = none(graph.size);
    this.twins = none(withoutValues ? 0 : graph.size);
    this.predecessors = none(withoutValues ? 0 : graph.size);
    this.guessed = new Uint8Array(graph.size);
    this.#versions = versions;
    this.#withoutValues = withoutValues;
    const groundwork = { hashes, fits: (node: number) => noise.isPlain(node) };
    this.comparer = this.#current = new Comparer(graph, walk, noise, undefined, undefined, groundwork);
    for (const [old, now] of seeds) if (this.#areFree(old, now)) this.#pair([old, now, false]);
    this.#work();
    this.#alignUnused();
  }

  /** A number that an instance shares with its partner, and with no other. */
  identityOf(node: number): number {
    return this.partners[node] === NONE ? node : Math.min(node, this.partners[node] as number);
  }

  #alignUnused(): void {
    const { graph, walk, values, firstOld } = this.#versions;
    const known = this.partners.slice();
    // The hash of an instance on a cycle reads those of all that it uses.
    const hasCycles = walk.cyclic.includes(1);
    this.#current = this.comparer.within(
      (_, used) => (known[used] === NONE ? FOLLOWED : Math.min(used, known[used] as number)),
      { walk, isBeyond: (node) => known[node] !== NONE && !hasCycles },
    );
    const isUsed = usedNodes(graph);
    const unpaired = (isWanted: (node: number) => boolean): [olds: number[], news: number[]] => {
      const nodes: number[] = [];
      for (let rank = walk.order.length - 1; rank >= 0; rank--) {
        const node = walk.order[rank] as number;
        if (this.partners[node] === NONE && values[node] === 0 && graph.isInstance(node) && isWanted(node))
          nodes.push(node);
      }
      return [nodes.filter((node) => node >= firstOld), nodes.filter((node) => node < firstOld)];
    };
    const statements = unpaired((node) => isUsed[node] === 0);
    this.#alignEqualStatements(statements.flat());
    this.#alignMembers(...statements, false);
    this.#work();
    // What is left may have a new user, or lie on a cycle.
    for (const [old, now] of this.#current.match(...unpaired(() => true), (node) =>
      this.#surroundingsOf(node),
    ).pairs) {
      if (this.#areFree(old, now)) this.#pair([old, now, true]);
      this.#work();
    }
  }

  /**
   * Statements that look alike, such as the dates of two equal approvals, differ in which instance they are about.
   * So they wait for those that have no lookalike, and each kind follows the pairs that the ones before it made.
   */
  #alignEqualStatements(nodes: number[]): void {
    const { firstOld } = this.#versions;
    const kinds = [...Map.groupBy(nodes, (node) => this.#current.hashes.hex(node)).values()];
    for (const alike of kinds.sort((a, b) => a.length - b.length)) {
      const [olds, news] = [
        alike.filter((node) => node >= firstOld),
        alike.filter((node) => node < firstOld),
      ];
      if (olds.length === 0 || news.length === 0) continue;
      for (const [old, now] of this.#current.match(olds, news, (node) => this.#subjectsOf(node)).pairs)
        this.#offer(old, now, false);
      this.#followPairs();
    }
  }

  /** What a statement is about: the nearest instances below it that are paired, and the surroundings of the rest. */
  #subjectsOf(statement: number): string {
    const { graph, values } = this.#versions;
    const [subjects, met] = [[] as string[], new Set([statement])];
    for (const user of met)
      for (const used of graph.linksOf(user)) {
        if (values[used] === 1 || met.has(used)) continue;
        const isFree = this.partners[used] === NONE;
        subjects.push(isFree ? this.#surroundingsOf(used) : String(this.identityOf(used)));
        if (isFree && met.size < MOST_SUBJECTS) met.add(used);
      }
    return String(subjects.sort());
  }

  #followPairs(): void {
    for (let pair = this.#paired.pop(); pair; pair = this.#paired.pop()) this.#alignLinks(...pair);
  }

  #work(): void {
    for (;;) {
      this.#followPairs();
      const changed = this.#changed.pop();
      const leftovers = changed ? undefined : this.#leftovers.pop();
      if (changed && this.#areFree(changed[0], changed[1])) this.#pair(changed);
      if (leftovers) this.#alignLeftovers(leftovers.olds, leftovers.news, leftovers.isGuess);
      if (!changed && !leftovers) return;
    }
  }

  #areFree(old: number, now: number): boolean {
    const {
      graph: { types },
      owners,
    } = this.#versions;
    if (owners && owners[old] !== owners[now] && owners[old] !== NONE && owners[now] !== NONE) return false;
    return (
      old >= 0 &&
      now >= 0 &&
      this.partners[old] === NONE &&
      this.partners[now] === NONE &&
      types[old] === types[now]
    );
  }

  #pair(pair: Pair): void {
    const [old, now, isGuess] = pair;
    if (this.#versions.values[old] === 1 || this.#versions.values[now] === 1) this.#offer(old, now, isGuess);
    else {
      [this.partners[old], this.partners[now], this.guessed[now]] = [now, old, Number(isGuess)];
      if (this.#versions.graph.isInstance(now)) this.#paired.push(pair);
    }
  }

  /** Considers two instances that stand in the same place. */
  #offer(old: number, now: number, isGuess: boolean): void {
    const { values } = this.#versions;
    if (!this.#areFree(old, now)) return;
    if (values[old] === 0 && values[now] === 0) {
      if (this.#current.same(old, now)) this.#pair([old, now, isGuess]);
      else this.#changed.push([old, now, isGuess]);
    } else if (!this.#withoutValues) this.#offerValue(old, now, isGuess);
  }

  /** At least one of the two is a value. Since a value uses only values, nothing below them can become partners. */
  #offerValue(old: number, now: number, isGuess: boolean): void {
    const { values } = this.#versions;
    if (values[old] === values[now] && this.twins[now] === NONE && this.comparer.same(old, now)) {
      this.twins[now] = old;
      this.#paired.push([old, now, isGuess]);
    } else if (this.twins[now] === NONE && this.predecessors[now] === NONE) {
      [this.predecessors[now], this.guessed[now]] = [old, 1];
      this.#paired.push([old, now, isGuess]);
    }
  }

  #alignLinks(old: number, now: number, isGuess: boolean): void {
    const { graph, noise } = this.#versions;
    const { links, linkStarts } = graph;
    const [from, to] = [linkStarts[old] as number, linkStarts[now] as number];
    const count = (linkStarts[now + 1] as number) - to;
    const oldHistory = noise.historyOf(old);
    const newHistory = noise.historyOf(now);
    if (
      count === (linkStarts[old + 1] as number) - from &&
      !noise.mayHaveSets(now) &&
      oldHistory === newHistory
    ) {
      for (let at = 0; at < count; at++)
        this.#offer(links[from + at] as number, links[to + at] as number, isGuess);
      return;
    }
    this.#offer(oldHistory ?? NONE, newHistory ?? NONE, isGuess);
    const before = noise.parameterRangesOf(old);
    for (const [at, range] of noise.parameterRangesOf(now).entries())
      if (range.first < range.end && at < before.length)
        this.#alignRanges(before[at] as LinkRange, range, isGuess);
  }

  #alignRanges(before: LinkRange, after: LinkRange, isGuess: boolean): void {
    const { graph } = this.#versions;
    const count = after.end - after.first;
    if (count === before.end - before.first && (!after.isSet || count === 1))
      for (let at = 0; at < count; at++)
        this.#offer(
          graph.links[before.first + at] as number,
          graph.links[after.first + at] as number,
          isGuess,
        );
    else this.#alignMembers(linksIn(graph, before), linksIn(graph, after), isGuess);
  }

  #alignMembers(olds: number[], news: number[], isGuess: boolean): void {
    const { owners } = this.#versions;
    if (!owners) {
      this.#alignAlike(olds, news, isGuess);
      return;
    }
    const [before, after] = [
      Map.groupBy(olds, (node) => owners[node]),
      Map.groupBy(news, (node) => owners[node]),
    ];
    for (const [owner, nodes] of after)
      if (owner !== NONE) this.#alignAlike(before.get(owner) ?? [], nodes, isGuess);
    // What several owners share in one version may have only one in the other.
    this.#alignAlike(before.get(NONE) ?? [], news, isGuess);
    this.#alignAlike(olds, after.get(NONE) ?? [], isGuess);
  }

  #alignAlike(all: number[], others: number[], isGuess: boolean): void {
    const isFree = (node: number): boolean => this.partners[node] === NONE;
    const [olds, news] = [all.filter(isFree), others.filter(isFree)];
    if (olds.length === 0 || news.length === 0) return;
    const { hashes } = this.#current;
    const hasLookalikes = hashes.haveRepeats(olds) || hashes.haveRepeats(news);
    const rest = this.#current.match(
      olds,
      news,
      hasLookalikes ? (node) => this.#surroundingsOf(node) : undefined,
    );
    for (const [old, now] of rest.pairs) this.#offer(old, now, isGuess);
    if (rest.olds.length > 0 && rest.news.length > 0)
      this.#leftovers.push({ olds: rest.olds, news: rest.news, isGuess });
  }

  #alignLeftovers(olds: number[], news: number[], isGuess: boolean): void {
    const isFree = (node: number): boolean => this.partners[node] === NONE;
    const identityOf = (node: number): number => (isFree(node) ? NONE : this.identityOf(node));
    const pairs = matchChanged(
      this.#versions,
      this.#current,
      identityOf,
      olds.filter(isFree),
      news.filter(isFree),
    );
    for (const [old, now, isOwnGuess] of pairs) this.#offer(old, now, isGuess || isOwnGuess);
  }

  /** Tells lookalikes apart by all that uses them, such as the colour that only one of two equal faces has. */
  #surroundingsOf(node: number): string {
    this.#surroundings ??= surroundings(this.#versions, this.comparer.hashes);
    return this.#surroundings.hex(node);
  }
}

function surroundings({ graph, walk: { order, cyclic }, noise }: Versions, hashes: Hashes): Hashes {
  const [found, hasher] = [new Hashes(graph), new Hasher()];
  const { halves } = found;
  halves.set(hashes.halves);
  for (let rank = order.length - 1; rank >= 0; rank--) {
    const user = order[rank] as number;
    if (cyclic[user] === 1 || graph.linkStarts[user] === graph.linkStarts[user + 1]) continue;
    let place = 0;
    for (const { first, end, isSet } of noise.rangesOf(user))
      for (let at = first; at < end; at++) {
        const used = graph.links[at] as number;
        hasher
          .begin()
          .addHashOf(user, found)
          .add(isSet ? 0 : ++place)
          .end();
        (halves[used * 2] as number) += hasher.first;
        (halves[used * 2 + 1] as number) += hasher.second;
      }
  }
  return found;
}
