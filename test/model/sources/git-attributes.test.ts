import { execFileSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { devNull } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { folderSource } from '../../../model/sources/folder-source.ts';
import { gitPattern } from '../../../model/sources/git-pattern.ts';
import { workTreeAttributes } from '../../../model/sources/work-tree.ts';
import { folderWith } from '../../support/folder.ts';
import { git } from '../../support/programs.ts';

async function workTree(files = {}) {
  const folder = folderWith(files);
  await git(folder.path, 'init');
  return folder;
}

/** Gives how many attributes git found, after requiring that the same are found here. */
async function expectAsGit(top, paths) {
  const words = execFileSync('git', ['-c', 'core.ignorecase=false', 'check-attr', '--all', '-z', '--stdin'], {
    cwd: top,
    input: paths.join('\0'),
    stdio: 'pipe',
    env: { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: devNull, GIT_ATTR_NOSYSTEM: '1' },
  })
    .toString()
    .split('\0');
  const [wanted, found] = [[], []];
  for (let at = 0; at + 3 < words.length; at += 3) wanted.push(words.slice(at, at + 3).join(': '));
  for (const path of paths)
    for (const [name, value] of await workTreeAttributes(join(top, path)))
      if (value !== undefined)
        found.push(`${path}: ${name}: ${value === true ? 'set' : value === false ? 'unset' : value}`);
  expect(found.sort()).toEqual(wanted.sort());
  return wanted.length;
}

const joined = (item, separator, minLength, maxLength) =>
  fc.array(item, { minLength, maxLength }).map((items) => items.join(separator));
const oneOf = (words) => fc.constantFrom(...words.split(' '));

const NAMES = [
  'a',
  'b',
  'ab',
  'A',
  '1',
  'a.b',
  'a b',
  'é',
  '-',
  ']',
  '[',
  '*',
  '!a',
  '#',
  '"',
  '\\',
  ':',
  '\t',
];
const PATHS = [
  ...NAMES,
  ...['a', 'b', 'a/a', 'a/b', 'a/b/a'].flatMap((top) => NAMES.map((name) => `${top}/${name}`)),
];
const set = fc
  .tuple(
    fc.constantFrom('', '', '!', '^'),
    joined(
      oneOf('a b 1 - - ] [ : / \\ \\] a-c b-a é [:alpha:] [:punct:] [:space:] [:upper:] [:no:] [:'),
      '',
      1,
      3,
    ),
  )
  .map((parts) => `[${parts.join('')}]`);
const segment = joined(
  fc.oneof(oneOf('* * * ** ? a a b'), oneOf('a b . é \\ \\* \\! ! # " [ ]'), set),
  '',
  1,
  2,
);
const pattern = fc
  .tuple(fc.constantFrom('', '', '', '/'), joined(segment, '/', 1, 3), fc.constantFrom('', '', '', '', '/'))
  .map((parts) => parts.join(''))
  // Some versions of git, against its manual, let the stars of `a**/b` cross folders.
  .filter((text) => !/^[^*?[\\]*[^*?[\\/]\*\*+(\\?\/|$)/.test(text));
const quoted = fc.oneof(
  pattern.map((text) => JSON.stringify(text)),
  fc.constantFrom('"a b"', '"\\303\\251"', '"\\t"', '"\\q"', '"a', '""', '"a\\040*"', '"[attr] m"'),
);
const setting = fc.oneof(
  { weight: 20, arbitrary: oneOf('m m n -m !n m=1 binary text -text !text text=auto e=é e=a=b e= -e=1') },
  { weight: 1, arbitrary: oneOf('é --x = # a/b') },
);
const line = fc
  .tuple(
    fc.constantFrom('', '', ' ', '\t'),
    fc.oneof(pattern, pattern, quoted, oneOf('* [attr]m [attr]n [attr]binary [attr]')),
    fc.constantFrom(' ', ' \t'),
    joined(setting, ' ', 0, 3),
    fc.constantFrom('\n', '\r\n'),
  )
  .map((parts) => parts.join(''));

test('any attribute files mean what they mean to git check-attr', async () => {
  const { path, write } = await workTree();
  const file = (most) =>
    fc
      .tuple(fc.constantFrom('', '\ufeff'), fc.array(line, { maxLength: most, size: 'max' }))
      .map(([mark, lines]) => mark + lines.join(''));
  const files = fc.record({
    '.gitattributes': file(16),
    'a/.gitattributes': file(6),
    '.git/info/attributes': file(2),
  });
  let compared = 0;
  await fc.assert(
    fc.asyncProperty(files, async (texts) => {
      write(texts);
      compared += await expectAsGit(path, PATHS);
    }),
    { seed: 1, numRuns: 25 },
  );
  expect(compared).toBeGreaterThan(1000);
});

test('any pattern matches what it matches in git', async () => {
  const patterns = fc.sample(fc.oneof(pattern, set), { seed: 1, numRuns: 1500 });
  const { path } = await workTree({
    '.gitattributes': patterns.map((text, at) => `${text} p${at}\n`).join(''),
  });
  expect(await expectAsGit(path, PATHS.slice(0, 3 * NAMES.length))).toBeGreaterThan(1000);
});

test('every class has the members that it has in git', async () => {
  const classes = 'alnum alpha blank cntrl digit graph lower print punct space upper xdigit'.split(' ');
  const { path } = await workTree({
    '.gitattributes': classes.map((name) => `x[[:${name}:]] ${name}\n`).join(''),
  });
  const names = Array.from({ length: 127 }, (_, code) => `x${String.fromCharCode(code + 1)}`);
  expect(
    await expectAsGit(
      path,
      names.filter((name) => name !== 'x/'),
    ),
  ).toBeGreaterThan(400);
});

test('long lines, symbolic links and linked work trees are treated as git treats them', async () => {
  const { path, write } = await workTree({
    '.gitattributes': `${'* fits'.padEnd(2047)}\n${'* overlong'.padEnd(2048)}\n`,
    other: '* linked\n',
  });
  write({ '.git/info/attributes': '* info\n' });
  mkdirSync(join(path, 'a'));
  symlinkSync('../other', join(path, 'a/.gitattributes'));
  expect(await expectAsGit(path, ['a/x'])).toBe(2);
  await git(path, 'commit', '--allow-empty', '-m', 'Start');
  await git(path, 'worktree', 'add', 'second');
  expect(await expectAsGit(join(path, 'second'), ['x'])).toBe(1);
});

test('a local file is read in the encoding that a macro gives it, and an unknown label is passed over', async () => {
  const { uri } = await workTree({
    '.gitattributes': '[attr]japanese encoding=cp932\n"my part.stp" japanese\nodd.stp encoding=odd\n',
    'my part.stp': '',
    'odd.stp': '',
  });
  expect((await folderSource().open(new URL(uri('my part.stp')))).encoding).toBe('shift_jis');
  expect((await folderSource().open(new URL(uri('odd.stp')))).encoding).toBeUndefined();
});

test('a pattern of many stars does not hang', () => {
  expect(gitPattern(`${'**/*a*a*a*a*a/'.repeat(40)}b`)(Array(100).fill('a'.repeat(200)))).toBe(false);
});
