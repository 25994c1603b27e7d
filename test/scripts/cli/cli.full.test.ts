import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { AS1, WITH_OTHER_BOLT } from '../../support/exports.ts';
import { folderWith, model, scripted, WORKPLAN, workpiece } from '../../support/folder.ts';
import { anchorage } from '../../support/programs.ts';

const { path } = folderWith({
  'plan.stp': WORKPLAN,
  'piece.stp': workpiece(),
  'draft.stp': model({ anchors: '<a>=#bolt;', data: '#bolt=part(.5);' }),
  'sum.stp': scripted('function sum(a, b) { console.log(String.fromCharCode(27)); return a + b; }'),
});

test.each([
  [
    'inspect plan.stp',
    0,
    {
      instances: 1,
      types: { MACHINING_WORKPLAN: 1 },
      anchors: [{ name: 'executable', item: { ref: '#18' } }],
    },
  ],
  ['inspect absent.stp', 1, { code: 'no-file' }],
  ['check draft.stp', 0, { diagnostics: Array(3).fill({ severity: 'warning' }) }],
  ['check draft.stp --strict', 1, { diagnostics: Array(3).fill({ severity: 'error' }) }],
  ['resolve piece.stp#shape', 0, { id: '#81' }],
  ['resolve piece.stp#none', 1, { reason: 'no-anchor' }],
  ['population plan.stp', 0, { complete: true }],
  ['run sum.stp sum 1 2', 0, { result: 3 }],
  ['run sum.stp none', 1, { error: expect.any(String) }],
  ['link plan.stp piece.stp --as to-be -o l.stp', 0, { linked: true }],
  ['link plan.stp piece.stp --as to-be -o plan.stp', 1, { code: 'same-file' }],
])('%s exits %i', async (line, code, json) => {
  const done = await anchorage(path, [...line.split(' '), '--json']);
  expect([done.code, JSON.parse(done.stdout)]).toMatchObject([code, json]);
});

test.each([
  'frobnicate',
  'inspect',
  'inspect plan.stp --encoding klingon',
  'inspect plan.stp --limit x=1',
  'run sum.stp sum word',
])('%s is wrong usage', async (line) => expect((await anchorage(path, line.split(' '))).code).toBe(2));

test('a refused link writes nothing', async () => {
  const { code, stdout } = await anchorage(path, [
    'link',
    'plan.stp',
    'plan.stp',
    '--as',
    'as-is',
    '-o',
    'no.stp',
  ]);
  expect([code, stdout, existsSync(join(path, 'no.stp'))]).toEqual([
    1,
    expect.stringContaining('no credentials'),
    false,
  ]);
});

test('convert gives a file that passes the strict check', async () => {
  await anchorage(path, ['convert', 'draft.stp', '-o', 'published.stp']);
  expect((await anchorage(path, ['check', '--strict', 'published.stp'])).code).toBe(0);
  expect((await anchorage(path, ['resolve', 'published.stp#a'])).stdout).toContain('#1 = PART(0.5)');
});

test("a file's control characters do not reach the terminal", async () => {
  expect((await anchorage(path, ['run', 'sum.stp', 'sum', '1', '2'])).stdout).toBe('\\x1b\n3\n');
});

test('split, flatten, pack and diff give their JSON and their exit codes', async () => {
  const { path } = folderWith({
    'as1.stp': AS1,
    'new.stp': WITH_OTHER_BOLT,
    'gap.stp': model({ references: '#1=<none.stp#x>;' }),
  });
  const run = async (line) => {
    const { code, stdout } = await anchorage(path, [...line.split(' '), '--json']);
    return [code, JSON.parse(stdout)];
  };
  expect(await run('split as1.stp -o out')).toMatchObject([
    0,
    { root: 'out/ISO-10303.p21', files: { length: 10 } },
  ]);
  expect(await run('pack out -o kit.zip')).toMatchObject([0, { files: { length: 10 } }]);
  expect(await run('flatten kit.zip -o flat.stp')).toMatchObject([0, { instances: 6425 }]);
  expect(await run('diff as1.stp flat.stp')).toMatchObject([0, { same: true }]);
  expect(await run('diff as1.stp new.stp')).toMatchObject([1, { same: false }]);
  expect(await run('flatten gap.stp -o no.stp')).toMatchObject([
    1,
    { code: 'incomplete', diagnostics: [{ code: 'no-file' }] },
  ]);
  expect(existsSync(join(path, 'no.stp'))).toBe(false);
  expect(await run('diff as1.stp out')).toMatchObject([0, { same: true }]);
  for (const line of [
    'flatten out -o out/bolt.stp',
    'pack kit.zip -o kit.zip',
    'expose as1.stp -o new.stp',
    'flatten out -o out',
    'split as1.stp -o new.stp',
  ])
    expect(await run(line)).toEqual([
      1,
      { code: expect.stringMatching(/^(same-file|not-)/), error: expect.any(String) },
    ]);
  expect(
    (await anchorage(path, ['git-diff', '-x.stp', 'as1.stp', '0', '0', 'flat.stp', '0', '0'])).stdout,
  ).toBe('diff -x.stp\nThe models mean the same.\n');
});

test('run -o may change its own file, but no other that it reads', async () => {
  const { path: here } = folderWith({ 'a.stp': scripted('function f() {}'), 'b.stp': WORKPLAN });
  const into = (file) => anchorage(here, ['run', 'a.stp', 'f', '@b.stp', '-o', file]);
  expect([await into('a.stp'), await into('b.stp')]).toMatchObject([
    { code: 0 },
    { code: 1, stderr: expect.stringContaining('would be lost') },
  ]);
});
