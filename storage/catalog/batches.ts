/** Keeps a statement below the databases' bounds on parameters. */
const BATCH = 1000;

export function* batches<Value>(values: Iterable<Value>): Iterable<Value[]> {
  let batch: Value[] = [];
  for (const value of values) {
    if (batch.push(value) < BATCH) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}
