/** Clones in which `git-setup` has run, and which hold one model. */
import { devNull } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { diff, split } from '../../model/index.ts';
import { resolver } from './exports.ts';
import { folderWith } from './folder.ts';
import { anchorage, git } from './programs.ts';

export const setUp = (path) =>
  anchorage(path, ['git-setup'], { GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: '1' });

/** Each of `branches` starts from `base`. The first is checked out. */
export async function cloneWith(base, branches, { isSplit = false, ending = 'stp', files = {} } = {}) {
  const { path, write } = folderWith(files);
  const name = isSplit ? 'my model' : `my model.${ending}`;
  const model = join(path, name);
  const outside = (text) => join(folderWith({ [`model.${ending}`]: text }).path, `model.${ending}`);
  const run = (...args) => git(path, '-c', 'core.editor=true', ...args);
  const succeed = async (...args) => {
    const result = await run(...args);
    expect(result.code, result.stdout + result.stderr).toBe(0);
    return result.stdout;
  };
  const commit = async (text) => {
    if (isSplit) await split(resolver(), outside(text), { output: model });
    else write({ [name]: text });
    await succeed('add', '.');
    await succeed('commit', '-m', 'Change');
  };
  await succeed('init', '--initial-branch=base');
  await commit(base);
  for (const [branch, text] of Object.entries(branches).reverse()) {
    await succeed('checkout', '-b', branch, 'base');
    await commit(text);
  }
  expect((await setUp(path)).code).toBe(0);
  const expectModel = async (text, at = model) => {
    const { same, products } = await diff(resolver(), outside(text), at);
    expect(same, JSON.stringify(products)).toBe(true);
    expect(await succeed('status', '--porcelain')).toBe('');
  };
  return { path, name, model, write, run, succeed, commit, expectModel };
}
