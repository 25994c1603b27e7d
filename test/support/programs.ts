import { existsSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expectDeclared } from './declared-responses.ts';
import { runApart } from './runner.ts';

export const LAUNCHER = fileURLToPath(new URL('../../dist/scripts/cli/launch.js', import.meta.url));

/** All that a program sees of the tests' own variables. The cache of compiled code shortens Node's start. */
export const INHERITED = { PATH: process.env.PATH, NODE_COMPILE_CACHE: process.env.NODE_COMPILE_CACHE };

export const run = (program, args, cwd, env) =>
  runApart(program, args, { cwd, maxBuffer: 2 ** 28, env: { ...INHERITED, ...env } });

export const anchorage = (cwd, args, env = {}) => run(process.execPath, [LAUNCHER, ...args], cwd, env);

const SETTINGS = [
  'user.name=test',
  'user.email=test@example.invalid',
  // Or git starts another process after every commit and fetch.
  'maintenance.auto=false',
  // What `git lfs install` sets. It does nothing where no file is tracked.
  'filter.lfs.process=git-lfs filter-process',
  'filter.lfs.required=true',
  'lfs.transfer.maxretries=1',
].flatMap((setting) => ['-c', setting]);

export const git = (cwd, ...args) =>
  run('git', [...SETTINGS, ...args], cwd, {
    GIT_CONFIG_GLOBAL: devNull,
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_TERMINAL_PROMPT: '0',
  });

export const remote = (url, { user, token }, repo) =>
  `${url.replace('//', `//${user}:${token}@`)}/${repo}.git`;

/** Commits all that is in a folder and pushes it. */
export async function push(path, to, ...options) {
  if (!existsSync(join(path, '.git'))) await git(path, 'init', '--initial-branch=main');
  await git(path, 'add', '.');
  await git(path, 'commit', '--allow-empty', '-m', 'Change');
  return git(path, 'push', ...options, to, 'HEAD');
}

/** GET, or with a body POST, unless the path starts with a method. */
export async function request(url, account, route, body?, headers = {}) {
  const [, method = body ? 'POST' : 'GET', path] = /^(?:([A-Z]+) )?(.*)$/.exec(route);
  const response = await fetch(url + path, {
    method,
    body: body && JSON.stringify(body),
    headers: {
      'content-type': 'application/json',
      ...(account && { authorization: `Bearer ${account.token}` }),
      ...headers,
    },
  });
  const text = await response.text();
  await expectDeclared(method, url + path, response, text);
  const isJson = response.headers.get('content-type')?.includes('json');
  return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text };
}
