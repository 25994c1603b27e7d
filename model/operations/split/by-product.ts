import type { Analysis } from '../../graph/analysis.ts';
import { NO_NODE } from '../../graph/graph.ts';
import { useCounts } from '../../graph/walk.ts';
import { NO_TYPE } from '../../p21/index-rows.ts';
import type { Inventory } from '../../product/identity/inventory.ts';
import { productOwners } from '../../product/product-owners.ts';
import { type Product, productAnchors } from '../../product/products.ts';
import { geometries, topProduct } from '../../product/shape.ts';
import { MASTERS } from '../../sources/source.ts';
import type { Plan } from './plan.ts';

/** They describe a context or a unit, and a CAD system looks for them beside it. */
const COMPANION = /^(APPLICATION_PROTOCOL_DEFINITION|(NAME|DESCRIPTION|ID)_ATTRIBUTE)$/;

/** A fragment per part and per assembly. */
export function planByProduct({ analysis, products }: Inventory): Plan {
  const { graph, walk } = analysis;
  const owners = productOwners(graph, walk, products);
  if (products.length === 1) {
    const uses = useCounts(graph);
    for (let node = 0; node < graph.size; node++)
      if (uses[node] === 0 && graph.isInstance(node)) owners[node] = 0;
  }
  const own = products.map((product) => productAnchors(graph, product));
  const fragments = products.map(({ name, occurrences, definitions, representations }, at) => ({
    file: `${name}.stp`,
    anchors: [
      ...(own[at] ?? []),
      ...occurrences.map(({ name, usage }): [string, number] => [name, usage.node]),
    ],
    leading: [...definitions.flatMap(({ ties }) => ties), ...representations],
  }));
  const forwarded: Plan['forwarded'] = products.flatMap((product, fragment) => [
    ...(own[fragment] ?? []).map(([name]) => ({ name, fragment, anchor: name, tags: {} })),
    ...product.occurrences.map(({ name }) => ({
      name: `${product.name}.${name}`,
      fragment,
      anchor: name,
      tags: {},
    })),
  ]);
  const kinds = geometries(graph, products);
  const top = topProduct(products, kinds);
  const geometry = top && kinds.get(top);
  if (top)
    forwarded.unshift({
      name: 'shape',
      fragment: products.indexOf(top),
      anchor: `${top.name}_pds`,
      tags: geometry ? { geometry } : {},
    });
  const companions = graph.nodesOf(COMPANION).filter((node) => (owners[node] as number) < 0);
  return {
    fragments: [...fragments, { file: MASTERS[0] as string, anchors: [], leading: [] }],
    root: products.length,
    companions: Map.groupBy(companions, (node) => graph.linksOf(node)[0] ?? NO_NODE),
    forwarded,
    ...importOrigins(analysis, products, own, owners),
  };
}

/**
 * Some exporters use one placement as the origin of every product, so each fragment gets a copy. An
 * occurrence must still start from its component's copy, and not from its assembly's.
 */
function importOrigins(
  { graph }: Analysis,
  products: Product[],
  anchors: [string, number][][],
  owners: Int32Array,
): Pick<Plan, 'owners' | 'standIns'> {
  const origins = new Map<Product, { node: number; name: string; owner: number; standIn?: number }>();
  for (const [owner, product] of products.entries()) {
    const [name, node] = anchors[owner]?.find(([name]) => name === `${product.name}_wcs`) ?? [];
    if (name && node !== undefined && (owners[node] as number) < 0)
      origins.set(product, { node, name, owner });
  }
  const uses = origins.size > 0 ? useCounts(graph) : [];
  const added: { name: string; owner: number }[] = [];
  for (const [owner, { occurrences }] of products.entries()) {
    for (const {
      product,
      usage: { transformation },
    } of occurrences) {
      const origin = origins.get(product);
      if (!origin || origin.owner === owner || owners[transformation] !== owner || uses[transformation] !== 1)
        continue;
      if (
        !graph.is(transformation, /^ITEM_DEFINED_TRANSFORMATION$/) ||
        graph.linksOf(transformation)[0] !== origin.node
      )
        continue;
      if (origin.standIn === undefined) added.push(origin);
      origin.standIn ??= graph.add(NO_TYPE);
      graph.linksOf(transformation)[0] = origin.standIn;
    }
  }
  const all = new Int32Array(graph.size);
  all.set(owners);
  all.set(
    added.map(({ owner }) => owner),
    owners.length,
  );
  return { owners: all, standIns: new Map(added.map(({ name }, at) => [owners.length + at, name])) };
}
