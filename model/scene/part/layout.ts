import type { Analysis } from '../../graph/analysis.ts';
import type { Limits } from '../../limits.ts';
import { readAssembly } from '../../product/assembly.ts';
import { IDENTITY, type Matrix, multiply } from '../../product/motion.ts';
import type { KnownNames } from '../../product/names.ts';
import { nameProducts, productAnchors } from '../../product/products.ts';
import type { Excerpts } from '../excerpts.ts';
import type { Layout, SceneNode } from '../layout.ts';
import { type Outline, Outliner, tooDeep, tooMany } from './outlines.ts';

export interface ProductLayout extends Layout {
  /** The outline of each node. */
  outlines: Outline[];
}

/** A node per occurrence, and a mesh per product that has geometry of its own. */
export async function productScene(
  { graph, hashes }: Analysis,
  known: KnownNames,
  excerpts: Excerpts,
  limits: Limits,
): Promise<ProductLayout> {
  const assembly = readAssembly(graph);
  const products = nameProducts(graph, hashes, assembly, known);
  const identities = new Map<number, string>();
  for (const product of products) {
    for (const [name, node] of productAnchors(graph, product))
      if (!name.endsWith('_wcs')) identities.set(node, product.name);
    for (const { name, usage } of product.occurrences) identities.set(usage.node, `${product.name}.${name}`);
  }
  const outliner = new Outliner(graph, assembly, products, excerpts, limits);
  const [nodes, outlines] = [[] as SceneNode[], [] as Outline[]];
  const place = (outline: Outline, parent: number, matrix: Matrix, level: number, usage?: string): void => {
    if (nodes.length >= limits.sceneNodes) throw tooMany(limits.sceneNodes);
    if (level > limits.sceneDepth) throw tooDeep(limits.sceneDepth);
    const own = nodes.push({ parent, ...outline.node, type: 'PRODUCT', ...(usage && { usage }), matrix }) - 1;
    outlines.push(outline);
    for (const each of outline.occurrences)
      place(each.outline, own, multiply(matrix, each.matrix), level + 1, each.usage);
  };
  for (const root of await outliner.roots()) place(root, -1, IDENTITY, 1);
  return { nodes, outlines, identities, omissions: [...outliner.omissions.values()] };
}
