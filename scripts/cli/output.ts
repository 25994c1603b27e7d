/** Where a command's file goes: to a path, through a link, into a pipe or a device, or to standard output. */
import { statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { writeWhole } from '../../model/content/file.ts';
import { behindLinks } from '../../model/content/staging.ts';
import { printable } from '../../model/printable.ts';
import { reportOnStandardError } from './report.ts';
import { writeStandardOutput } from './standard-output.ts';

type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

const WRITES_FILE = ['--output', '--gcode', '--correction', '--csv'];
const PRINTS = ['--json', '--events'];

export function isStandardOutput(path: unknown): boolean {
  return path === '-' || path === '/dev/stdout';
}

/** Refuses what standard output cannot take, before any work is done. If a file goes there, the report goes to standard error. */
export function assignStandardOutput(command: Command): void {
  const values = command.opts();
  const dashed = command.options.filter((option) => isStandardOutput(values[option.attributeName()]));
  const folder = dashed.find(({ flags }) => /<(dir|folder)>/.test(flags));
  if (folder)
    command.error(`error: ${folder.long} names a folder, which standard output cannot be. Give a path.`);
  const [file, ...others] = dashed.filter(({ long = '' }) => WRITES_FILE.includes(long));
  if (!file) return;
  const rival =
    others[0] ??
    command.options.find((option) => PRINTS.includes(option.long ?? '') && values[option.attributeName()]);
  if (rival)
    command.error(
      `error: ${file.long} and ${rival.long} cannot share standard output. Give ${file.long} a path.`,
    );
  if (/<(zip|glb)>/.test(file.flags) && process.stdout.isTTY)
    command.error(
      'error: a binary file is not written to a terminal. Redirect standard output, or give a path.',
    );
  reportOnStandardError();
}

export function outputName(path: string): string {
  return isStandardOutput(path) ? 'standard output' : path;
}

export async function writeOutput(path: string, data: string | Uint8Array | Chunks): Promise<void> {
  const chunks = typeof data === 'string' ? [Buffer.from(data)] : data instanceof Uint8Array ? [data] : data;
  if (isStandardOutput(path)) {
    for await (const chunk of process.stdout.isTTY ? forTerminal(chunks) : chunks)
      if (!(await writeStandardOutput(chunk))) return;
    return;
  }
  const found = statSync(path, { throwIfNoEntry: false });
  // A pipe or a device must be written to, not replaced.
  if (found && !found.isFile() && !found.isDirectory()) return writeFile(path, chunks);
  return writeWhole(behindLinks(path), chunks);
}

async function* forTerminal(chunks: Chunks): AsyncIterable<string> {
  const decoder = new TextDecoder();
  for await (const chunk of chunks)
    yield decoder
      .decode(chunk, { stream: true })
      .replaceAll('\r', '')
      .replace(/[^\t\n]+/g, printable);
}
