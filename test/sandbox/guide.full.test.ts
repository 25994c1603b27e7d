import { execFileSync, execSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { split } from '../../model/index.ts';
import { AS1, resolver } from '../support/exports.ts';
import { folderWith, model, workpiece } from '../support/folder.ts';
import { LAUNCHER } from '../support/programs.ts';

const guide = readFileSync('docs/scripts.md', 'utf8');
const scripts = Object.fromEntries(
  [...guide.matchAll(/```js\n\/\/ (\S+)\n(.*?)```/gs)].map(([, name, source]) => [name, source]),
);
const { path, uri, write } = folderWith({
  ...scripts,
  'part.stp': workpiece().replace("'t'", "'part'"),
  'job.stp': model({ anchors: '<workpiece>=$;' }),
  'as1.stp': AS1,
});

test("the guide's commands print what it says", async () => {
  await split(resolver(), uri('as1.stp'), { output: join(path, 'as1') });
  const commands = [...guide.matchAll(/^\$ anchorage (.*)\n((?:[^$`].*\n)*)/gm)];
  expect(commands.length).toBeGreaterThan(9);
  for (const [, line, printed] of commands)
    expect(String(execSync(`"${process.execPath}" "${LAUNCHER}" ${line}`, { cwd: path }))).toBe(printed);
});

test("the package's declarations pass the guide's first script, and catch a slip in it", () => {
  mkdirSync(join(path, 'node_modules'));
  symlinkSync(resolve('.'), join(path, 'node_modules/anchorage'));
  const check = (source) => {
    write({ 'checked.js': source });
    const flags = '--noEmit --allowJs --checkJs --strict --lib es2022 --module nodenext checked.js';
    return () => execFileSync(resolve('node_modules/.bin/tsc'), flags.split(' '), { cwd: path });
  };
  expect(check(scripts['status.js'])).not.toThrow();
  expect(check(scripts['status.js'].replace('part.name()', 'part.name(1)'))).toThrow();
});
