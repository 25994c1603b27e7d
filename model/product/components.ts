/** How often each product has its components: as placed occurrences, and as quantities that it only states. */
import type { InstanceGraph } from '../graph/graph.ts';
import { nodeAt, spellingAt } from '../graph/records.ts';
import { measureOf } from '../graph/units.ts';
import { Names, safeName } from './names.ts';
import { type Product, titlesOf } from './products.ts';
import { unitSymbol } from './properties/unit-symbols.ts';

export interface Components {
  /** By name, how often a product has each of its components. */
  components: Map<string, number>;
  /** Whether it has more of some component than it places. */
  hasUnplaced?: boolean;
  /** The quantities that are no numbers of pieces, such as `0.2 kg of glue`. Each counts as one. */
  amounts?: string[];
}

export const QUANTIFIED = /^QUANTIFIED_ASSEMBLY_COMPONENT_USAGE$/;
const QUANTITY = 'QUANTIFIED_ASSEMBLY_COMPONENT_USAGE.quantity';
/** The first is an occurrence of the tree, and the others only point at such occurrences. */
const OF_THE_TREE =
  /^(NEXT_ASSEMBLY_USAGE_OCCURRENCE|SPECIFIED_HIGHER_USAGE_OCCURRENCE|MULTI_LEVEL_REFERENCE_DESIGNATOR)$/;

/** The usages that state a quantity of a component without placing it. */
export function unplacedUsages(graph: InstanceGraph): number[] {
  return graph.nodesOf(QUANTIFIED).filter((node) => !graph.is(node, OF_THE_TREE));
}

/** The result also has the products without a shape that only a quantity names, such as glue. */
export function componentsOf(graph: InstanceGraph, products: Product[]): Map<Product, Components> {
  const all = new Map<Product, Components>(products.map((product) => [product, { components: new Map() }]));
  const byHead = new Map(products.map((product) => [product.definitions[0]?.product, product]));
  const names = new Names(products.map(({ name }) => name));

  function productAt(node: number): Product | undefined {
    const formation = nodeAt(graph, node, 'PRODUCT_DEFINITION.formation');
    const head = nodeAt(graph, formation, 'PRODUCT_DEFINITION_FORMATION.of_product');
    if (byHead.has(head) || !graph.isInstance(head)) return byHead.get(head);
    const [titles, lists] = [titlesOf(graph, head), { shapes: [], ties: [], components: [], uses: [] }];
    const product: Product = {
      name: names.claim(safeName(titles.title, 'part')),
      ...titles,
      definitions: [{ node, formation, product: head, representations: [], ...lists }],
      ...{ representations: [], occurrences: [], parents: new Set(), height: 0 },
    };
    all.set(product, { components: new Map() });
    return byHead.set(head, product).get(head);
  }

  function count(assembly: Product, { name, title }: Product, usage: number): void {
    const own = all.get(assembly) as Components;
    const quantity = graph.is(usage, QUANTIFIED) ? quantityOf(graph, usage) : 1;
    const pieces = typeof quantity === 'number' ? quantity : 1;
    own.components.set(name, (own.components.get(name) ?? 0) + pieces);
    if (typeof quantity === 'string') own.amounts = [...(own.amounts ?? []), `${quantity} of ${title}`];
    if (pieces > 1 || !graph.is(usage, OF_THE_TREE)) own.hasUnplaced = true;
  }

  for (const assembly of products)
    for (const { product, usage } of assembly.occurrences) count(assembly, product, usage.node);
  for (const usage of unplacedUsages(graph)) {
    const assembly = productAt(
      nodeAt(graph, usage, 'PRODUCT_DEFINITION_RELATIONSHIP.relating_product_definition'),
    );
    const component = productAt(
      nodeAt(graph, usage, 'PRODUCT_DEFINITION_RELATIONSHIP.related_product_definition'),
    );
    if (assembly && component) count(assembly, component, usage);
  }
  return all;
}

/** Gives a number of pieces, or else the amount in words. */
function quantityOf(graph: InstanceGraph, usage: number): number | string {
  const measure = nodeAt(graph, usage, QUANTITY);
  const { value, unit } = measureOf(graph, measure);
  if (value === undefined) return 'an unknown amount';
  const symbol = unitSymbol(graph, unit);
  const isCount = spellingAt(graph, measure, 'MEASURE_WITH_UNIT.value_component')?.startsWith(
    'COUNT_MEASURE',
  );
  return isCount && !symbol && Number.isSafeInteger(value) && value > 0
    ? value
    : `${value} ${symbol ?? 'units'}`;
}
