import type { InstanceGraph } from './graph.ts';

export interface BottomUp {
  /** Every node, after those it uses, as far as cycles allow. */
  order: Int32Array;
  /** 1 for a node that is on a cycle or leads to one. */
  cyclic: Uint8Array;
}

const [UNSEEN, OPEN, DONE] = [0, 1, 2];

/** Orders the nodes so that each follows those it uses. It keeps its own stack, so no chain is too deep. */
export function bottomUp({ size, links, linkStarts }: InstanceGraph): BottomUp {
  const order = new Int32Array(size);
  const [cyclic, state] = [new Uint8Array(size), new Uint8Array(size)];
  const [path, nextLinks] = [new Int32Array(size), new Uint32Array(size)];
  let placed = 0;
  for (let start = 0; start < size; start++) {
    if (state[start] !== UNSEEN) continue;
    state[start] = OPEN;
    path[0] = start;
    nextLinks[0] = linkStarts[start] as number;
    for (let top = 0; top >= 0; ) {
      const node = path[top] as number;
      const at = nextLinks[top] as number;
      const used = at < (linkStarts[node + 1] as number) ? (links[at] as number) : -1;
      if (used < 0) {
        state[node] = DONE;
        order[placed++] = node;
        top--;
      } else if (state[used] === UNSEEN) {
        state[used] = OPEN;
        path[++top] = used;
        nextLinks[top] = linkStarts[used] as number;
      } else {
        if (state[used] === OPEN || cyclic[used] === 1) cyclic[node] = 1;
        nextLinks[top] = at + 1;
      }
    }
  }
  return { order, cyclic };
}

/** Takes in the nodes that were added to the graph since, which are either unused or no instances. */
export function extendedWalk(graph: InstanceGraph, walk: BottomUp): BottomUp {
  if (graph.size === walk.order.length) return walk;
  const [order, cyclic] = [new Int32Array(graph.size), new Uint8Array(graph.size)];
  order.set(walk.order);
  cyclic.set(walk.cyclic);
  for (let node = walk.order.length; node < graph.size; node++) {
    order[node] = node;
    cyclic[node] = Number(graph.linksOf(node).some((used) => cyclic[used] === 1));
  }
  return { order, cyclic };
}

/** 1 for each node that an instance uses. It takes a quarter of the memory of `useCounts`. */
export function usedNodes({ size, types, links, linkStarts }: InstanceGraph): Uint8Array {
  const used = new Uint8Array(size);
  for (let node = 0; node < size; node++) {
    if (types[node] === 0) continue;
    for (let at = linkStarts[node] as number; at < (linkStarts[node + 1] as number); at++)
      used[links[at] as number] = 1;
  }
  return used;
}

/** How often each node is used by an instance. */
export function useCounts({ size, types, links, linkStarts }: InstanceGraph): Uint32Array {
  const counts = new Uint32Array(size);
  for (let node = 0; node < size; node++) {
    if (types[node] === 0) continue;
    for (let at = linkStarts[node] as number; at < (linkStarts[node + 1] as number); at++)
      (counts[links[at] as number] as number)++;
  }
  return counts;
}

/** Redirects every use of a key of the map to that key's value, and removes the key's instance. */
export function replaceNodes(graph: InstanceGraph, replacements: Map<number, number>): void {
  const { links, types } = graph;
  for (const node of replacements.keys()) types[node] = 0;
  for (let at = 0, end = graph.linkStarts[graph.size] as number; at < end; at++) {
    const used = links[at] as number;
    if (types[used] === 0) links[at] = finalReplacement(replacements, used);
  }
}

/** Follows a node's replacements to the last one. They may form a chain, but never a loop. */
export function finalReplacement(replacements: Map<number, number>, node: number): number {
  let found = node;
  for (let next = replacements.get(found); next !== undefined; next = replacements.get(found)) found = next;
  return found;
}

/**
 * The instances from which all of their group can be reached: those that no other of the group uses, and
 * those that lead to a cycle. A negative group is left out.
 */
export function unusedInGroup(
  { size, types, links, linkStarts }: InstanceGraph,
  { cyclic }: BottomUp,
  groupOf: (node: number) => number,
): number[] {
  const passed = new Uint8Array(size);
  for (let node = 0; node < size; node++) {
    const group = types[node] === 0 ? -1 : groupOf(node);
    if (group < 0) passed[node] = 1;
    for (let at = linkStarts[node] as number; group >= 0 && at < (linkStarts[node + 1] as number); at++) {
      const used = links[at] as number;
      if (cyclic[used] !== 1 && groupOf(used) === group) passed[used] = 1;
    }
  }
  const nodes: number[] = [];
  for (let node = passed.indexOf(0); node >= 0; node = passed.indexOf(0, node + 1)) nodes.push(node);
  return nodes;
}
