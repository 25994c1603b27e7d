/** One git process, as plain data that can be sent to another process. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { collect } from '../../model/content/content.ts';

export interface GitCall {
  args: string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
  input: Buffer | string;
}

export interface GitOutcome {
  failed: boolean;
  output: Buffer;
  errors: string;
}

export function startCall(
  { args, input, ...options }: GitCall,
  signal?: AbortSignal,
): { stdout: Readable; ended: Promise<Omit<GitOutcome, 'output'>> } {
  const child = spawn('git', args, { ...options, signal });
  // Git may end without reading its input, and then its exit code tells why.
  child.stdin.on('error', () => {}).end(input);
  const ended = Promise.all([once(child, 'close'), text(child.stderr)]).then(([[code], errors]) => ({
    failed: code !== 0,
    errors,
  }));
  return { stdout: child.stdout, ended };
}

export async function makeCall(call: GitCall, signal?: AbortSignal): Promise<GitOutcome> {
  const { stdout, ended } = startCall(call, signal);
  const [output, outcome] = await Promise.all([collect(stdout), ended]);
  return { ...outcome, output };
}
