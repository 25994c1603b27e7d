/**
 * Hashes of what instances mean, blind to their numbers and order. They have 64 bits and are not
 * cryptographic. Files store them (`!SHARED`, `!FINGERPRINT`, anchor names), so a test pins their values.
 */
import type { Analysis } from './analysis.ts';
import type { InstanceGraph } from './graph.ts';
import type { BottomUp } from './walk.ts';

/** How far a hash sees along a cycle, which has no end to start from. */
const CYCLE_ROUNDS = 16;

/** A hash per node, as two 32-bit halves. */
export class Hashes {
  readonly halves: Int32Array;
  readonly #graph: InstanceGraph;
  readonly #text: DataView;
  readonly #typeSeeds: Int32Array;

  constructor(graph: InstanceGraph) {
    this.halves = new Int32Array(graph.size * 2);
    this.#graph = graph;
    this.#text = new DataView(graph.text.buffer, graph.text.byteOffset, graph.text.length);
    this.#typeSeeds = new Int32Array(graph.typeNames.length * 2);
    graph.typeNames.forEach((name, type) => {
      this.#typeSeeds.set(hashOfText(name), type * 2);
    });
  }

  /** Sets a node's hash from its type, its text, and the hashes that `used` has for its links. */
  compute(node: number, used = this.halves, skippedBytes = 0): void {
    const { types, textStarts, links, linkStarts, text } = this.#graph;
    const type = types[node] as number;
    hasher.resume(this.#typeSeeds[type * 2] as number, this.#typeSeeds[type * 2 + 1] as number);
    if (type !== 0) {
      const end = textStarts[node + 1] as number;
      let at = (textStarts[node] as number) + skippedBytes;
      for (; at + 4 <= end; at += 4) hasher.add(this.#text.getInt32(at, true));
      let tail = 1;
      for (; at < end; at++) tail = (tail << 8) | (text[at] as number);
      hasher.add(tail);
      for (let link = linkStarts[node] as number; link < (linkStarts[node + 1] as number); link++) {
        hasher.add(used[(links[link] as number) * 2] as number);
        hasher.add(used[(links[link] as number) * 2 + 1] as number);
      }
      hasher.add(0);
    }
    this.take(node, hasher);
  }

  /** Adds a node's hash, and the place of each link, to the hashes of the nodes that it uses. */
  passDown(node: number, from = this.halves): void {
    const { links, linkStarts } = this.#graph;
    const { halves } = this;
    hasher.resume(from[node * 2] as number, from[node * 2 + 1] as number);
    for (let link = linkStarts[node] as number; link < (linkStarts[node + 1] as number); link++) {
      hasher.add(1);
      (halves[(links[link] as number) * 2] as number) += hasher.first;
      (halves[(links[link] as number) * 2 + 1] as number) += hasher.second;
    }
  }

  mixIn(node: number, other: Hashes): void {
    this.take(node, hasher.begin().addHashOf(node, this).addHashOf(node, other).end());
  }

  set(node: number, first: number, second: number): void {
    this.halves[node * 2] = first;
    this.halves[node * 2 + 1] = second;
  }

  take(node: number, { first, second }: Hasher): void {
    this.set(node, first, second);
  }

  get(node: number): Hash {
    return [this.halves[node * 2] ?? 0, this.halves[node * 2 + 1] ?? 0];
  }

  compare(a: number, b: number): number {
    const { halves } = this;
    return (
      (halves[a * 2] as number) - (halves[b * 2] as number) ||
      (halves[a * 2 + 1] as number) - (halves[b * 2 + 1] as number)
    );
  }

  /** Whether two of the nodes have the same hash. */
  haveRepeats(nodes: number[]): boolean {
    const repeatsBy = (keyOf: (node: number) => unknown): boolean =>
      new Set(nodes.map(keyOf)).size < nodes.length;
    return repeatsBy((node) => this.halves[node * 2]) && repeatsBy((node) => this.hex(node));
  }

  hex(node: number): string {
    return hexOfHalf(this.halves[node * 2] ?? 0) + hexOfHalf(this.halves[node * 2 + 1] ?? 0);
  }

  /** The hash of a collection of nodes. It does not depend on their order. */
  sum(nodes: Iterable<number>): Hash {
    let total: Hash = [0, 0];
    for (const node of nodes) total = plus(total, this.get(node));
    return total;
  }
}

export type Hash = [number, number];

/** Hashes a run of 32-bit words, without making an object for each step. */
export class Hasher {
  first = 0;
  second = 0;
  #words = 0;

  begin(): this {
    return this.resume(0x2545f491, 0x2545f491);
  }

  resume(first: number, second: number): this {
    this.first = first;
    this.second = second;
    this.#words = 0;
    return this;
  }

  add(word: number): this {
    const { second } = this;
    const product = Math.imul(this.first ^ word, 0x9e3779b1);
    this.first = (((product << 15) | (product >>> 17)) + second) | 0;
    this.second = Math.imul(((second << 13) | (second >>> 19)) ^ this.first, 0x85ebca6b);
    this.#words++;
    return this;
  }

  addHashOf(node: number, { halves }: Hashes): this {
    return this.add(halves[node * 2] as number).add(halves[node * 2 + 1] as number);
  }

  addText(text: string): this {
    for (let at = 0; at < text.length; at++) this.add(text.charCodeAt(at));
    return this;
  }

  end(): this {
    return this.add(this.#words).add(0);
  }

  get hash(): Hash {
    return [this.first, this.second];
  }
}

const hasher = new Hasher();

export function hashOfWords(...words: number[]): Hash {
  hasher.begin();
  for (const word of words) hasher.add(word);
  return hasher.end().hash;
}

export function hashOfText(text: string): Hash {
  return hasher.begin().addText(text).end().hash;
}

export function plus(a: Hash, b: Hash): Hash {
  return [(a[0] + b[0]) | 0, (a[1] + b[1]) | 0];
}

export function hexOf([first, second]: Hash): string {
  return hexOfHalf(first) + hexOfHalf(second);
}

const HEX_BYTES = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

/** A table is many times quicker than `toString`, and hashes serve as keys by the million. */
function hexOfHalf(half: number): string {
  return `${HEX_BYTES[half >>> 24]}${HEX_BYTES[(half >>> 16) & 255]}${HEX_BYTES[(half >>> 8) & 255]}${HEX_BYTES[half & 255]}`;
}

type Special = (node: number, hashes: Hashes) => boolean;

/**
 * Each node's hash covers all that it uses. `special` may set a node's hash itself and return true,
 * which hides from its users whatever lies below it.
 */
export function deepHashes(graph: InstanceGraph, walk: BottomUp, special?: Special): Hashes {
  return revisedHashes(graph, walk, { hashes: [], differsAt: () => true }, special);
}

/** Hashes that were made by rules which differ only at some nodes. */
export interface EarlierHashes {
  /** Those of the graph's first nodes, in one or more runs. */
  hashes: Hashes[];
  differsAt(node: number): boolean;
}

/** Gives what `deepHashes` would, but keeps the earlier hash of each node that leads to no difference. */
export function revisedHashes(
  graph: InstanceGraph,
  { order, cyclic }: BottomUp,
  earlier: EarlierHashes,
  special?: Special,
): Hashes {
  const hashes = new Hashes(graph);
  let known = 0;
  for (const { halves } of earlier.hashes) {
    hashes.halves.set(halves, known * 2);
    known += halves.length / 2;
  }
  const { links, linkStarts } = graph;
  const isStale = new Uint8Array(graph.size).fill(1, known);
  const looped: number[] = [];
  for (let rank = 0; rank < order.length; rank++) {
    const node = order[rank] as number;
    let stale = (isStale[node] as number) | (cyclic[node] as number);
    for (let at = linkStarts[node] as number; stale === 0 && at < (linkStarts[node + 1] as number); at++)
      stale = isStale[links[at] as number] as number;
    if (stale === 0 && !earlier.differsAt(node)) continue;
    isStale[node] = 1;
    if (special?.(node, hashes)) continue;
    if (cyclic[node] === 1) looped.push(node);
    else hashes.compute(node);
  }
  if (looped.length === 0) return hashes;
  for (const node of looped) hashes.set(node, 0, 0);
  // Each round reads only the one before, so the result does not depend on where a cycle is entered.
  const next = new Hashes(graph);
  for (let round = 0; round < CYCLE_ROUNDS; round++) {
    for (const node of looped) next.compute(node, hashes.halves);
    for (const node of looped) hashes.set(node, ...next.get(node));
  }
  return hashes;
}

/** Hashes each node together with all that uses it, which tells two equal points at the origin apart. */
export function placeHashes({ graph, walk: { order, cyclic }, hashes }: Analysis): Hashes {
  const places = new Hashes(graph);
  places.halves.set(hashes.halves);
  // Those that lead to cycles first, since no order puts each of them after all its users.
  for (let node = cyclic.indexOf(1); node >= 0; node = cyclic.indexOf(1, node + 1))
    if (graph.isInstance(node)) places.passDown(node, hashes.halves);
  for (let at = order.length - 1; at >= 0; at--) {
    const node = order[at] as number;
    if (cyclic[node] === 0 && graph.types[node] !== 0) places.passDown(node);
  }
  return places;
}
