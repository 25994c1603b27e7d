import { setFlagsFromString } from 'node:v8';

/** Sets V8 up for a process that runs for long. This affects the whole process, so only its entry point calls it. */
export function tuneHeap(): void {
  // After a spell of slow requests V8 would make every request's objects in the old heap, which doubles
  // the server's memory and costs a third of its speed.
  setFlagsFromString('--no-allocation-site-pretenuring');
  // On a large machine V8 would let each thread's heap grow to four times what is alive before it collects.
  setFlagsFromString('--heap-growing-percent=30');
}
