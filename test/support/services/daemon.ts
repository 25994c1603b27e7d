import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((closed) => server.close(closed));
  return port;
}

/** Runs a program until the function that this gives is called. */
export function daemon(program, args, options, signal = 'SIGKILL') {
  const child = spawn(program, args, { stdio: 'ignore', ...options });
  const exited = once(child, 'exit');
  return () => child.kill(signal) && exited;
}

export async function untilItAnswers(name, ask) {
  for (const deadline = Date.now() + 120_000; ; await sleep(200)) {
    try {
      return await ask();
    } catch (cause) {
      if (Date.now() > deadline) throw new Error(`${name} did not start`, { cause });
    }
  }
}
