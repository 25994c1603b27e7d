import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { AS1, WITH_OTHER_BOLT } from '../../support/exports.ts';
import { folderWith, PART, scripted, WORKPLAN, workpiece } from '../../support/folder.ts';
import { anchorage, LAUNCHER, run } from '../../support/programs.ts';

const EXAMPLE = fileURLToPath(new URL('../../../examples/workplan.stp', import.meta.url));

function workshop(more = {}) {
  const folder = folderWith({
    'part.stp': PART,
    'plan.stp': WORKPLAN,
    'piece.stp': workpiece(),
    'script.stp': scripted('function f() {}'),
    ...more,
  });
  const at = (name) => join(folder.path, name);
  const words = (line) => line.split(' ').map((word) => (word === 'EXAMPLE' ? EXAMPLE : word));
  return { ...folder, at, cli: (line) => anchorage(folder.path, words(line)) };
}

const WRITERS = [
  ['flatten part.stp -o', /^ISO-10303-21;.*END-ISO-10303-21;\s*$/s],
  ['convert part.stp -o', /^ISO-10303-21;.*END-ISO-10303-21;\s*$/s],
  ['expose part.stp --anchor a=#1 --fresh -o', /<part\.stp#1>.*END-ISO-10303-21;\s*$/s],
  ['run script.stp f -o', /^ISO-10303-21;.*END-ISO-10303-21;\s*$/s],
  ['link plan.stp piece.stp --as to-be -o', /<plan\.stp#.*END-ISO-10303-21;\s*$/s],
  ['pack part.stp -o', /^PK/],
  ['nc EXAMPLE --gcode', /\bG0?1\b/],
] as const;

test.each(WRITERS)(
  '%s writes through a link, keeps the mode, and takes - for standard output',
  async (line, text) => {
    const { at, cli, path } = workshop({ 'kept/old': '' });
    chmodSync(at('kept/old'), 0o660);
    symlinkSync('kept/old', at('link'));
    const [linked, piped] = await Promise.all([cli(`${line} link`), cli(`${line} -`)]);
    expect([linked, piped]).toMatchObject([{ code: 0 }, { code: 0, stdout: expect.stringMatching(text) }]);
    expect(readFileSync(at('kept/old'), 'utf8')).toMatch(text);
    expect([lstatSync(at('link')).isSymbolicLink(), statSync(at('link')).mode & 0o777]).toEqual([
      true,
      0o660,
    ]);
    expect(readdirSync(path)).not.toContain('-');
  },
);

test('a link to nothing yet gets its file, and a named pipe is written to', async () => {
  const { at, cli } = workshop();
  symlinkSync('new.stp', at('link'));
  execFileSync('mkfifo', [at('pipe')]);
  const [, , piped] = await Promise.all([
    cli('convert part.stp -o link'),
    cli('convert part.stp -o pipe'),
    readFile(at('pipe'), 'utf8'),
  ]);
  expect([piped, statSync(at('pipe')).isFIFO()]).toEqual([readFileSync(at('new.stp'), 'utf8'), true]);
});

test.each([
  'flatten part.stp -o link',
  'pack link -o part.stp',
  'expose part.stp --anchor a=#1 --fresh -o link',
])('%s does not write over its input under another name', async (line) => {
  const { at, cli } = workshop();
  symlinkSync('part.stp', at('link'));
  expect(await cli(line)).toMatchObject({ code: 1, stderr: expect.stringContaining('would be lost') });
  expect(readFileSync(at('part.stp'), 'utf8')).toBe(PART);
});

test('a new split keeps the mode of a fragment, and a link to it', async () => {
  const { at, cli, write } = workshop({ 'as1.stp': AS1 });
  await cli('split as1.stp -o out');
  execFileSync('mv', [at('out/bolt.stp'), at('bolt.stp')]);
  symlinkSync('../bolt.stp', at('out/bolt.stp'));
  chmodSync(at('bolt.stp'), 0o600);
  write({ 'as1.stp': WITH_OTHER_BOLT });
  expect((await cli('split as1.stp -o out')).stdout).toContain('wrote    out/bolt.stp');
  const link = at('out/bolt.stp');
  expect([lstatSync(link).isSymbolicLink(), statSync(link).mode & 0o777]).toEqual([true, 0o600]);
});

test.each([
  ['split part.stp -o -', 'names a folder'],
  ['backup -o -', 'names a folder'],
  ['flatten part.stp -o - --json', 'cannot share'],
  ['nc plan.stp --gcode - --correction -', 'cannot share'],
  ['nc plan.stp --gcode - --events', 'cannot share'],
])('%s is wrong usage', async (line, cause) => {
  expect(await workshop().cli(line)).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(cause) });
});

test.each(['inspect as1.stp --json', 'flatten as1.stp -o -', '--help'])(
  '%s fails in one line when standard output takes only a part',
  async (line) => {
    const { path } = workshop({ 'as1.stp': AS1 });
    const script = `ulimit -f 1; exec "$0" "$1" ${line} > full`;
    expect(await run('sh', ['-c', script, process.execPath, LAUNCHER], path, {})).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^error: Standard output is incomplete \(EFBIG.*\n$/),
    });
  },
);

test.each(['SIGINT', 'SIGTERM', 'SIGHUP'] as const)(
  '%s in the middle of a write leaves only the old file',
  async (signal) => {
    const { at, path } = workshop({ 'out/old': 'old' });
    const dist = (name) => JSON.stringify(new URL(`../../../dist/model/content/${name}.js`, import.meta.url));
    const program = `
    (await import(${dist('staging')})).discardStagingOnSignals();
    await (await import(${dist('file')})).writeWhole('out/old', async () => {
      console.log('writing');
      await new Promise(() => process.stdin.resume());
    });`;
    const child = spawn(process.execPath, ['--input-type=module', '-e', program], { cwd: path });
    await once(child.stdout, 'data');
    expect(readdirSync(at('out'))).toHaveLength(2);
    child.kill(signal);
    expect(await once(child, 'exit')).toEqual([null, signal]);
    expect([readdirSync(at('out')), readFileSync(at('out/old'), 'utf8')]).toEqual([['old'], 'old']);
  },
);
