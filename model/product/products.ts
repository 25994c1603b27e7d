/** Products and their occurrences, under names that do not depend on how a file is numbered or ordered. */
import { type InstanceGraph, NO_NODE } from '../graph/graph.ts';
import { type Hash, type Hashes, hashOfWords, hexOf, plus } from '../graph/hash.ts';
import { stringAt } from '../graph/records.ts';
import { type Assembly, type Definition, isOrigin, itemsOf, placementsOf, type Usage } from './assembly.ts';
import { componentsFirst } from './components-first.ts';
import { compareNames, type KnownNames, Names, NO_NAMES, safeName } from './names.ts';

export interface Product {
  /** Unique in the model, and safe as a file name. */
  name: string;
  /** The product's name as the export has it. `id` is the export's too. */
  title: string;
  id: string;
  /** The product's definitions, with the main one first. */
  definitions: Definition[];
  /** The representations of its definitions, followed by those that are related to them. */
  representations: number[];
  occurrences: Occurrence[];
  parents: Set<Product>;
  /** 0 for a part; an assembly is above its highest component. */
  height: number;
}

export interface Occurrence {
  /** The name is unique within the assembly. */
  name: string;
  /** The export's name for the occurrence, without the product's name. A mere running number is no label. */
  label?: string | undefined;
  usage: Usage;
  product: Product;
}

/** What is added to a product's name for its anchors. */
const ENDINGS = ['_shape', '_wcs', '_pds'];
/** What exporters call an occurrence that no person has named. */
export const MADE_UP = /^(=>.*|\W*(nauo|dit|assembly|instance)?\W*\d*|next assembly.*|none|unknown)$/i;
const RESERVED = ['iso-10303', 'shape', 'executable', 'credentials'];

export function mainOf(product: Product): Definition {
  return product.definitions[0] as Definition;
}

/** Lists the model's products with their names. Components come before their assemblies. */
export function nameProducts(
  graph: InstanceGraph,
  hashes: Hashes,
  assembly: Assembly,
  known = NO_NAMES,
): Product[] {
  const products = new Map<number, Product>();
  for (const [node, definitions] of Map.groupBy(assembly.definitions, ({ product }) => product))
    products.set(node, newProduct(graph, hashes, node, definitions, assembly.related));
  for (const usage of assembly.usages) {
    const [parent, product] = [usage.parent, usage.child].map((end) => products.get(end.product)) as [
      Product,
      Product,
    ];
    parent.occurrences.push({ name: '', usage, product });
    if (parent !== product) product.parents.add(parent);
  }

  const contents = new Map<Product, Hash>();
  for (const product of componentsFirst([...products.values()])) {
    let content = hashes.sum([...product.definitions.map(({ node }) => node), ...product.representations]);
    for (const { product: child, usage } of product.occurrences) {
      content = plus(
        content,
        hashOfWords(
          ...(contents.get(child) ?? []),
          ...hashes.sum([usage.node, ...placementsOf(graph, usage)]),
        ),
      );
      if (contents.has(child)) product.height = Math.max(product.height, child.height + 1);
    }
    contents.set(product, content);
  }
  // Labels come before content, so that a change of geometry does not swap two names.
  const keyOf = (product: Product): string[] => [
    product.title,
    product.id,
    hexOf(contents.get(product) as Hash),
  ];
  for (const product of products.values()) {
    const items =
      product.occurrences.length > 1 ? product.representations.flatMap((node) => itemsOf(graph, node)) : [];
    const ranks = new Map(items.map((item, rank) => [item, rank]));
    product.occurrences = sortedBy(product.occurrences, ({ usage, product: child }) => [
      child.title,
      child.id,
      ...labelsOf(graph, usage),
      hexOf(hashes.sum(placementsOf(graph, usage))),
      ...keyOf(child),
      placementsOf(graph, usage)
        .map((item) => ranks.get(item))
        .join(),
    ]);
  }
  const ordered = componentsFirst(
    sortedBy([...products.values()], (product) => [
      String(Math.sign(product.parents.size)),
      ...keyOf(product),
    ]),
  );
  giveNames(graph, ordered, known);
  return ordered;
}

function newProduct(
  graph: InstanceGraph,
  hashes: Hashes,
  node: number,
  all: Definition[],
  related: Assembly['related'],
): Product {
  const byHash = (a: number, b: number): number => hashes.compare(a, b);
  const weight = ({ uses, components, ties }: Definition): number =>
    Math.sign(uses.length + components.length) * 2 + Math.sign(ties.length);
  const definitions = all.sort((a, b) => weight(b) - weight(a) || byHash(a.node, b.node));
  for (const definition of definitions) {
    definition.shapes.sort(byHash);
    definition.representations.sort((a, b) => compareNames(graph.typeOf(a), graph.typeOf(b)) || byHash(a, b));
  }
  const representations = new Set(definitions.flatMap((definition) => definition.representations));
  for (const representation of representations)
    for (const other of related.get(representation) ?? []) representations.add(other);
  return {
    name: '',
    ...titlesOf(graph, node),
    definitions,
    representations: [...representations],
    occurrences: [],
    parents: new Set(),
    height: 0,
  };
}

