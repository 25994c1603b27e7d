/**
 * Rough descriptions of instances with all that they use, for finding the ones worth comparing. The structure
 * is a hash of everything but the numbers. The measure is a weighted mean of the numbers, so that it changes
 * little when they do. Both are worked out when first asked for.
 */
import type { InstanceGraph } from '../../graph/graph.ts';
import { hashOfText, hashOfWords } from '../../graph/hash.ts';
import type { BottomUp } from '../../graph/walk.ts';
import type { Noise } from './noise.ts';
import { withoutNumbers } from './precision.ts';

/** Between 0.5 and 1.5, and different for each place. */
function weight(place: number, seed: number): number {
  return 0.5 + (Math.abs(Math.sin(place * 12.9898 + (seed % 1024)) * 437.585) % 1);
}

export class Outlines {
  readonly #graph: InstanceGraph;
  readonly #cyclic: Uint8Array;
  readonly #noise: Noise;
  readonly #boundary: (user: number, used: number) => number;
  readonly #isKnown: Uint8Array;
  readonly #structures: Int32Array;
  readonly #measures: Float64Array;

  /** `boundary` gives a number that is not negative for a link that is not to be followed. */
  constructor(
    graph: InstanceGraph,
    { cyclic }: BottomUp,
    noise: Noise,
    boundary = (_user: number, _used: number) => -1,
  ) {
    this.#graph = graph;
    this.#cyclic = cyclic;
    this.#noise = noise;
    this.#boundary = boundary;
    this.#isKnown = new Uint8Array(graph.size);
    this.#structures = new Int32Array(graph.size);
    this.#measures = new Float64Array(graph.size);
  }

  structure(node: number): number {
    if (this.#isKnown[node] === 0) this.#workOut(node);
    return this.#structures[node] as number;
  }

  measure(node: number): number {
    if (this.#isKnown[node] === 0) this.#workOut(node);
    return this.#measures[node] as number;
  }

  /** The places of up to `count` of the nodes, which are sorted by measure, from the nearest to `target` outwards. */
  *nearest(sorted: number[], target: number, count: number): Iterable<number> {
    const wanted = this.measure(target);
    const gapAt = (place: number): number =>
      place < 0 || place >= sorted.length
        ? Number.POSITIVE_INFINITY
        : Math.abs(this.measure(sorted[place] as number) - wanted);
    let [above, end] = [0, sorted.length];
    while (above < end) {
      const middle = (above + end) >> 1;
      if (this.measure(sorted[middle] as number) < wanted) above = middle + 1;
      else end = middle;
    }
    for (let below = above - 1, left = Math.min(count, sorted.length); left > 0; left--)
      yield below >= 0 && !(gapAt(above) < gapAt(below)) ? below-- : above++;
  }

  /** It keeps its own stack, so no chain of instances is too deep. */
  #workOut(start: number): void {
    const path = [start];
    for (let node = path.at(-1); node !== undefined; node = path.at(-1)) {
      const depth = path.length;
      if (this.#isKnown[node] === 0 && !this.#isLeaf(node))
        for (const used of this.#graph.linksOf(node))
          if (this.#isKnown[used] === 0 && this.#boundary(node, used) < 0) path.push(used);
      if (path.length > depth) continue;
      if (this.#isKnown[node] === 0) this.#describe(node);
      path.pop();
    }
  }

  #isLeaf(node: number): boolean {
    return this.#cyclic[node] === 1 || !this.#graph.isInstance(node) || this.#noise.mayBeStamp(node);
  }

  #describe(node: number): void {
    const isLeaf = this.#isLeaf(node);
    const { skeleton, numbers } = withoutNumbers(isLeaf ? '' : this.#noise.textOf(node));
    const [seed] = hashOfText(this.#graph.typeOf(node));
    let [structure] = hashOfText(skeleton);
    let [sum, count] = [0, 0];
    for (const number of numbers) sum += Number(number) * weight(count++, seed);
    let place = count;
    for (const { links, isSet } of isLeaf ? [] : this.#noise.groupsOf(node)) {
      let group = 0;
      for (const used of links) {
        const stop = this.#boundary(node, used);
        const [own] = hashOfWords(stop < 0 ? (this.#structures[used] as number) : stop, isSet ? 0 : ++place);
        group = (group + own) | 0;
        if (stop < 0) sum += (this.#measures[used] as number) * weight(place, seed);
        count++;
      }
      [structure] = hashOfWords(structure, group);
    }
    this.#structures[node] = structure ^ seed;
    this.#measures[node] = Number.isFinite(sum) ? sum / Math.max(count, 1) : 0;
    this.#isKnown[node] = 1;
  }
}
