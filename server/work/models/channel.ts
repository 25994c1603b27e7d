/** Calls across a message port, so that a worker reads through the main thread and with the caller's rights. */

import type { MessagePort } from 'node:worker_threads';
import { Failure, messageOf } from '../../../model/failure.ts';
import type { FailureCode } from '../../../model/failure-codes.ts';
import type { Ask } from '../../../model/nc/decisions.ts';
import { pace } from '../../../model/pace.ts';
import { semaphore } from '../../../model/semaphore.ts';
import type { Version } from '../../../model/sources/source.ts';

export interface Calls {
  /** Gives a small file's bytes, and for any other a number to `read` it by. */
  open(
    url: string,
  ): Promise<{ file: number | Uint8Array; uri: string; size: number; encoding: string | undefined }>;
  list(folder: string): Promise<string[] | undefined>;
  versionOf(url: string): Promise<Version | undefined>;
  /** Gives the keys of a folder's groups, whose files `filesOf` gives. */
  listingOf(url: string): Promise<{ listing: number; scope: string; keys: string[] } | undefined>;
  filesOf(listing: number, group: number): Promise<Map<string, string>>;
  /** Equal `list` numbers mean the same files. */
  schemas(
    holder: string,
  ): Promise<{ list: number; files: { file: number; uri: string; size: number; key: string | undefined }[] }>;
  read(file: number, start: number, end: number): Promise<Uint8Array>;
  /** Scripts run from the main thread, in the caller's share of the sandbox. */
  ask: Ask;
  /** Hands over the next part of the output. */
  write(chunk: Uint8Array): Promise<void>;
}

/** The main thread copies what it hands over, and this much takes it a few milliseconds. */
const PIECE_BYTES = 2 ** 20;

interface Question {
  id: number;
  name: keyof Calls;
  args: unknown[];
}

type Answer = { id: number } & ({ result: unknown } | { code: FailureCode | undefined; message: string });

/** An error that is no `Failure` crosses as its message alone, so `onUnexpected` is given it whole. */
export function answerCalls(port: MessagePort, calls: Calls, onUnexpected: (error: unknown) => void): void {
  // A worker may ask for thousands of files at once. They are let in one by one, between other requests.
  const inOrder = semaphore(1);
  port.on('message', async ({ id, name, args }: Question) => {
    await inOrder(async () => pace());
    try {
      port.postMessage({ id, result: await Reflect.apply(calls[name], calls, args) } satisfies Answer);
    } catch (error) {
      if (!(error instanceof Failure)) onUnexpected(error);
      port.postMessage({
        id,
        code: error instanceof Failure ? error.code : undefined,
        message: messageOf(error),
      } satisfies Answer);
    }
  });
}

export function callsOver(port: MessagePort): Calls {
  const waiting = new Map<number, (answer: Answer) => void>();
  let lastId = 0;
  port.on('message', (answer: Answer) => waiting.get(answer.id)?.(answer));
  async function call<Result>(name: keyof Calls, ...args: unknown[]): Promise<Result> {
    const id = ++lastId;
    port.postMessage({ id, name, args } satisfies Question);
    const answer = await new Promise<Answer>((resolve) => waiting.set(id, resolve));
    waiting.delete(id);
    if ('result' in answer) return answer.result as Result;
    throw answer.code ? new Failure(answer.code, answer.message) : new Error(answer.message);
  }
  return {
    open: (url) => call('open', url),
    list: (folder) => call('list', folder),
    versionOf: (url) => call('versionOf', url),
    listingOf: (url) => call('listingOf', url),
    filesOf: (listing, group) => call('filesOf', listing, group),
    schemas: (holder) => call('schemas', holder),
    read: (file, start, end) => call('read', file, start, end),
    ask: (...args) => call('ask', ...args),
    write: (chunk) => call('write', chunk),
  };
}

/** Reads a range of a numbered file, however long, without holding up the main thread. */
export async function readInPieces(calls: Calls, file: number, start: number, end: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafe(end - start);
  for (let from = start; from < end; from += PIECE_BYTES)
    bytes.set(await calls.read(file, from, Math.min(from + PIECE_BYTES, end)), from - start);
  return bytes;
}
