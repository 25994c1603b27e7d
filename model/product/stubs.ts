import type { InstanceGraph } from '../graph/graph.ts';
import { nodeAt } from '../graph/records.ts';
import { bottomUp, finalReplacement, replaceNodes, useCounts } from '../graph/walk.ts';
import { type Definition, isOrigin, itemsOf, readAssembly } from './assembly.ts';

/** The nodes of an external reference (`external-references.ts`) that has been followed. */
export interface Stub {
  documents: number[];
  /** The two product definitions. */
  stub: number;
  real: number;
}

/**
 * Puts each real product in the place of its stubs, and removes what named its file. Properties and
 * categories of a stub pass to the real product. Adds what it replaces to `replaced`.
 */
export function replaceStubs(graph: InstanceGraph, stubs: Stub[], replaced: Map<number, number>): void {
  if (stubs.length === 0) return;
  const byNode = new Map(readAssembly(graph).definitions.map((definition) => [definition.node, definition]));
  const removed = new Set<number>();
  const usedBefore = useCounts(graph);
  for (const nodes of stubs) {
    const [stub, real] = [nodes.stub, nodes.real].map((node) => byNode.get(node));
    // The real product's file is left out if it does not match its digest.
    if (!stub || !real) continue;
    replaceStub(graph, stub, real, usedBefore, replaced);
    for (const tie of real.ties.length > 0 ? stub.ties : []) removed.add(tie);
    for (const document of nodes.documents) removed.add(document);
  }
  replaceNodes(graph, replaced);
  removeWithDependents(graph, removed, usedBefore);
}

function replaceStub(
  graph: InstanceGraph,
  stub: Definition,
  real: Definition,
  uses: Uint32Array,
  replaced: Map<number, number>,
): void {
  const replace = (nodes: number[], by: number | undefined): void => {
    for (const node of nodes)
      if (by !== undefined && !replaced.has(node) && finalReplacement(replaced, by) !== node)
        replaced.set(node, by);
  };
  for (const role of ['node', 'formation', 'product'] as const) replace([stub[role]], real[role]);
  replace(stub.shapes, real.shapes[0]);
  replace(stub.representations, real.representations[0]);
  const origins = (representations: number[]): number[] =>
    representations.flatMap((node) => itemsOf(graph, node)).filter((item) => isOrigin(graph, item));
  // The origin is replaced only if nothing but the stub and its occurrences uses it.
  const usedByOccurrences = (origin: number): number =>
    stub.uses.filter(
      ({ transformation }) =>
        nodeAt(graph, transformation, 'ITEM_DEFINED_TRANSFORMATION.transform_item_1') === origin,
    ).length;
  replace(
    origins(stub.representations).filter((origin) => uses[origin] === usedByOccurrences(origin) + 1),
    origins(real.representations.slice(0, 1))[0],
  );
}

/** Removes these nodes, all that use them, and then whatever has lost its last user. */
function removeWithDependents(graph: InstanceGraph, removed: Set<number>, usedBefore: Uint32Array): void {
  const { order } = bottomUp(graph);
  for (const node of order)
    if (graph.isInstance(node) && graph.linksOf(node).some((used) => removed.has(used))) removed.add(node);
  for (const node of removed) graph.types[node] = 0;
  const uses = useCounts(graph);
  for (const node of order.reverse()) {
    if (
      !graph.isInstance(node) ||
      uses[node] !== 0 ||
      usedBefore[node] === 0 ||
      graph.is(node, /^(PRODUCT|NEXT_ASSEMBLY)/)
    )
      continue;
    graph.types[node] = 0;
    for (const used of graph.linksOf(node)) (uses[used] as number)--;
  }
}
