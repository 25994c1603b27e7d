import { ChildProcess, execFileSync } from 'node:child_process';
import { expect, test, vi } from 'vitest';
import { makeCall } from '../../../storage/git/call.ts';
import { isDamage } from '../../../storage/git/damage.ts';
import { GIT_ENVIRONMENT } from '../../../storage/git/environment.ts';
import { Starter } from '../../../storage/git/starter.ts';
import { folderWith } from '../../support/folder.ts';

const starter = new Starter();
const { path: cwd } = folderWith();
const call = (args, input = '', env = GIT_ENVIRONMENT) => ({ args, cwd, env, input });

test('calls that are made together each get what git itself gives', async () => {
  const calls = [
    call(['stripspace'], Buffer.alloc(300_001, Buffer.from([0xff, 0x41, 0x0a]))),
    call(['hash-object', '--stdin'], 'Schön'),
    call(['--git-dir', 'absent', 'log']),
  ];
  const shown = (outcomes) => outcomes.map((each) => ({ ...each, output: each.output.toString('latin1') }));
  const outcomes = shown(await Promise.all(calls.map((each) => starter.call(each))));
  expect(outcomes).toEqual(shown(await Promise.all(calls.map((each) => makeCall(each)))));
  expect(outcomes.map(({ failed, output }) => [failed, output.length])).toEqual([
    [false, 300_002],
    [false, 41],
    [true, 0],
  ]);
});

test('a git that cannot start is not taken for damage', async () => {
  const error = await starter.call(call(['version'], '', { PATH: cwd })).catch((error) => error);
  expect([error.code, isDamage(error)]).toEqual(['ENOENT', false]);
});

test('a starter that dies fails its calls, not as damage, and is replaced', async () => {
  const [own, spawned] = [new Starter(), vi.spyOn(ChildProcess.prototype, 'spawn')];
  const asked = own.call(call(['version']));
  spawned.mock.contexts[0].kill('SIGKILL');
  const error = await asked.catch((error) => error);
  expect([error.message, isDamage(error)]).toEqual([expect.stringMatching(/starts git stopped/), false]);
  expect((await own.call(call(['version']))).failed).toBe(false);
});

test('a starter ends once it has passed on a large output, and another takes over', async () => {
  const [own, spawned] = [new Starter(), vi.spyOn(ChildProcess.prototype, 'spawn').mockClear()];
  const asked = Promise.all(
    [call(['stripspace'], 'a'.repeat(5e6)), call(['version'])].map((each) => own.call(each)),
  );
  const [first] = spawned.mock.contexts;
  expect(await asked).toMatchObject([{ failed: false }, { failed: false }]);
  await vi.waitFor(() => expect(first.exitCode).toBe(0), 60_000);
  expect((await own.call(call(['version']))).failed).toBe(false);
});

test('a program waits for its answer, and is not kept alive afterwards', () => {
  const program = `
    const { Starter } = await import('${import.meta.resolve('../../../storage/git/starter.ts')}');
    process.stdout.write((await new Starter().call(${JSON.stringify(call(['version']))})).output);`;
  expect(String(execFileSync(process.execPath, ['-e', program], { timeout: 60_000 }))).toMatch(
    /^git version/,
  );
});
