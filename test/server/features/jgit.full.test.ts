import { expect, test } from 'vitest';
import { folderWith } from '../../support/folder.ts';
import { hosting } from '../../support/hosting.ts';
import { git, remote, run } from '../../support/programs.ts';

const { url, api, ann } = await hosting();

test('JGit, which compresses small pushes, makes a repository and has its options honoured', async () => {
  const { path, write } = folderWith();
  await git(path, 'init', '--initial-branch=main');
  const push = async (files, option) => {
    write(files);
    await git(path, 'add', '.');
    await git(path, 'commit', '-m', 'Change');
    const args = ['push', '--push-option', option, remote(url, ann, 'ann/java'), 'main'];
    const { stdout, stderr } = await run('jgit', args, path, { HOME: path });
    return stdout + stderr;
  };
  const state = async () => [
    (await api(ann, 'repos/ann/java')).body.public,
    (await api(ann, 'repos/ann/java/commits')).body.commits.length,
  ];
  await push({ 'a.txt': 'a' }, 'public');
  expect(await state()).toEqual([true, 1]);
  await push({ 'a.txt': 'b' }, 'private');
  expect(await state()).toEqual([false, 2]);
  await push({ 'cut.stp': 'ISO-10303-21;' }, 'allow-broken');
  expect(await push({ 'a.txt': 'c' }, 'publc')).toContain('There is no option');
  expect(await state()).toEqual([false, 3]);
});
