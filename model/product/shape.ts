import type { InstanceGraph } from '../graph/graph.ts';
import { itemsOf } from './assembly.ts';
import type { Product } from './products.ts';

/** The kinds of geometry by the types that show them, the most exact first. */
const GEOMETRIES: [kind: string, types: RegExp][] = [
  [
    'brep',
    /^(MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP|(ADVANCED|FACETED)_BREP_SHAPE_REPRESENTATION)$/,
  ],
  ['surface', /SURFACE_(MODEL|SHAPE_REPRESENTATION)$/],
  ['tessellated', /^TESSELLATED_(SOLID|SHELL|SHAPE_REPRESENTATION)$/],
  ['wireframe', /WIREFRAME/],
];

/** The most exact kind of geometry in each product or its components. `products` has components first. */
export function geometries(graph: InstanceGraph, products: Product[]): Map<Product, string> {
  const ranks = new Map<Product, number>();
  for (const product of products) {
    // A plain representation says nothing by its type, so its items are looked at.
    const shown = product.representations.flatMap((node) =>
      graph.is(node, /^(SHAPE_)?REPRESENTATION$/) ? [node, ...itemsOf(graph, node)] : [node],
    );
    const own = GEOMETRIES.findIndex(([, types]) => shown.some((node) => graph.is(node, types)));
    const none = GEOMETRIES.length;
    ranks.set(
      product,
      product.occurrences.reduce(
        (best, each) => Math.min(best, ranks.get(each.product) ?? none),
        own < 0 ? none : own,
      ),
    );
  }
  return new Map(
    [...ranks].flatMap(([product, rank]) => (GEOMETRIES[rank] ? [[product, GEOMETRIES[rank][0]]] : [])),
  );
}

/** The one product that has geometry and is no other's component, if there is just one. */
export function topProduct(products: Product[], kinds: Map<Product, string>): Product | undefined {
  const tops = products.filter(
    ({ parents, definitions }) => parents.size === 0 && definitions[0]?.shapes.length,
  );
  const modelled = tops.filter((product) => kinds.has(product));
  const [only, rival] = modelled.length > 0 ? modelled : tops;
  return rival ? undefined : only;
}
