/**
 * Puts a fragment's instances in an order that depends only on what they mean: depth first from its
 * anchors, then from the instances that nothing in it uses, by their `SortKeys`.
 */
import type { Analysis } from '../../graph/analysis.ts';
import { type Hash, hexOf } from '../../graph/hash.ts';
import { compareNames } from '../../product/names.ts';
import { SortKeys } from './sort-keys.ts';

/** Telling alike instances apart may take this many passes over them. Past that, the file's order decides. */
const PASSES = 64;
const FREE_WORK = 100_000;
const REFINEMENTS = 8;

export class Numbering {
  /** In the fragment at hand, for the nodes that it has reached. */
  readonly numbers: Int32Array;
  readonly #graph: Analysis['graph'];
  readonly #owners: Int32Array;
  readonly #keys: SortKeys;
  readonly #order: Int32Array;
  #fragment = -1;
  #count = 0;

  constructor(analysis: Analysis, owners: Int32Array, importKey: (node: number) => Hash) {
    this.#graph = analysis.graph;
    this.#owners = owners;
    this.numbers = new Int32Array(analysis.graph.size);
    this.#order = new Int32Array(analysis.graph.size);
    this.#keys = new SortKeys(analysis, {
      numberOf: (node) => this.numbers[node] as number,
      importKey: (node) => (this.isImport(node) ? importKey(node) : undefined),
    });
  }

  begin(fragment: number): void {
    for (let at = 0; at < this.#count; at++) this.numbers[this.#order[at] as number] = 0;
    this.#fragment = fragment;
    this.#count = 0;
  }

  /** The nodes reached so far, imports too. Node `n` of them has the number `n + 1`. */
  get reached(): Int32Array {
    return this.#order.subarray(0, this.#count);
  }

  isImport(node: number): boolean {
    const owner = this.#owners[node] as number;
    return owner >= 0 && owner !== this.#fragment;
  }

  /** Numbers a node and all that it uses. */
  add(start: number): void {
    const { links, linkStarts, types } = this.#graph;
    const waiting = [start];
    for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
      if (this.numbers[node] !== 0) continue;
      this.#order[this.#count] = node;
      this.numbers[node] = ++this.#count;
      if (this.isImport(node) || types[node] === 0) continue;
      for (let at = (linkStarts[node + 1] as number) - 1; at >= (linkStarts[node] as number); at--)
        waiting.push(links[at] as number);
    }
  }

  /** Numbers nodes that come in no order. */
  addAll(nodes: number[]): void {
    const keys = this.#keys;
    const waiting = [nodes];
    for (let group = waiting.pop(), allowance = Number.NaN; group; group = waiting.pop()) {
      const rest = group.filter((node) => this.numbers[node] === 0);
      if (rest.length > 1) keys.compute(rest);
      allowance = Number.isNaN(allowance) ? keys.work * PASSES + FREE_WORK : allowance - keys.work;
      const runs = keys.runs(rest);
      if (runs.length === rest.length || allowance < 0) for (const node of runs.flat()) this.add(node);
      else if (this.#addUnique(runs)) waiting.push(rest);
      else for (const next of this.#breakTie(rest).reverse()) waiting.push(next);
    }
  }

  #addUnique(runs: number[][]): boolean {
    const unique = runs.filter((run) => run.length === 1).flat();
    for (const node of unique) this.add(node);
    return unique.length > 0;
  }

  /** For nodes of which each has a like. Gives the groups to go on with, in order. */
  #breakTie(nodes: number[]): number[][] {
    const keys = this.#keys;
    const groups = keys.independentGroups(nodes);
    let runs = keys.runs(nodes);
    for (
      let round = 0, before = 0;
      round < REFINEMENTS && runs.length > before && groups.length < nodes.length;
      round++
    ) {
      before = runs.length;
      keys.refine();
      runs = keys.runs(nodes);
    }
    if (groups.length === 1 && this.#addUnique(runs)) return [nodes];
    // What is alike within the fragment gives the same text in any order, but not the same anchors.
    const own = groups.map((group) => hexOf(keys.sum(group)));
    keys.widen();
    if (groups.length === 1) {
      this.add(keys.runs(runs[0] as number[])[0]?.[0] as number);
      return [nodes];
    }
    const keyed = groups.map((group, at) => ({ group, key: own[at] + hexOf(keys.sum(group)) }));
    return keyed.sort((a, b) => compareNames(a.key, b.key)).map(({ group }) => group);
  }
}
