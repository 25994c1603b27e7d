/**
 * Node starts a program by copying its own process, and one that has run many test files is large. So a small
 * process starts the programs instead.
 */
import { fork } from 'node:child_process';

const waiting = new Map();
let runner = null;
let calls = 0;

function start() {
  const child = fork(new URL('./runner-process.js', import.meta.url), {
    execArgv: [],
    serialization: 'advanced',
    stdio: 'ignore',
  });
  child.channel.unref();
  return child
    .on('message', (answer) => waiting.get(answer.id)(answer))
    .on('exit', () => {
      runner = null;
      for (const answer of waiting.values()) answer({ error: new Error('The runner of programs stopped.') });
    });
}

/** Gives a program's `code`, `stdout` and `stderr`. The options are those of `execFile`. */
export async function runApart(program, args, options) {
  runner ??= start();
  const [child, id] = [runner, calls++];
  child.ref();
  const { result, error } = await new Promise((resolve) => {
    waiting.set(id, resolve);
    child.send({ id, program, args, options });
  });
  waiting.delete(id);
  if (waiting.size === 0) child.unref();
  if (error) throw error;
  return result;
}
