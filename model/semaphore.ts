export type Semaphore = <Result>(work: () => Promise<Result>) => Promise<Result>;

/** Runs at most so many pieces of work at once, and the others in the order that they came. */
export function semaphore(atOnce: number): Semaphore {
  let waiting: (() => void)[] = [];
  let next: (() => void)[] = [];
  let running = 0;
  return async (work) => {
    if (running < atOnce) running++;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await work();
    } finally {
      // Two stacks, because shifting a long array takes linear time.
      if (next.length === 0) [next, waiting] = [waiting.reverse(), []];
      const start = next.pop();
      if (start) start();
      else running--;
    }
  };
}
