import { expect, test } from 'vitest';
import { folderWith, scripted } from '../../support/folder.ts';
import { anchorage } from '../../support/programs.ts';

const NAME = 'a\x1b[2J\x9b\x7f\u202e\u2066\u200f\u2028\nü';
const SHOWN = 'a\\x1b[2J\\x9b\\x7f\\u202e\\u2066\\u200f\\u2028\\x0aü';
const { path } = folderWith({
  'echo.stp': scripted('function echo(text) { console.log(text); return text; }'),
});

test.each([
  ['an unknown command', [NAME]],
  ['a wrong value', ['inspect', 'echo.stp', '--limit', NAME]],
  ['an error', ['audit', 'echo.stp', '--trust', NAME]],
  ["a script's log", ['run', 'echo.stp', 'echo', JSON.stringify(NAME)]],
  ['git-diff', ['git-diff', NAME]],
])('%s shows control and direction characters as escapes', async (_, args) => {
  const { stdout, stderr } = await anchorage(path, args);
  expect(stdout + stderr).toContain(SHOWN);
  expect(stdout + stderr).toMatch(/^[ -~ü\n]+$/);
});

test.each([
  ['a result', ['run', 'echo.stp', 'echo', JSON.stringify(NAME)], 'result'],
  ['an error', ['audit', 'echo.stp', '--trust', NAME], 'error'],
])('the JSON of %s escapes them, and keeps the value', async (_, args, key) => {
  const { stdout } = await anchorage(path, [...args, '--json']);
  expect(stdout).toMatch(/^[ -~ü]+\n$/);
  expect(JSON.parse(stdout)[key]).toContain(NAME);
});
