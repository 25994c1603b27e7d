import { rmSync } from 'node:fs';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { isBuilt, recordBuild } from '../../scripts/build-record.ts';
import { folderWith } from '../support/folder.ts';

const home = process.cwd();
let write;
const build = () => write({ 'dist/model/a.js': 'built', 'model/p21/skim.wasm': 'built' });

beforeEach(() => {
  const project = folderWith({ 'model/a.ts': 'source', 'package.json': '{}' });
  write = project.write;
  process.chdir(project.path);
});
afterEach(() => process.chdir(home));

test.each([
  ['a source is saved unchanged', true, () => write({ 'model/a.ts': 'source' })],
  ['tests and docs change', true, () => write({ 'test/a.test.ts': '', 'docs/a.md': '' })],
  ['a source changes', false, () => write({ 'model/a.ts': 'SOURCE' })],
  ['a source is added', false, () => write({ 'web/pages/b.tsx': '' })],
  ['a source is removed', false, () => rmSync('model/a.ts')],
  ['the dependencies change', false, () => write({ 'package-lock.json': '{}' })],
  ['an output changes', false, () => write({ 'dist/model/a.js': 'other' })],
  ['the WebAssembly is removed', false, () => rmSync('model/p21/skim.wasm')],
])('after %s, it is %s that the build is current', async (_, isCurrent, change) => {
  await recordBuild(build);
  change();
  expect(isBuilt()).toBe(isCurrent);
});

test('a build that failed, or during which a source was saved, is not current', async () => {
  await expect(recordBuild(() => Promise.reject(new Error('failed')))).rejects.toThrow('failed');
  expect(isBuilt()).toBe(false);
  await recordBuild(() => [build(), write({ 'model/a.ts': 'saved' })]);
  expect(isBuilt()).toBe(false);
});
