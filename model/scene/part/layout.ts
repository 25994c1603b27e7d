import { Failure } from '../../failure.ts';
import type { Analysis } from '../../graph/analysis.ts';
import { nodeAt } from '../../graph/records.ts';
import { raiseLimit } from '../../limits.ts';
import { itemsOf, readAssembly } from '../../product/assembly.ts';
import { IDENTITY, type Matrix, multiply } from '../../product/motion.ts';
import type { KnownNames } from '../../product/names.ts';
import { occurrenceMatrix } from '../../product/placement.ts';
import { nameProducts, type Product, productAnchors } from '../../product/products.ts';
import { appliesTo, readTolerances } from '../../product/tolerances.ts';
import { type Excerpts, usersBy } from '../excerpts.ts';
import type { Layout, SceneNode } from '../layout.ts';

interface Step {
  product: Product;
  parent: number;
  matrix: Matrix;
  usage?: string;
  /** The usages that lead here, and the products above. */
  path: number[];
  above: Product[];
}

/** A node per occurrence, and a mesh per product that has geometry of its own. */
export async function productScene(
  analysis: Analysis,
  known: KnownNames,
  excerpts: Excerpts,
  mostNodes: number,
): Promise<Layout> {
  const { graph, hashes } = analysis;
  const products = nameProducts(graph, hashes, readAssembly(graph), known);
  const tolerances = readTolerances(graph);
  const meshes = await meshKeys(analysis, products, excerpts);
  const identities = new Map<number, string>();
  for (const product of products) {
    for (const [name, node] of productAnchors(graph, product))
      if (!name.endsWith('_wcs')) identities.set(node, product.name);
    for (const { name, usage } of product.occurrences) identities.set(usage.node, `${product.name}.${name}`);
  }
  const matrices = new Map(
    products.flatMap(({ occurrences }) =>
      occurrences.map(({ usage }) => [usage, occurrenceMatrix(graph, usage)]),
    ),
  );

  const nodes: SceneNode[] = [];
  const waiting = products
    .filter(({ parents }) => parents.size === 0)
    .map((product): Step => ({ product, parent: -1, matrix: IDENTITY, path: [], above: [] }))
    .reverse();
  for (let step = waiting.pop(); step; step = waiting.pop()) {
    const { product, parent, matrix, usage, path, above } = step;
    if (nodes.length + waiting.length >= mostNodes || path.length > DEEPEST)
      throw new Failure(
        'limit',
        `The model has more than ${mostNodes} occurrences, or ${DEEPEST} levels, to show. Open a sub-assembly. ${raiseLimit('sceneNodes')}`,
      );
    const own = tolerances.filter((tolerance) => appliesTo(tolerance, path, product.definitions[0]?.node));
    const mesh = meshes.get(product);
    const place = nodes.length;
    nodes.push({
      parent,
      title: product.title || product.name,
      name: product.name,
      type: 'PRODUCT',
      ...(usage && { usage }),
      ...(mesh && { mesh, matrix }),
      ...(own.length > 0 && {
        tolerances: own.map(({ type, magnitude, unit }) =>
          `${type
            .replace(/_TOLERANCE$/, '')
            .replaceAll('_', ' ')
            .toLowerCase()} ${magnitude ?? ''} ${unit ?? ''}`.trim(),
        ),
      }),
    });
    for (const occurrence of product.occurrences.toReversed()) {
      if (occurrence.product === product || above.includes(occurrence.product)) continue;
      waiting.push({
        product: occurrence.product,
        parent: place,
        matrix: multiply(matrix, matrices.get(occurrence.usage) as Matrix),
        usage: `${product.name}.${occurrence.name}`,
        path: [...path, occurrence.usage.node],
        above: [...above, product],
      });
    }
  }
  return { nodes, identities, omissions: [] };
}

const DEEPEST = 200;

async function meshKeys(
  { graph }: Analysis,
  products: Product[],
  excerpts: Excerpts,
): Promise<Map<Product, string>> {
  const relationshipsOf = usersBy(
    graph,
    /^SHAPE_REPRESENTATION_RELATIONSHIP$/,
    'REPRESENTATION_RELATIONSHIP.rep_1',
  );
  const stylesOf = usersBy(graph, /^(OVER_RIDING_)?STYLED_ITEM$/, 'STYLED_ITEM.item');
  const keys = new Map<Product, string>();
  for (const product of products) {
    const { definitions, representations, occurrences } = product;
    const placing = new Set(occurrences.flatMap(({ usage }) => usage.placing));
    const isGeometry = (item: number): boolean => !placing.has(item) && !graph.is(item, /^AXIS2_PLACEMENT/);
    if (!representations.some((representation) => itemsOf(graph, representation).some(isGeometry))) continue;
    excerpts.add(definitions[0]?.ties ?? []);
    excerpts.add(
      relationshipsOf(representations).filter((node) => !graph.typeOf(node).includes('TRANSFORMATION')),
    );
    // The model may list the colours of all its parts in one place, so each part gets a list of its own.
    const context = nodeAt(graph, representations[0] as number, 'REPRESENTATION.context_of_items');
    excerpts.addNew(
      'MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION',
      "('',(…),#)",
      // An annotation is a styled item too, but it colours no face.
      stylesOf(excerpts.reached).filter((node) => !graph.is(node, /^ANNOTATION_OCCURRENCE$/)),
      context,
    );
    keys.set(product, await excerpts.finish());
  }
  return keys;
}
