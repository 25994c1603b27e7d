import type { Analysis } from '../../graph/analysis.ts';
import type { Limits } from '../../limits.ts';
import { readAssembly } from '../../product/assembly.ts';
import type { KnownNames } from '../../product/names.ts';
import { readPmi } from '../../product/pmi/pmi.ts';
import { nameProducts, type Product, productAnchors } from '../../product/products.ts';
import { cutAnnotations } from '../annotations/cut.ts';
import type { Excerpts } from '../excerpts.ts';
import type { Layout } from '../layout.ts';
import type { Outline } from '../outline.ts';
import { Outliner } from './outlines.ts';

export interface ProductLayout
  extends Omit<Layout, 'nodes'>,
    Pick<Outliner, 'sources' | 'reachesIntoComponents'> {
  roots: Outline[];
  products: Product[];
}

/** An outline for each product, with a mesh if it has geometry of its own, and another for its annotations. */
export async function layOutProducts(
  analysis: Analysis,
  known: KnownNames,
  excerpts: Excerpts,
  limits: Limits,
): Promise<ProductLayout> {
  const { graph, hashes } = analysis;
  const assembly = readAssembly(graph);
  const products = nameProducts(graph, hashes, assembly, known);
  const identities = new Map<number, string>();
  for (const product of products) {
    for (const [name, node] of productAnchors(graph, product))
      if (!name.endsWith('_wcs')) identities.set(node, product.name);
    for (const { name, usage } of product.occurrences) identities.set(usage.node, `${product.name}.${name}`);
  }
  const { callouts, datums, ...pmi } = readPmi(graph);
  // A datum that was marked on an occurrence has no annotation, so it is flagged like a tolerance.
  const tolerances = [...pmi.tolerances, ...datums.filter(({ on }) => on.chain.length > 0)];
  const { byProduct: annotations, omissions } = await cutAnnotations(analysis, products, callouts, excerpts);
  const outliner = new Outliner(graph, { assembly, products, tolerances, annotations }, excerpts, limits);
  const roots = await outliner.roots();
  const { sources, reachesIntoComponents } = outliner;
  return {
    roots,
    products,
    identities,
    sources,
    reachesIntoComponents,
    omissions: [...outliner.omissions.values(), ...omissions],
  };
}
