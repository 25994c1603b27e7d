#!/usr/bin/env node
/** Runs the command line on Node 24, which isolated-vm needs: the host's if it is that, else the packaged one. */
import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { IS_NODE_24, node24 } from '../../sandbox/node-24.ts';

if (IS_NODE_24) {
  await import('./main.ts');
} else {
  const child = spawn(
    node24(),
    [fileURLToPath(new URL('./main.js', import.meta.url)), ...process.argv.slice(2)],
    { stdio: ['inherit', 'inherit', 'inherit', 'ipc'], env: { ...process.env, ANCHORAGE_LAUNCHED: '1' } },
  );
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
