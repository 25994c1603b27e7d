/**
 * A sandbox process. It takes one job at a time as a line of JSON. It blocks on its pipes, so that to a
 * script a read of another file is an ordinary call. Lines out start with `?` (a request) or `=` (the outcome).
 */

import { readSync, writeSync } from 'node:fs';
import type { Job, Request } from '../protocol.ts';
import { Contexts } from './contexts.ts';
import { FreshIsolate } from './fresh-isolate.ts';

const chunk = Buffer.alloc(65_536);

/** The parent sends one line and waits, so a line always ends its chunk. */
function readLine(): string {
  const parts: Buffer[] = [];
  for (;;) {
    const length = readSync(0, chunk);
    if (length === 0) process.exit(0);
    parts.push(Buffer.from(chunk.subarray(0, length)));
    if (chunk[length - 1] === 0x0a) return Buffer.concat(parts).toString();
  }
}

function writeLine(line: string): void {
  // The parent also breaks lines at U+2028 and U+2029. Left raw, they would let a script write the next call's outcome.
  const bytes = Buffer.from(`${line.replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029')}\n`);
  for (let at = 0; at < bytes.length; ) at += writeSync(1, bytes, at);
}

writeLine('=ready');
for (let fresh: FreshIsolate | undefined; ; ) {
  const job: Job = JSON.parse(readLine());
  // All jobs of one process have the same limits.
  fresh ??= new FreshIsolate(job.memoryMb);
  const askHost = (request: Request): string => {
    writeLine(`?${JSON.stringify(request)}`);
    return readLine();
  };
  writeLine(`=${new Contexts(fresh, job, askHost).run()}`);
  fresh.dispose();
  fresh = new FreshIsolate(job.memoryMb);
}
