/** Keeps a statement below the databases' bounds on parameters. */
const BATCH = 1000;

export function* batches<Value>(values: Value[]): Iterable<Value[]> {
  for (let at = 0; at < values.length; at += BATCH) yield values.slice(at, at + BATCH);
}
