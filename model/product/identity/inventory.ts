/** The products or the IFC objects of one model, under their names, and the cards that describe them. */
import type { Analysis } from '../../graph/analysis.ts';
import type { InstanceGraph } from '../../graph/graph.ts';
import { type Hash, hexOf, plus } from '../../graph/hash.ts';
import { nodeAt, stringAt } from '../../graph/records.ts';
import { readAssembly } from '../assembly.ts';
import { topologyReader } from '../brep.ts';
import { containers, nameObjects, objectName, SPATIAL_STRUCTURE } from '../building.ts';
import type { KnownNames } from '../names.ts';
import { ObjectPlacements } from '../object-placement.ts';
import { occurrenceMatrix } from '../placement.ts';
import { productOwners } from '../product-owners.ts';
import { nameProducts, type Product } from '../products.ts';
import type { Cards, ObjectCard, ProductCard } from './cards.ts';
import { numbersLikeness, placementLikeness, pointsLikeness, sampleOf } from './likeness.ts';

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
  return { products: productCards(inventory), objects: objectCards(inventory), retired };
}

function productCards({ analysis: { graph, walk, hashes }, products }: Inventory): ProductCard[] {
  if (products.length === 0) return [];
  const [topologyOf, uuids] = [topologyReader(graph), persistentIds(graph)];
  let contents: Hash[] | undefined;
  const contentOf = (at: number): string => {
    if (!contents) {
      contents = [];
      for (const [node, owner] of productOwners(graph, walk, products).entries())
        if (owner >= 0 && graph.isInstance(node))
          contents[owner] = plus(contents[owner] ?? [0, 0], hashes.get(node));
    }
    return hexOf(contents[at] ?? [0, 0]);
  };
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
        return contentOf(at);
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

/** By type object or opening, all that its relationships tie it to. */
function usersOfObjects(graph: InstanceGraph): Map<number, number[]> {
  const users = new Map<number, number[]>();
  for (const relationship of graph.nodesOf(/^IFCREL(DEFINESBYTYPE|VOIDSELEMENT|FILLSELEMENT)$/)) {
    const linked = Array.from(graph.linksOf(relationship));
    // The type or the opening comes last, except before what fills it.
    const [used = -1] = linked.splice(graph.is(relationship, /FILLS/) ? -2 : -1, 1);
    const own = users.get(used) ?? [];
    for (const user of linked) own.push(user);
    users.set(used, own);
  }
  return users;
}

/** Most objects are known again by their GlobalId, so the dearer fields are worked out only if they are read. */
function objectCards({ analysis: { graph, hashes }, objects }: Inventory): ObjectCard[] {
  if (objects.size === 0) return [];
  const [holders, placements] = [containers(graph, hashes), new ObjectPlacements(graph)];
  const likenessOf = numbersLikeness(graph, placements.millimetres);
  let users: Map<number, number[]> | undefined;
  return [...objects].map(([node, name]) => ({
    name,
    globalId: stringAt(graph, node, 'IFCROOT.GlobalId'),
    type: graph.typeOf(node),
    holder: objects.get(holders.get(node) ?? -1) ?? '',
    get users() {
      users ??= usersOfObjects(graph);
      return (users.get(node) ?? []).flatMap((user) => objects.get(user) ?? []);
    },
    get title() {
      return objectName(graph, node);
    },
    get tag() {
      const isElement =
        placements.nodeOf(node) !== undefined &&
        !SPATIAL_STRUCTURE.test(this.type) &&
        this.type !== 'IFCSPACE';
      return isElement ? stringAt(graph, node, 'IFCELEMENT.Tag') : '';
    },
    get geometry() {
      const shape = nodeAt(graph, node, 'IFCPRODUCT.Representation');
      return likenessOf(
        /^IFC(PRODUCTDEFINITIONSHAPE|REPRESENTATIONMAP)$/.test(graph.typeOf(shape)) ? shape : -1,
      );
    },
    get placement() {
      return placementLikeness(placements.inWorld(node));
    },
  }));
}
