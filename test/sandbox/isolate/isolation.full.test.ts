import { spawnSync } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, scripted } from '../../support/folder.ts';
import { hosting, PUBLIC } from '../../support/hosting.ts';
import { request } from '../../support/programs.ts';

test('the server goes on answering while scripts spin', async () => {
  const { repository, api, url } = await hosting({ limits: { scriptMs: 3000 } });
  const { at } = await repository(
    'ann/spin',
    { 'a.stp': scripted('function spin() { for (;;); }\nfunction one() { return 1; }') },
    ...PUBLIC,
  );
  const call = (name) => api(undefined, 'run', { uri: at('a.stp'), function: name });
  const spinning = [call('spin'), call('spin')];
  const others = Promise.all([
    request(url, undefined, '/healthz'),
    api(undefined, `interface?uri=${at('a.stp')}`),
  ]);
  expect(await Promise.race([others, ...spinning])).toMatchObject([{ status: 200 }, { status: 200 }]);
  expect([...(await Promise.all(spinning)), await call('one')]).toMatchObject([
    { status: 422 },
    { status: 422 },
    { body: { result: 1 } },
  ]);
});

test('scripts run from an installation whose node_modules is a symbolic link', () => {
  const { path } = folderWith({ 'a.stp': scripted('function f() { return 7; }') });
  const project = join(import.meta.dirname, '../../..');
  for (const name of ['dist', 'package.json'])
    cpSync(join(project, name), join(path, name), { recursive: true });
  symlinkSync(join(project, 'node_modules'), join(path, 'node_modules'));
  expect(
    String(
      spawnSync(process.execPath, ['dist/scripts/cli/main.js', 'run', 'a.stp', 'f'], { cwd: path }).stdout,
    ),
  ).toBe('7\n');
});
