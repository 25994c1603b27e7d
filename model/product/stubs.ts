import type { InstanceGraph } from '../graph/graph.ts';
import { nodeAt, stringAt } from '../graph/records.ts';
import { bottomUp, finalReplacement, replaceNodes, useCounts } from '../graph/walk.ts';
import { type Definition, isOrigin, itemsOf, readAssembly } from './assembly.ts';

/** An external reference (`external-references.ts`) whose file is in the graph, from `first` to `end`. */
export interface Stubs {
  document: number;
  definitions: number[];
  first: number;
  end: number;
  /** Called when the file's only product replaces a stub that has a different name. */
  onOtherProduct(wanted: string, found: string): void;
}

/**
 * Puts each real product in the place of its stubs, and removes what named its file. Properties and
 * categories of a stub pass to the real product. Adds what it replaces to `replaced`.
 */
export function replaceStubs(graph: InstanceGraph, references: Stubs[], replaced: Map<number, number>): void {
  if (references.length === 0) return;
  const { definitions, related } = readAssembly(graph);
  const byNode = new Map(definitions.map((definition) => [definition.node, definition]));
  const stubNodes = new Set(references.flatMap((reference) => reference.definitions));
  const tops = definitions
    .filter(({ uses, node }) => uses.length === 0 && !stubNodes.has(node))
    .sort((a, b) => a.node - b.node);
  const removed = new Set<number>();
  const usedBefore = useCounts(graph);
  for (const { document, definitions: nodes, first, end, onOtherProduct } of references) {
    const offered = tops.slice(firstFrom(tops, first), firstFrom(tops, end));
    for (const stub of nodes.flatMap((node) => byNode.get(node) ?? [])) {
      const real =
        offered.find(
          ({ product }) =>
            stringAt(graph, product, 'PRODUCT.id') === stringAt(graph, stub.product, 'PRODUCT.id'),
        ) ?? (offered.length === 1 ? offered[0] : undefined);
      // A product that has geometry of its own only cites the file.
      if (!real || hasGeometry(graph, stub, related)) continue;
      const [wanted, found] = [namesOf(graph, stub), namesOf(graph, real)];
      if (
        wanted.length > 0 &&
        found.length > 0 &&
        !wanted.some((name) => found.some((other) => other.toLowerCase() === name.toLowerCase()))
      )
        onOtherProduct(wanted[0] as string, found[0] as string);
      replaceStub(graph, stub, real, usedBefore, replaced);
      for (const tie of real.ties.length > 0 ? stub.ties : []) removed.add(tie);
    }
    if (nodes.every((node) => replaced.has(node))) removed.add(document);
  }
  replaceNodes(graph, replaced);
  removeWithDependents(graph, removed, usedBefore);
}

function namesOf(graph: InstanceGraph, { product }: Definition): string[] {
  return (['PRODUCT.id', 'PRODUCT.name'] as const).flatMap(
    (name) => stringAt(graph, product, name).trim() || [],
  );
}

function firstFrom(sorted: Definition[], node: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((sorted[middle] as Definition).node < node) low = middle + 1;
    else high = middle;
  }
  return low;
}

function hasGeometry(
  graph: InstanceGraph,
  { representations }: Definition,
  related: Map<number, number[]>,
): boolean {
  return representations
    .flatMap((representation) => [representation, ...(related.get(representation) ?? [])])
    .some((representation) =>
      itemsOf(graph, representation).some((item) => !graph.is(item, /^AXIS2_PLACEMENT/)),
    );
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
