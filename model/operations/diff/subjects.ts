/** What a diff reports on: the products of a STEP model, or the objects of an IFC one, each with its statements. */
import type { Analysis } from '../../graph/analysis.ts';
import type { InstanceGraph } from '../../graph/graph.ts';
import { NO_TYPE } from '../../p21/index-rows.ts';
import { productOwners } from '../../product/product-owners.ts';
import type { Product } from '../../product/products.ts';
import type { Comparer } from '../../product/sameness/comparer.ts';
import { freeLists, linksWith } from '../../product/sameness/lists.ts';
import { withSetSizes } from '../../product/sameness/sets.ts';
import type { Comparison, Revision } from '../../resolve/revision.ts';
import type { Difference, ProductChanges } from './difference.ts';

/** Stands for any placement of an occurrence or an object. Those are compared on their own, as moves. */
export const A_PLACEMENT = 2 ** 30;

/** Two revisions side by side. The nodes of `before` are in the joint graph from `versions.firstOld` on. */
export interface Sides extends Comparison {
  before: Revision;
  after: Revision;
  /** The name in the report, by the name that `after` alone gives. */
  names: Map<string, string>;
  exact: boolean;
}

export interface DataChanges {
  products: ProductChanges;
  occurrences: Difference['occurrences'];
  partsList: Difference['partsList'];
  others: Difference['others'];
}

/** The statements of one subject in each revision. */
export interface Statements {
  olds: number[];
  news: number[];
}

/**
 * Replaces each list by one list per member, so that it does not matter how an exporter groups them. Gives the
 * member of each new node.
 */
export function separateLists(graph: InstanceGraph): Map<number, number> {
  const members = new Map<number, number>();
  for (const list of freeLists(graph)) {
    const [type, text] = [graph.types[list.node] as number, withSetSizes(graph, list.node, () => 1)];
    for (const member of list.members)
      members.set(graph.add(type, text, linksWith(graph, list, [member])), member);
    graph.types[list.node] = NO_TYPE;
  }
  return members;
}

/**
 * What a list says of several products, such as their one approval, belongs to none of them. It would otherwise go to
 * the assembly above them all, and seem to change whenever that is another one, or the list is grouped in another way.
 */
export function ownersToCompare({ graph, walk }: Analysis, products: Product[]): Int32Array {
  const owners = productOwners(graph, walk, products);
  const common = freeLists(graph)
    .filter(({ members }) => new Set(members.map((member) => owners[member])).size > 1)
    .flatMap(({ others }) => others.filter((used) => (owners[used] as number) >= 0));
  return common.length > 0 ? productOwners(graph, walk, products, common) : owners;
}

/** Those of the statements that the other revision does not make too. */
export function unmatched(
  comparer: Comparer,
  { olds, news }: Statements = { olds: [], news: [] },
): Statements {
  const rest = comparer.match(olds, news);
  return { olds: rest.olds, news: rest.news };
}

export function countByType(graph: InstanceGraph, { olds, news }: Statements): Difference['others'] {
  const [before, after] = [olds, news].map((nodes) => Map.groupBy(nodes, (node) => graph.typeOf(node)));
  return [...new Set([...olds, ...news].map((node) => graph.typeOf(node)))].sort().map((type) => {
    const [had, has] = [before?.get(type)?.length ?? 0, after?.get(type)?.length ?? 0];
    const changed = Math.min(had, has);
    return { type, added: has - changed, removed: had - changed, changed, details: [] };
  });
}

export function addStatement<Key>(
  all: Map<Key, Statements>,
  subject: Key,
  node: number,
  isOld: boolean,
): void {
  const own = all.get(subject) ?? { olds: [], news: [] };
  (isOld ? own.olds : own.news).push(node);
  all.set(subject, own);
}
