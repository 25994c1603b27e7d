/** How many of each part two STEP models have. */
import { isNameless } from '../../product/identity/match-products.ts';
import type { Difference } from './difference.ts';

/** As much of a product as counting needs. */
export interface Counted {
  name: string;
  title: string;
  /** One entry may stand for several `times` that it has the product. */
  occurrences: { product: Counted; times?: number }[];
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
    for (const { product, times = 1 } of parts.has(assembly) ? [] : assembly.occurrences)
      if (product.height < assembly.height)
        counts.set(product, (counts.get(product) ?? 0) + times * (counts.get(assembly) ?? 0));
  return new Map([...counts].filter(([product, count]) => count > 0 && parts.has(product)));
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
