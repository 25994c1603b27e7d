import { setImmediate as nextTurn } from 'node:timers/promises';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';

/** A thread that has less than this is not worth a collection. */
const LARGE_THREAD_BYTES = 192 * 2 ** 20;

/** Sets V8 up for a process that runs for long. This affects the whole process, so only its entry point calls it. */
export function tuneHeap(): void {
  // After a spell of slow requests V8 would make every request's objects in the old heap, which doubles
  // the server's memory and costs a third of its speed.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // On a large machine V8 would let each thread's heap grow to four times what is alive before it collects.
  setFlagsFromString('--heap-growing-percent=30');
}

/**
 * Gives back to the system what this thread has used for a large task. V8 collects only while a thread allocates, so
 * an idle one would keep it all, beside what the next task takes in another.
 */
export async function releaseMemory(): Promise<void> {
  const { total_physical_size: heap, external_memory: buffers } = getHeapStatistics();
  if (heap + buffers < LARGE_THREAD_BYTES) return;
  // The inspector is how a program asks for a collection without a flag. It opens no port.
  const session = new (await import('node:inspector/promises')).Session();
  session.connect();
  await session.post('HeapProfiler.collectGarbage');
  // To disconnect while the inspector is still giving its answer would hang the thread.
  await nextTurn();
  session.disconnect();
}
