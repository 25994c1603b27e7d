/** Orders products so that each follows its components. It does not recurse, and it survives a cycle. */
export function componentsFirst<Product extends { occurrences: { product: Product }[] }>(
  starts: Product[],
): Product[] {
  const [ordered, seen] = [[] as Product[], new Set<Product>()];
  for (const start of starts) {
    const path = seen.has(start) ? [] : [{ product: start, next: 0 }];
    seen.add(start);
    for (let step = path.at(-1); step; step = path.at(-1)) {
      const child = step.product.occurrences[step.next++]?.product;
      if (!child) ordered.push((path.pop() as typeof step).product);
      else if (!seen.has(child)) path.push({ product: child, next: 0 });
      if (child) seen.add(child);
    }
  }
  return ordered;
}
