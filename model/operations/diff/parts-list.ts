/** How many of each part two STEP models have. */
import { componentsOf } from '../../product/components.ts';
import { componentsFirst } from '../../product/components-first.ts';
import { isNameless } from '../../product/identity/match-products.ts';
import type { Difference } from './difference.ts';
import type { Sides } from './subjects.ts';

/** As much of a product as counting needs. */
export interface Counted {
  name: string;
  title: string;
  /** Each component, and how many `times` it has that. */
  occurrences: { product: Counted; times: number }[];
  parents: Set<Counted>;
  height: number;
}

/** Components come before their assemblies. */
type Side = { products: Counted[] };

/** A component that only wraps nameless bodies, as those of a circuit board do, is the part that one would buy. */
export function partCounts({ products }: Side): Map<Counted, number> {
  const [bodies, parts] = [new Set<Counted>(), new Set<Counted>()];
  for (const each of products) {
    if (!each.occurrences.every(({ product }) => bodies.has(product))) continue;
    if (isNameless(each)) bodies.add(each);
    if (each.occurrences.length === 0 || (!isNameless(each) && each.parents.size > 0)) parts.add(each);
  }
  const counts = new Map(products.map((product) => [product, Number(product.parents.size === 0)]));
  for (const assembly of products.toReversed())
    for (const { product, times } of parts.has(assembly) ? [] : assembly.occurrences)
      if (product.height < assembly.height)
        counts.set(product, (counts.get(product) ?? 0) + times * (counts.get(assembly) ?? 0));
  return new Map([...counts].filter(([product, count]) => count > 0 && parts.has(product)));
}

/** The products with the numbers of their components that the file states. Each follows its components. */
export function countedFrom(
  all: { name: string; title: string; components?: Iterable<[name: string, times: number]> | undefined }[],
): Counted[] {
  const byName = new Map(
    all.map(({ name, title }): [string, Counted] => [
      name,
      { name, title, occurrences: [], parents: new Set(), height: 0 },
    ]),
  );
  for (const { name, components = [] } of all)
    for (const [component, times] of components) {
      const [assembly, product] = [byName.get(name) as Counted, byName.get(component)];
      product?.parents.add(assembly);
      if (product) assembly.occurrences.push({ product, times });
    }
  const [products, passed] = [componentsFirst([...byName.values()]), new Set<Counted>()];
  for (const assembly of products) {
    for (const { product } of assembly.occurrences)
      if (passed.has(product)) assembly.height = Math.max(assembly.height, product.height + 1);
    passed.add(assembly);
  }
  return products;
}

/** A product that only a quantity names, such as a rivet without a shape, is known by its name alone. */
export function partsListOf({ before, after, match, names }: Sides): Difference['partsList'] {
  const [olds, news] = [before, after].map(({ analysis, products }) =>
    countedFrom(
      [...componentsOf(analysis.graph, products)].map(([{ name, title }, { components }]) => ({
        name,
        title,
        components,
      })),
    ),
  ) as [Counted[], Counted[]];
  const shaped = new Set(after.products.map(({ name }) => name));
  const shapeless = news.flatMap(({ name }): [string, string][] => (shaped.has(name) ? [] : [[name, name]]));
  return comparePartsLists({
    before: { products: olds },
    after: { products: news },
    match: { pairs: new Map([...match.pairs, ...shapeless]) },
    names: new Map([...names, ...shapeless]),
  });
}

export function comparePartsLists({
  before,
  after,
  match,
  names,
}: Record<'before' | 'after', Side> & {
  match: { pairs: Map<string, string> };
  names: Map<string, string>;
}): Difference['partsList'] {
  const olds = new Map(
    [...partCounts(before)].map(([{ name, title }, count]) => [
      name,
      { name, title, before: count, after: 0 },
    ]),
  );
  const rows = [...partCounts(after)].map(([{ name, title }, count]) => {
    const old = olds.get(match.pairs.get(name) ?? '');
    if (old) olds.delete(old.name);
    return { name: names.get(name) as string, title, before: old?.before ?? 0, after: count };
  });
  return [...rows, ...olds.values()].filter((row) => row.before !== row.after);
}
