/** Runs one git command to its end. */
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { type GitCall, type GitOutcome, makeCall, startCall } from './call.ts';
import { DURABLE, GIT_ENVIRONMENT } from './environment.ts';
import { Starter } from './starter.ts';

/** A bare repository, and the variables that say which objects git sees in it. */
export interface GitFolder {
  folder: string;
  environment: NodeJS.ProcessEnv;
}

type Input = GitCall['input'];

/** A process that is smaller than this starts git about as quickly as the starter would. */
const LARGE_PROCESS_BYTES = 200 * 2 ** 20;
const starter = new Starter();

export function gitFolder(folder: string, variables: Record<string, string> = {}): GitFolder {
  return { folder, environment: { ...GIT_ENVIRONMENT, ...variables } };
}

/**
 * Git is told that `folder` is the repository. If it had to find that out, it would refuse another account's
 * folder, and would take a repository further up for one that is damaged.
 */
function callOf({ folder, environment }: GitFolder, args: string[], input: Input): GitCall {
  return { args: ['-c', DURABLE, '--git-dir', folder, ...args], cwd: process.cwd(), env: environment, input };
}

export async function runGit(
  at: GitFolder,
  args: string[],
  input: Input = '',
  signal?: AbortSignal,
): Promise<GitOutcome> {
  const call = callOf(at, args, input);
  // The starter cannot stop a call, and those that may be stopped are rare and long.
  return signal || process.memoryUsage.rss() < LARGE_PROCESS_BYTES
    ? makeCall(call, signal)
    : starter.call(call);
}

/** Runs git and gives its output. Throws if git fails. */
export async function bytesFromGit(...call: Parameters<typeof runGit>): Promise<Buffer> {
  const { failed, output, errors } = await runGit(...call);
  if (failed) throw new Error(`git ${call[1][0]} failed: ${errors}`);
  return output;
}

/** Runs git and gives its output. Throws if git fails. */
export async function textFromGit(...call: Parameters<typeof runGit>): Promise<string> {
  return String(await bytesFromGit(...call));
}

/** Hands over each line as it comes, and throws if git fails. */
export async function eachLineFromGit(
  at: GitFolder,
  args: string[],
  input: Input,
  take: (line: string) => void,
): Promise<void> {
  const { stdout, ended } = startCall(callOf(at, args, input));
  const lines = createInterface({ input: stdout }).on('line', take);
  const [{ failed, errors }] = await Promise.all([ended, once(lines, 'close')]);
  if (failed) throw new Error(`git ${args[0]} failed: ${errors}`);
}

/** Makes the input for a command that reads one item from each line. */
export function asLines(items: string[]): string {
  return items.map((item) => `${item}\n`).join('');
}
