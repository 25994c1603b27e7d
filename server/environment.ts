/** Settings of memory that Node and the C library read only when a process starts. */

/** The environment in which to start a server or a worker. What the operator has set goes first. */
export function serverEnvironment(): NodeJS.ProcessEnv {
  return {
    // Once glibc has freed a large buffer, it would keep up to 64 MB of freed memory for each thread.
    MALLOC_MMAP_THRESHOLD_: String(2 * 2 ** 20),
    MALLOC_TRIM_THRESHOLD_: String(4 * 2 ** 20),
    MALLOC_ARENA_MAX: '2',
    ...process.env,
    // On a large machine V8 would keep 128 MB for young objects, and collecting those holds up the event loop.
    NODE_OPTIONS: `--max-semi-space-size=16 ${process.env.NODE_OPTIONS ?? ''}`,
  };
}
