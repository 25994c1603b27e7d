/** The server's end of `hooks/pre-receive`. */
import { accessSync, constants } from 'node:fs';
import type { Duplex } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { Failure } from '../../model/failure.ts';
import { printable } from '../../model/printable.ts';

export const HOOKS = fileURLToPath(new URL('./hooks', import.meta.url));

/** An id is undefined where the ref is made or deleted. */
export interface RefUpdate {
  ref: string;
  before: string | undefined;
  after: string | undefined;
}

export interface Verdict {
  accepted: boolean;
  /** These lines are shown to the person who pushes. */
  lines: string[];
}

/** `quarantine` is the folder that holds the pushed objects until they are accepted. */
export type Judge = (updates: RefUpdate[], quarantine: string | undefined) => Promise<Verdict>;

/** Git would pass over a hook that it cannot run, and take every push unchecked. */
export function requireRunnableHook(): void {
  try {
    accessSync(`${HOOKS}/pre-receive`, constants.X_OK);
  } catch {
    throw new Failure(
      'no-hook',
      `${HOOKS}/pre-receive cannot be run. Make it executable, on a volume that allows that.`,
    );
  }
}

/**
 * The hook's lines, or none if it did not finish them. Only a line feed ends one: `readline` would also split at a
 * Unicode line separator, which a ref's name may hold.
 */
function questionIn(channel: Duplex): Promise<string[]> {
  return new Promise((resolve) => {
    let text = '';
    channel.setEncoding('utf8').on('data', (more: string) => {
      text += more;
      if (text.endsWith('\nend\n')) resolve(text.split('\n').slice(0, -2));
    });
    for (const event of ['end', 'error', 'close']) channel.on(event, () => resolve([]));
  });
}

/** Ends when the hook has its answer, or when git has ended without calling it. */
export async function answerHook(channel: Duplex, judge: Judge): Promise<void> {
  const [quarantine, ...rest] = await questionIn(channel);
  if (quarantine === undefined) return;
  const present = (id: string | undefined): string | undefined => (/^0+$/.test(id ?? '0') ? undefined : id);
  const updates = rest
    .map((line) => line.split(' '))
    .map(([, before, after, ref = '']) => ({ ref, before: present(before), after: present(after) }));
  const verdict = await judge(updates, quarantine || undefined);
  // Text from files must not drive the pusher's terminal, nor pass for a verdict.
  const said = verdict.lines.map((line) => `say ${printable(line)}\n`).join('');
  await new Promise((written) =>
    channel.write(`${said}${verdict.accepted ? 'accept' : 'refuse'}\n`, written),
  );
}
