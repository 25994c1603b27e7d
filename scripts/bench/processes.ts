import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { extname } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { serverEnvironment } from '../../server/environment.ts';
import { GIT_ENVIRONMENT } from '../../storage/git/environment.ts';

const GIT_SETTINGS = [
  'user.name=bench',
  'user.email=bench@example.invalid',
  'gc.auto=0',
  'filter.lfs.process=git-lfs filter-process',
];

/** Runs git, and gives the milliseconds that it took. */
export async function git(cwd: string, ...args: string[]): Promise<number> {
  const started = performance.now();
  await promisify(execFile)('git', [...GIT_SETTINGS.flatMap((setting) => ['-c', setting]), ...args], {
    cwd,
    env: GIT_ENVIRONMENT,
  });
  return performance.now() - started;
}

export interface Served {
  url: string;
  token: string;
  pid: number;
  /** Where a watched server tells what it has cost. */
  costUrl?: string;
  /** Gives the git URL of one of the admin's repositories. */
  remote(name: string): string;
  stop(): Promise<unknown>;
}

/** Runs a module that serves, and prints where as JSON. */
export async function served(module: string, ...args: string[]): Promise<Served> {
  const path = fileURLToPath(new URL(module + extname(import.meta.url), import.meta.url));
  const child = spawn(process.execPath, [path, ...args], {
    stdio: ['ignore', 'pipe', 'ignore'],
    env: serverEnvironment(),
  });
  const [line] = await once(createInterface({ input: child.stdout }), 'line');
  const { url, admin, error, costUrl } = JSON.parse(line);
  if (error) throw new Error(error);
  return {
    url,
    costUrl,
    token: admin?.token,
    pid: child.pid as number,
    remote: (name) => `${url.replace('//', `//admin:${admin.token}@`)}/admin/${name}.git`,
    stop: () => Promise.all([once(child, 'exit'), child.kill()]),
  };
}

/** Starts a server with the default settings, and with PostgreSQL and S3 if the environment names them. */
export function anchorage(data: string): Promise<Served> {
  return served('../cli/main', 'serve', '--json', '--port', '0', '--data', data);
}

export async function commitAll(work: string): Promise<void> {
  await git(work, 'init', '--initial-branch=main');
  await git(work, 'add', '.');
  await git(work, 'commit', '--quiet', '-m', 'Add');
}
