/** The products or the IFC objects of one model, under their names, and the cards that describe them. */
import type { Analysis } from '../../graph/analysis.ts';
import type { InstanceGraph } from '../../graph/graph.ts';
import { hexOf } from '../../graph/hash.ts';
import { stringAt } from '../../graph/records.ts';
import { readAssembly } from '../assembly.ts';
import { topologyReader } from '../brep.ts';
import { nameObjects } from '../building.ts';
import type { KnownNames } from '../names.ts';
import { occurrenceMatrix } from '../placement.ts';
import { productOwners } from '../product-owners.ts';
import { nameProducts, type Product } from '../products.ts';
import type { Cards, ProductCard } from './cards.ts';
import { placementLikeness, pointsLikeness, sampleOf } from './likeness.ts';
import { objectCards } from './object-cards.ts';

/** One of the two lists is empty. */
export interface Inventory {
  analysis: Analysis;
  products: Product[];
  /** The name of each object. */
  objects: Map<number, string>;
}

export function inventoryOf(analysis: Analysis, isBuilding: boolean, known?: KnownNames): Inventory {
  const { graph, hashes } = analysis;
  return {
    analysis,
    products: isBuilding ? [] : nameProducts(graph, hashes, readAssembly(graph), known),
    objects: isBuilding ? nameObjects(graph, hashes, known) : new Map(),
  };
}

/** By name, the node of each product's main definition, of each occurrence as `ASSEMBLY.NAME`, and of each object. */
export function nodesByName({ products, objects }: Inventory): Map<string, number> {
  const nodes = new Map([...objects].map(([node, name]) => [name, node]));
  for (const { name, definitions, occurrences } of products) {
    nodes.set(name, definitions[0]?.node as number);
    for (const occurrence of occurrences) nodes.set(`${name}.${occurrence.name}`, occurrence.usage.node);
  }
  return nodes;
}

export function cardsOf(inventory: Inventory, retired: Cards['retired'] = []): Cards {
  return {
    products: productCards(inventory),
    objects: objectCards(inventory.analysis, inventory.objects),
    retired,
  };
}

function productCards({ analysis, products }: Inventory): ProductCard[] {
  if (products.length === 0) return [];
  const { graph } = analysis;
  const [topologyOf, uuids] = [topologyReader(graph), persistentIds(graph)];
  let contents: string[] | undefined;
  return products.map((product, at) => {
    const { name, id, title, definitions, occurrences } = product;
    const { faces, vertices } = topologyOf(product);
    const heads = definitions.flatMap((each) => [each.product, each.formation, each.node]);
    return {
      name,
      uuid: heads.map((node) => uuids.get(node)).find(Boolean) ?? '',
      id,
      title,
      geometry: pointsLikeness(String(faces.length), vertices),
      sample: sampleOf(vertices),
      get content() {
        contents ??= contentsOf(analysis, products);
        return contents[at] as string;
      },
      occurrences: occurrences.map(({ name, label = '', usage, product: child }) => ({
        name,
        label,
        id: stringAt(graph, usage.node, 'PRODUCT_DEFINITION_RELATIONSHIP.id'),
        product: child.name,
        placement: placementLikeness(occurrenceMatrix(graph, usage)),
      })),
    };
  });
}

/** For each product, the sum of the hashes of its instances. */
function contentsOf({ graph, walk, hashes: { halves } }: Analysis, products: Product[]): string[] {
  const [owners, sums] = [productOwners(graph, walk, products), new Int32Array(products.length * 2)];
  for (let node = 0; node < graph.size; node++) {
    const owner = owners[node] as number;
    if (owner < 0 || owner === products.length) continue;
    (sums[owner * 2] as number) += halves[node * 2] as number;
    (sums[owner * 2 + 1] as number) += halves[node * 2 + 1] as number;
  }
  return products.map((_, at) => hexOf([sums[at * 2] as number, sums[at * 2 + 1] as number]));
}

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/** AP242 attaches a UUID to an instance with one of these. Each has the text first and the instances last. */
function persistentIds(graph: InstanceGraph): Map<number, string> {
  const ids = new Map<number, string>();
  for (const node of graph.nodesOf(/^((V\d_)?UUID_ATTRIBUTE|(AGGREGATE_)?ID_ATTRIBUTE)$/)) {
    const id = stringAt(graph, node, 'ID_ATTRIBUTE.attribute_value');
    if (UUID.test(id)) for (const item of graph.linksOf(node)) ids.set(item, id.toLowerCase());
  }
  return ids;
}
