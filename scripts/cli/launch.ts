#!/usr/bin/env node
/** Runs the command line on Node 24, which isolated-vm needs: the host's if it is that, else the packaged one. */
import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { IS_NODE_24, node24 } from '../../sandbox/node-24.ts';
import { serverEnvironment } from '../../server/environment.ts';

const args = [fileURLToPath(new URL('./main.js', import.meta.url)), ...process.argv.slice(2)];
const runsForLong = ['serve', 'worker'].includes(process.argv[2] ?? '');
const env = runsForLong ? serverEnvironment() : process.env;

if (IS_NODE_24) {
  // The process starts again under the same id. Where it cannot, as on Windows, it only takes more memory.
  if (runsForLong && process.platform !== 'win32')
    process.execve?.(process.execPath, [process.execPath, ...process.execArgv, ...args], env);
  await import('./main.ts');
} else {
  const child = spawn(node24(), args, {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    env: { ...env, ANCHORAGE_LAUNCHED: '1' },
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => child.kill(signal));
  child.on('error', ({ message }) => {
    console.error(`The packaged Node does not start (${message}). Run npm rebuild node, or use Node 24.`);
    process.exit(1);
  });
  child.on('exit', (code, signal) => {
    if (!signal) process.exit(code);
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  });
}
