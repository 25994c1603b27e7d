import { raiseLimit } from '../../model/limits.ts';
import { Problem } from '../http/problem.ts';

export interface Push {
  /** The object id that each ref is to get. */
  updates: Map<string, string>;
  options: string[];
  /** The whole request, preamble included. */
  body: AsyncIterable<Buffer>;
}

/** Reads the pkt-lines that come before a push's pack: commands, a flush, options, a flush. */
export async function readPush(request: AsyncIterable<Buffer>, mostBytes: number): Promise<Push> {
  const rest = request[Symbol.asyncIterator]();
  let held = Buffer.alloc(0);
  let position = 0;
  async function take(count: number): Promise<string> {
    if (position + count > mostBytes)
      throw new Problem(
        413,
        'too-large',
        `The push names refs in more than ${mostBytes} bytes. Push fewer at once. ${raiseLimit('pushCommandBytes')}`,
      );
    while (held.length < position + count) {
      const next = await rest.next();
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
      // What is malformed is left for git to refuse.
      if (!(length > 4)) return lines;
      lines.push((await take(length - 4)).trimEnd());
    }
  }
  const commands = await linesUntilFlush();
  const updates = new Map<string, string>();
  for (const command of commands) {
    const [, id, ref] = /^[0-9a-f]{40} ([0-9a-f]{40}) ([^\0]+)/.exec(command) ?? [];
    if (id && ref) updates.set(ref, id);
  }
  const options = commands.some((command) => /\0.*\bpush-options\b/.test(command))
    ? await linesUntilFlush()
    : [];
  async function* body(): AsyncIterable<Buffer> {
    yield held;
    yield* { [Symbol.asyncIterator]: () => rest };
  }
  return { updates, options, body: body() };
}
