import { extname } from 'node:path';
import { Piscina } from 'piscina';

export interface PoolOptions {
  maxThreads: number;
  /** How long a thread without work is kept. */
  idleMs: number;
}

/** Threads that run the module `name`, which lies beside the module at `beside`. They start when they are needed. */
export function threadPool<Task, Result>(
  beside: string,
  name: string,
  { maxThreads, idleMs }: PoolOptions,
): Piscina<Task, Result> {
  const pool = new Piscina<Task, Result>({
    filename: new URL(`./${name}${extname(beside)}`, beside).href,
    minThreads: 0,
    maxThreads,
    idleTimeout: idleMs,
    execArgv: [],
    // On a large machine each thread would otherwise keep up to 192 MB for objects that are about to be freed.
    resourceLimits: { maxYoungGenerationSizeMb: 48 },
  });
  // A thread that fails while it has no task must not end the server. A task fails with its own error.
  pool.on('error', (error: Error) => process.emitWarning(error));
  return pool;
}
