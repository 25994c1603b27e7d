/** Keeps a statement below the databases' bounds on parameters. */
const BATCH = 1000;

export function* batches<Item>(items: Item[]): Iterable<Item[]> {
  for (let at = 0; at < items.length; at += BATCH) yield items.slice(at, at + BATCH);
}
