/** Lets long work share the event loop. Awaiting what is at hand already gives nothing else a chance to run. */

const SLICE_MS = 10;

let sliceStart: number | undefined;
const waiting: (() => void)[] = [];

/**
 * Await this in each round of a long loop. It waits only once the current turn of the event loop has had its slice
 * of time. All loops share that one slice, so many of them together hold up a request no longer than one does.
 */
export function pace(): Promise<void> | undefined {
  return isSpent() ? new Promise((resume) => waiting.push(resume)) : undefined;
}

/** Like `Array.from`, for work that may be long. */
export async function pacedMap<Item, Result>(
  items: Iterable<Item>,
  map: (item: Item) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    results.push(map(item));
    if (isSpent()) await pace();
  }
  return results;
}

function isSpent(): boolean {
  const now = performance.now();
  if (sliceStart === undefined) {
    sliceStart = now;
    setImmediate(beginSlice);
  }
  return now - sliceStart > SLICE_MS;
}

async function beginSlice(): Promise<void> {
  sliceStart = undefined;
  while (waiting.length > 0 && !isSpent()) {
    waiting.shift()?.();
    // A tick that is asked for in a microtask comes after all other microtasks, when the resumed work has paused.
    await new Promise((next) => queueMicrotask(() => process.nextTick(next)));
  }
}
