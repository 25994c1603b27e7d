/**
 * Decides which division of a model (a product, a storey) each instance belongs to, without a schema.
 * A few seeds are given. What only one division uses is its own. What uses a division's instances, as a
 * colour uses a face, is its own too. The two rules take turns.
 */
import type { InstanceGraph } from './graph.ts';
import type { BottomUp } from './walk.ts';

/** The owner of a node that neither uses any owner's nodes nor is used by them. */
export const UNOWNED = -1;
/** The owner of a node that several owners use. */
export const COMMON = -2;

const ROUNDS = 4;

export interface OwnershipRules {
  /** A node that is given twice, for different owners, is `COMMON`. */
  seeds: Iterable<[node: number, owner: number]>;
  /** Seeds that claim what `seeds` have left of the nodes they use, before a node is claimed for what it uses. */
  secondSeeds?: Iterable<[node: number, owner: number]>;
  /** Seeds that claim the nodes they use only after a first turn of both rules. */
  lateSeeds?: Iterable<[node: number, owner: number]>;
  /** 1 for a node whose owner says nothing about whose its users are. */
  isNeutral?: Uint8Array;
  /** The owner of an instance that uses these owners' instances. */
  join(owners: Set<number>): number;
  /** An owner that does not claim the nodes which its own nodes use. */
  unclaiming?: number;
}

export function findOwners(
  graph: InstanceGraph,
  { order, cyclic }: BottomUp,
  rules: OwnershipRules,
): Int32Array {
  const ownership = new Ownership(graph);
  ownership.claimBelow(ownership.seed(rules.seeds));
  ownership.claimBelow(ownership.seed(rules.secondSeeds ?? []));
  let claimants = ownership.seed(rules.lateSeeds ?? []);
  let undecided = order;
  for (let round = 0; round < ROUNDS; round++) {
    undecided = ownership.unownedAmong(undecided);
    claimants = claimants.concat(ownership.claimAbove(undecided, cyclic, rules));
    if (claimants.length === 0) break;
    ownership.claimBelow(claimants.filter((node) => ownership.owners[node] !== rules.unclaiming));
    claimants = [];
  }
  return ownership.owners;
}

class Ownership {
  readonly owners: Int32Array;
  readonly #graph: InstanceGraph;
  /** The step in which each node got its owner. Only within that step can another claim contest it. */
  readonly #steps: Uint8Array;
  #step = 0;

  constructor(graph: InstanceGraph) {
    this.#graph = graph;
    this.owners = new Int32Array(graph.size).fill(UNOWNED);
    this.#steps = new Uint8Array(graph.size);
  }

  seed(seeds: Iterable<[number, number]>): number[] {
    this.#step++;
    const changed: number[] = [];
    for (const [node, owner] of seeds) if (this.#claim(node, owner)) changed.push(node);
    return changed;
  }

  /** A plain loop, since `filter` is many times slower on typed arrays. */
  unownedAmong(nodes: Int32Array): Int32Array {
    const unowned = new Int32Array(nodes.length);
    let count = 0;
    for (let at = 0; at < nodes.length; at++) {
      const node = nodes[at] as number;
      if (this.owners[node] === UNOWNED && this.#graph.isInstance(node)) unowned[count++] = node;
    }
    return unowned.subarray(0, count);
  }

  claimBelow(claimants: number[]): void {
    this.#step++;
    const { links, linkStarts } = this.#graph;
    const waiting = [...claimants];
    for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
      const owner = this.owners[node] as number;
      for (let at = linkStarts[node] as number; at < (linkStarts[node + 1] as number); at++)
        if (this.#claim(links[at] as number, owner)) waiting.push(links[at] as number);
    }
  }

  /** `nodes` come after those that they use. */
  claimAbove(nodes: Int32Array, cyclic: Uint8Array, { join, isNeutral }: OwnershipRules): number[] {
    this.#step++;
    const { links, linkStarts } = this.#graph;
    const changed: number[] = [];
    for (const node of nodes) {
      let only = UNOWNED;
      let several: Set<number> | undefined;
      for (let at = linkStarts[node] as number; at < (linkStarts[node + 1] as number); at++) {
        const used = links[at] as number;
        const owner = isNeutral?.[used] === 1 ? UNOWNED : (this.owners[used] as number);
        // The order on a cycle depends on the file's numbering, so a claim there counts only from the next step.
        if (owner < 0 || owner === only || (cyclic[used] === 1 && this.#steps[used] === this.#step)) continue;
        if (only === UNOWNED) only = owner;
        else several = (several ?? new Set([only])).add(owner);
      }
      if (only !== UNOWNED && this.#claim(node, several ? join(several) : only)) changed.push(node);
    }
    return changed;
  }

  /** Claims a node for an owner, and returns whether that changed the node's owner. */
  #claim(node: number, owner: number): boolean {
    const present = this.owners[node] as number;
    if (present === owner || present === COMMON || !this.#graph.isInstance(node)) return false;
    if (present !== UNOWNED && this.#steps[node] !== this.#step) return false;
    this.owners[node] = present === UNOWNED ? owner : COMMON;
    this.#steps[node] = this.#step;
    return true;
  }
}
