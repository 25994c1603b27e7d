/** Runs one git command to its end. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { buffer, text } from 'node:stream/consumers';
import { DURABLE, GIT_ENVIRONMENT } from './environment.ts';

/** A bare repository, and the variables that say which objects git sees in it. */
export interface GitFolder {
  folder: string;
  environment: NodeJS.ProcessEnv;
}

type Input = Buffer | string;

export function gitFolder(folder: string, variables: Record<string, string> = {}): GitFolder {
  return { folder, environment: { ...GIT_ENVIRONMENT, ...variables } };
}

/**
 * Git is told that `folder` is the repository. If it had to find that out, it would refuse another account's
 * folder, and would take a repository further up for one that is damaged.
 */
function start({ folder, environment }: GitFolder, args: string[], input: Input, signal?: AbortSignal) {
  const child = spawn('git', ['-c', DURABLE, '--git-dir', folder, ...args], { env: environment, signal });
  // Git may end without reading its input, and then its exit code tells why.
  child.stdin.on('error', () => {}).end(input);
  const ended = Promise.all([once(child, 'close'), text(child.stderr)]).then(([[code], errors]) => ({
    failed: code !== 0,
    errors,
  }));
  return { stdout: child.stdout, ended };
}

export async function runGit(
  at: GitFolder,
  args: string[],
  input: Input = '',
  signal?: AbortSignal,
): Promise<{ failed: boolean; output: Buffer; errors: string }> {
  const { stdout, ended } = start(at, args, input, signal);
  const [output, outcome] = await Promise.all([buffer(stdout), ended]);
  return { ...outcome, output };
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
  const { stdout, ended } = start(at, args, input);
  const lines = createInterface({ input: stdout }).on('line', take);
  const [{ failed, errors }] = await Promise.all([ended, once(lines, 'close')]);
  if (failed) throw new Error(`git ${args[0]} failed: ${errors}`);
}
