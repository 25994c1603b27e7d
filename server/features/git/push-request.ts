import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { systemCode } from '../../../model/failure.ts';
import { raiseLimit } from '../../../model/limits.ts';
import { Problem } from '../../http/problem.ts';

export interface Push {
  /** The object id that each ref is to get. It is all zeros for a deletion. */
  updates: Map<string, string>;
  capabilities: string[];
  options: string[];
  /** The whole request, preamble included, and not compressed. */
  body: AsyncIterable<Buffer>;
}

/** JGit compresses small pushes. */
function decoded(request: AsyncIterable<Buffer>, encoding: string | undefined): AsyncIterable<Buffer> {
  if (!encoding || /^identity$/i.test(encoding)) return request;
  if (/^(x-)?gzip$/i.test(encoding)) return pipeline(Readable.from(request), createGunzip(), () => {});
  throw new Problem('invalid-request', 'A push may be compressed with gzip only. Send it plain.', {
    status: 415,
  });
}

function notGzip(error: unknown): never {
  if (!String(systemCode(error)).startsWith('Z_')) throw error;
  throw new Problem('invalid-request', 'The push says that it is gzip, and is not. Send it again.');
}

/** Reads the pkt-lines that come before a push's pack: commands, a flush, options, a flush. */
export async function readPush(
  request: AsyncIterable<Buffer>,
  contentEncoding: string | undefined,
  mostBytes: number,
): Promise<Push> {
  const rest = decoded(request, contentEncoding)[Symbol.asyncIterator]();
  let held = Buffer.alloc(0);
  let position = 0;
  async function take(count: number): Promise<string> {
    if (position + count > mostBytes)
      throw new Problem(
        'too-large',
        `The push names refs in more than ${mostBytes} bytes. Push fewer at once. ${raiseLimit('pushCommandBytes')}`,
      );
    while (held.length < position + count) {
      const next = await rest.next().catch(notGzip);
      if (next.done) break;
      held = Buffer.concat([held, next.value]);
    }
    position += count;
    return held.toString('utf8', position - count, position);
  }
  async function linesUntilFlush(): Promise<string[]> {
    const lines: string[] = [];
    for (;;) {
      const length = Number.parseInt(await take(4), 16);
      // What is malformed is left for git to refuse. An empty line is an empty option.
      if (!(length >= 4)) return lines;
      lines.push((await take(length - 4)).replace(/\n$/, ''));
    }
  }
  const [updates, capabilities] = [new Map<string, string>(), [] as string[]];
  for (const line of await linesUntilFlush()) {
    const [command = '', offered] = line.split('\0');
    const [, id, ref] = /^[0-9a-f]{40,64} ([0-9a-f]{40,64}) (.+)/s.exec(command) ?? [];
    if (id && ref) updates.set(ref, id);
    if (offered) capabilities.push(...offered.split(' '));
  }
  const options = capabilities.includes('push-options') ? await linesUntilFlush() : [];
  async function* body(): AsyncIterable<Buffer> {
    yield held;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return { updates, capabilities, options, body: body() };
}