export function titlesOf(graph: InstanceGraph, product: number): Pick<Product, 'title' | 'id'> {
  const id = stringAt(graph, product, 'PRODUCT.id').trim();
  return { title: stringAt(graph, product, 'PRODUCT.name').trim() || id, id };
}

function labelsOf(graph: InstanceGraph, { node }: Usage): string[] {
  return [
    stringAt(graph, node, 'PRODUCT_DEFINITION_RELATIONSHIP.name'),
    stringAt(graph, node, 'PRODUCT_DEFINITION_RELATIONSHIP.id'),
  ];
}

function sortedBy<Element>(items: Element[], keyOf: (item: Element) => string[]): Element[] {
  const compare = (a: string[], b: string[]): number =>
    a.reduce((order, part, at) => order || compareNames(part, b[at] as string), 0);
  return items
    .map((item) => ({ item, key: keyOf(item) }))
    .sort((a, b) => compare(a.key, b.key))
    .map(({ item }) => item);
}

function giveNames(graph: InstanceGraph, products: Product[], { given, taken }: KnownNames): void {
  const inherited = new Set<string>();
  for (const product of products) {
    const name = product.definitions.map(({ node }) => given.get(node)).find(Boolean);
    if (!name || inherited.has(name)) continue;
    product.name = name;
    inherited.add(name);
  }
  const { occurrences: takenOccurrences = [], products: takenProducts = [] } = Object.groupBy(
    taken,
    (name) => (name.includes('.') ? 'occurrences' : 'products'),
  );
  const withEndings = (name: string): string[] => [name, ...ENDINGS.map((ending) => name + ending)];
  const names = new Names([...RESERVED, ...[...takenProducts, ...inherited].flatMap(withEndings)]);
  const namesakes = Map.groupBy(products, ({ title }) => safeName(title, 'part'));
  for (const [base, alike] of [...namesakes].sort(([a], [b]) => compareNames(a, b))) {
    const byId = new Set(alike.map(({ id }) => id)).size > 1;
    for (const product of alike) {
      const id = safeName(product.id, 'id');
      product.name ||= names.claim(byId && id !== base ? `${base}_${id}` : base, ENDINGS);
    }
  }
  const takenIn = Map.groupBy(takenOccurrences, (name) => name.slice(0, name.indexOf('.')));
  const ownPart = (name: string): string => name.slice(name.indexOf('.') + 1);
  for (const product of products) {
    for (const occurrence of product.occurrences)
      occurrence.name = ownPart(given.get(occurrence.usage.node) ?? '');
    const used = new Set([
      ...(takenIn.get(product.name) ?? []).map(ownPart),
      ...product.occurrences.map(({ name }) => name),
    ]);
    nameOccurrences(graph, product, used);
  }
}

/** Those that have a name keep it, and no other gets one of the `used` ones. */
function nameOccurrences(graph: InstanceGraph, { name, occurrences: all }: Product, used: Set<string>): void {
  const own = new Names([...['', ...ENDINGS].map((ending) => name + ending), ...used]);
  for (const [child, occurrences] of Map.groupBy(all, (occurrence) => occurrence.product)) {
    const labels = occurrences.map(({ usage }) =>
      telling(labelsOf(graph, usage), safeName(child.title, 'part')),
    );
    const labelled = !labels.includes(undefined) && new Set(labels).size === labels.length;
    let count = 0;
    const nextCount = (): number => {
      do count++;
      while (used.has(`${child.name}_${count}`));
      return count;
    };
    for (const [at, occurrence] of occurrences.entries()) {
      occurrence.label = labelled ? labels[at] : undefined;
      occurrence.name ||= own.claim(`${child.name}_${occurrence.label ?? nextCount()}`);
    }
  }
}

/** Finds a label such as `Bolt:3` or `front left`. Unlike a count, it stays when another bolt is removed. */
function telling([name = '', id = '']: string[], product: string): string | undefined {
  for (const label of [name, id].map((text) => safeName(text, 'part')))
    if (label.startsWith(product) && /^[_-]\d+$/.test(label.slice(product.length)))
      return label.slice(product.length + 1);
  return MADE_UP.test(name.trim()) || safeName(name, 'part') === product ? undefined : safeName(name, 'part');
}

/** A product's own anchors: its definition, its representation, that one's origin, and its definition's shape. */
export function productAnchors(
  graph: InstanceGraph,
  { name, definitions }: Product,
): [name: string, node: number][] {
  const { node, shapes, representations } = definitions[0] as Definition;
  const [representation = NO_NODE] = representations;
  const placements = itemsOf(graph, representation).filter(
    (item) => graph.typeOf(item) === 'AXIS2_PLACEMENT_3D',
  );
  const anchors: [string, number | undefined][] = [
    [name, node],
    [`${name}_shape`, representations[0]],
    [`${name}_wcs`, placements.find((item) => isOrigin(graph, item)) ?? placements[0]],
    [`${name}_pds`, shapes[0]],
  ];
  return anchors.filter((anchor): anchor is [string, number] => anchor[1] !== undefined);
}
