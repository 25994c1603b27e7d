import type { InstanceGraph } from '../graph/graph.ts';
import { COMMON, findOwners } from '../graph/ownership.ts';
import type { BottomUp } from '../graph/walk.ts';
import type { Product } from './products.ts';

/** Contexts and units are shared by all, so using one says nothing about which product an instance belongs to. */
const SETTING = /_CONTEXT$|^(NAMED|DERIVED)_UNIT$/;

/**
 * Gives each node its product's index. A node that spans products with no common assembly gets
 * `products.length`. The `common` nodes are nobody's, unless a product itself uses them.
 */
export function productOwners(
  graph: InstanceGraph,
  walk: BottomUp,
  products: Product[],
  common: number[] = [],
): Int32Array {
  function* seeds(): Iterable<[number, number]> {
    for (const node of graph.nodesOf(SETTING)) yield [node, COMMON];
    for (const [owner, { definitions, representations }] of products.entries()) {
      const own = definitions.flatMap(({ node, formation, product, shapes, ties }) => [
        node,
        formation,
        product,
        ...shapes,
        ...ties,
      ]);
      for (const node of [...own, ...representations]) yield [node, owner];
    }
  }
  // Late, because an occurrence also uses the origin of its component.
  function* lateSeeds(): Iterable<[number, number]> {
    for (const [owner, { occurrences }] of products.entries())
      for (const { usage } of occurrences)
        for (const node of [usage.node, ...usage.placing, usage.transformation]) yield [node, owner];
    for (const node of common) yield [node, COMMON];
  }
  const assemblies = new Map<Product, Set<Product>>();
  const holds = (assembly: Product, component: Product): boolean => {
    if (component.parents.has(assembly)) return true;
    const above = assemblies.get(component) ?? new Set(component.parents);
    if (!assemblies.has(component))
      for (const each of above) for (const parent of each.parents) above.add(parent);
    assemblies.set(component, above);
    return above.has(assembly);
  };
  const join = (owners: Set<number>): number => {
    if (owners.has(products.length)) return products.length;
    const at = (owner: number): Product => products[owner] as Product;
    const highest = [...owners].reduce((best, owner) => (at(owner).height > at(best).height ? owner : best));
    return [...owners].every((owner) => owner === highest || holds(at(highest), at(owner)))
      ? highest
      : products.length;
  };
  return findOwners(graph, walk, { seeds: seeds(), lateSeeds: lateSeeds(), join });
}
