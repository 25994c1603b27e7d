import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { afterFile } from './clean-up.ts';
import { variablesOf } from './places.ts';
import { INHERITED, LAUNCHER } from './programs.ts';

function killGroup(pid) {
  try {
    process.kill(-pid, 'SIGKILL');
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}

/** `anchorage serve` as a process, in a group with its children. */
export async function serving(
  places,
  { flags = [], env = {}, program = [process.execPath, LAUNCHER], cwd = undefined } = {},
) {
  const child = spawn(program[0], [...program.slice(1), 'serve', '--json', ...flags], {
    cwd,
    detached: true,
    env: { ...INHERITED, PORT: '0', ...variablesOf(places), ...env },
  });
  afterFile(() => killGroup(child.pid));
  let log = '';
  child.stderr.on('data', (text) => {
    log += text;
  });
  const exited = once(child, 'exit');
  const [line] = await Promise.race([
    once(createInterface({ input: child.stdout }), 'line'),
    exited.then(() => ['{}']),
  ]);
  const { url, admin, error } = JSON.parse(line);
  if (!url) throw new Error(error ?? log);
  return {
    url,
    admin,
    pid: child.pid,
    log: () => log,
    /** Gives the exit code. */
    signal: async (name) => child.kill(name) && (await exited)[0],
    async killAll() {
      killGroup(child.pid);
      await exited;
    },
  };
}
