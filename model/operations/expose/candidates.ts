/** The instances of an export that deserve a name, each with what would tell it again in a later export. */

import type { Analysis } from '../../graph/analysis.ts';
import type { InstanceGraph } from '../../graph/graph.ts';
import { hexOf } from '../../graph/hash.ts';
import { stringAt } from '../../graph/records.ts';
import { itemsOf, placementsOf } from '../../product/assembly.ts';
import type { Inventory } from '../../product/identity/inventory.ts';
import { compareNames, safeName } from '../../product/names.ts';
import { productOwners } from '../../product/product-owners.ts';
import { type Product, productAnchors } from '../../product/products.ts';
import { isFillerName } from '../../product/sameness/filler-names.ts';
import { geometries, topProduct } from '../../product/shape.ts';
import { toolSystems } from '../../product/tool-systems.ts';
import { mainWorkplan, WORKINGSTEP, WORKPLAN } from '../../product/workplan.ts';

export interface Candidate {
  name: string;
  node: number;
  /** Descriptions, the most telling first. One that fits several instances is not used. */
  labels: string[];
  /** What the first release wrote instead. They are looked for, and not written, since namesakes can swap them. */
  formerLabels?: string[];
}

export interface Offer {
  /** Such as `executable`, `shape` and `MCS`, which follow a role and not an instance. */
  roles: Map<string, number>;
  candidates: Candidate[];
  /** The kind of geometry behind each PRODUCT_DEFINITION_SHAPE. */
  geometry: Map<number, string>;
}

/** What exporters write where a person gave no name. */
const NO_NAME = /^(|none|unnamed|unknown|n\/a|placement|\d+)$/i;

/** The matcher has named the products and objects, so their names are their labels. */
export function offerOf({ analysis, products, objects }: Inventory): Offer {
  const { graph } = analysis;
  if (objects.size > 0) {
    const candidates = [...objects].map(([node, name]) => ({ name, node, labels: [name] }));
    return { roles: new Map(), candidates, geometry: new Map() };
  }
  const kinds = geometries(graph, products);
  const top = topProduct(products, kinds);
  let owners: Int32Array | undefined;
  const ownerOf = (node: number): Product | undefined => {
    owners ??= productOwners(graph, analysis.walk, products);
    return products[owners[node] as number];
  };
  const isOfTop = (node: number): boolean => products.length === 1 || ownerOf(node) === top;
  const only = (type: RegExp): number | undefined => {
    const [node, rival] = graph.nodesOf(type);
    return rival === undefined ? node : undefined;
  };
  const roles = {
    executable: mainWorkplan(graph),
    shape: top?.definitions[0]?.shapes[0],
    machine: only(/^MACHINE_TOOL_SPECIFICATION$/),
    requirements: only(/^MACHINE_TOOL_REQUIREMENTS$/),
    ...Object.fromEntries(toolSystems(analysis, isOfTop)),
  };
  const steps = [
    ...namedNodes(analysis, WORKPLAN, 'workplan'),
    ...namedNodes(analysis, WORKINGSTEP, 'workingstep'),
  ];
  return {
    roles: new Map(Object.entries(roles).filter((role): role is [string, number] => role[1] !== undefined)),
    candidates: [
      ...products.flatMap((product) => productCandidates(analysis, product, products.length === 1)),
      ...namedGeometry(analysis, products, ownerOf),
      ...steps,
    ],
    geometry: new Map(
      [...kinds].flatMap(([{ definitions }, kind]) =>
        definitions.flatMap(({ shapes }) => shapes.map((shape) => [shape, kind] as const)),
      ),
    ),
  };
}

function identity({ title, id }: Product): string {
  return JSON.stringify([title, id]);
}

/** Interface files may have an anchor that was named after the filler on a product's origin. It follows that origin. */
function fillerLabels(graph: InstanceGraph, product: Product, origin: number, isOnly: boolean): string[] {
  if (!isFillerName(stringAt(graph, origin, 'REPRESENTATION_ITEM.name'))) return [];
  return [
    `AXIS2_PLACEMENT_3D of ${product.name} placement`,
    `AXIS2_PLACEMENT_3D ${isOnly ? '' : identity(product)} placement`,
  ];
}

function productCandidates({ graph, hashes }: Analysis, product: Product, isOnly: boolean): Candidate[] {
  const content = hexOf(hashes.sum(product.representations));
  const own = productAnchors(graph, product).map(([name, node]) => {
    const label = `product ${identity(product)} ${name.slice(product.name.length)}`;
    const fillers = name === `${product.name}_wcs` ? fillerLabels(graph, product, node, isOnly) : [];
    return {
      name,
      node,
      labels: [`named ${name}`],
      formerLabels: [label, `${label} ${content}`, ...fillers],
    };
  });
  const occurrences = product.occurrences.map(({ name, usage, product: child, label }) => {
    const pair = `occurrence ${identity(product)} ${identity(child)}`;
    const formerLabels = [
      ...(label ? [`${pair} ${label}`] : []),
      `${pair} at ${hexOf(hashes.sum(placementsOf(graph, usage)))}`,
      pair,
    ];
    const anchor = `${product.name}.${name}`;
    return { name: anchor, node: usage.node, labels: [`named ${anchor}`], formerLabels };
  });
  return [...own, ...occurrences];
}

/** Faces, and placements that are items of a representation, whose name no other in the product has. */
function namedGeometry(
  { graph }: Analysis,
  products: Product[],
  ownerOf: (node: number) => Product | undefined,
): Candidate[] {
  const items = new Set(graph.nodesOf(/REPRESENTATION$/).flatMap((node) => itemsOf(graph, node)));
  const nodes = [
    ...graph.nodesOf(/^(ADVANCED_FACE|FACE_SURFACE)$/),
    ...[...items].filter((item) => graph.is(item, /^AXIS2_PLACEMENT/)),
  ];
  const named = nodes
    .map((node) => ({ node, title: stringAt(graph, node, 'REPRESENTATION_ITEM.name').trim() }))
    .filter(({ title }) => !NO_NAME.test(title));
  const candidates = named.map(({ node, title }) => {
    const product = ownerOf(node);
    const prefix = product && products.length > 1 ? `${product.name}.` : '';
    return {
      name: prefix + safeName(title, 'item'),
      node,
      labels: [`${graph.typeOf(node)} of ${product?.name} ${title}`],
      formerLabels: [`${graph.typeOf(node)} ${prefix && identity(product as Product)} ${title}`],
    };
  });
  return [...Map.groupBy(candidates, ({ labels }) => labels[0]).values()]
    .flatMap((alike) => (alike.length === 1 ? alike : []))
    .sort(
      (a, b) => compareNames(a.name, b.name) || compareNames(a.labels[0] as string, b.labels[0] as string),
    );
}

function namedNodes({ graph, hashes }: Analysis, type: RegExp, kind: string): Candidate[] {
  return graph
    .nodesOf(type)
    .map((node) => ({
      name: safeName(stringAt(graph, node, 'EXECUTABLE.its_id'), kind),
      node,
      labels: [`${kind} ${stringAt(graph, node, 'EXECUTABLE.its_id')}`],
    }))
    .sort((a, b) => compareNames(a.name, b.name) || hashes.compare(a.node, b.node));
}
