/** The things that people edit and that conflicts name: products, occurrences and IFC objects. */
import { NO_NODE } from '../../graph/graph.ts';
import { nodeAt, nodesAt, stringAt } from '../../graph/records.ts';
import { useCounts } from '../../graph/walk.ts';
import { placementsOf, type Usage } from '../../product/assembly.ts';
import { objectName } from '../../product/building.ts';
import type { Inventory } from '../../product/identity/inventory.ts';
import { isNameless } from '../../product/identity/match-products.ts';
import { objectOwners } from '../../product/object-owners.ts';
import { ObjectPlacements } from '../../product/object-placement.ts';
import { productOwners } from '../../product/product-owners.ts';
import { mainOf, type Product } from '../../product/products.ts';
import { freeLists } from '../../product/sameness/lists.ts';

/** Its nodes are those of its own revision. */
export interface Subject {
  kind: 'product' | 'occurrence' | 'object';
  /** Its anchor. */
  name: string;
  title: string;
  /** A product's main definition, an occurrence's usage, or the object. */
  head: number;
  /** What no two subjects of a model should have in common, or ''. */
  id: string;
  /** The representations, or representation maps, from which all its geometry hangs. */
  shapes: number[];
  product?: Product;
  usage?: Usage;
  /** For an occurrence, the heads of its assembly and its component. */
  ends?: [assembly: number, component: number];
}

/** These serve whatever uses them, and an exporter leaves them out when nothing does. */
export const RESOURCE =
  /^IFC(MATERIAL|(SURFACE|CURVE|TEXT|FILLAREA)STYLE|\w*PROFILEDEF|CLASSIFICATION|\w*CONTEXT|\w*UNIT|DOCUMENT|LIBRARY|PROPERTYENUMERATION)/;

export class Subjects {
  readonly all: Subject[] = [];
  readonly #owners: Int32Array;
  readonly #sharedSets = new Set<number>();

  constructor(inventory: Inventory) {
    this.#owners = inventory.objects.size > 0 ? this.#addObjects(inventory) : this.#addProducts(inventory);
  }

  /** Undefined for a node that serves several subjects, or none. */
  ownerOf(node: number): Subject | undefined {
    return this.all[this.#owners[node] ?? NO_NODE];
  }

  /** Whether it is a property set of several objects, which only goes by the name of its owner. */
  isShared(node: number): boolean {
    return this.#sharedSets.has(node);
  }

  withHead(node: number): Subject | undefined {
    return this.ownerOf(node)?.head === node ? this.ownerOf(node) : undefined;
  }

  #addProducts({ analysis: { graph, walk }, products }: Inventory): Int32Array {
    const owners = productOwners(graph, walk, products).map((owner) =>
      owner < products.length ? owner : NO_NODE,
    );
    const uses = useCounts(graph);
    const headOf = (product: Product): number => mainOf(product).node;
    for (const product of products) {
      const { name, title, representations: shapes } = product;
      const id = isNameless(product) ? '' : `${product.id}\0${title}`;
      owners[headOf(product)] =
        this.all.push({ kind: 'product', name, title, head: headOf(product), id, shapes, product }) - 1;
    }
    for (const assembly of products)
      for (const { name, usage, product } of assembly.occurrences) {
        const ends: [number, number] = [headOf(assembly), headOf(product)];
        const subject = {
          name: `${assembly.name}.${name}`,
          title: product.title,
          head: usage.node,
          id: '',
          shapes: [],
          ends,
        };
        const place = this.all.push({ kind: 'occurrence', usage, ...subject }) - 1;
        const shapes = usage.placing.flatMap((node) =>
          [...graph.linksOf(node)].filter((used) => graph.is(used, /^PRODUCT_DEFINITION_SHAPE$/)),
        );
        // The first of two placements is the component's origin, and the second may be the origin of many.
        const target = placementsOf(graph, usage)
          .slice(-1)
          .filter((node) => (uses[node] as number) <= 2);
        for (const node of [usage.node, ...usage.placing, ...shapes, usage.transformation, ...target])
          if (node !== NO_NODE) owners[node] = place;
      }
    return owners;
  }

  #addObjects({ analysis, objects }: Inventory): Int32Array {
    const { graph } = analysis;
    const places = new Map<number, number>();
    for (const [head, name] of objects) {
      const shapes = nodesAt(graph, head, 'IFCPRODUCT.Representation').filter((node) =>
        graph.is(node, /^IFC(PRODUCTDEFINITIONSHAPE|PRODUCTREPRESENTATION|REPRESENTATIONMAP)$/),
      );
      const id = stringAt(graph, head, 'IFCROOT.GlobalId');
      places.set(
        head,
        this.all.push({ kind: 'object', name, title: objectName(graph, head), head, id, shapes }) - 1,
      );
    }
    const owners = objectOwners(analysis, objects.keys()).map((head) => places.get(head) ?? NO_NODE);
    // A placement is its object's although others are placed relative to it.
    const placements = new ObjectPlacements(graph);
    for (const [head, place] of places) {
      owners[head] = place;
      const placement = placements.nodeOf(head);
      if (placement !== undefined) owners[placement] = place;
    }
    // A shared property set goes by the first object that has it.
    for (const { node, members } of freeLists(graph)) {
      const set = graph.is(node, /^IFCRELDEFINESBYPROPERTIES$/)
        ? nodeAt(graph, node, 'IFCRELDEFINESBYPROPERTIES.RelatingPropertyDefinition')
        : NO_NODE;
      if (owners[set] !== NO_NODE) continue;
      owners[set] = owners[members[0] ?? NO_NODE] ?? NO_NODE;
      this.#sharedSets.add(set);
    }
    return owners;
  }
}
