import { expect, test } from 'vitest';
import { GIT_ENVIRONMENT } from '../../../storage/git/environment.ts';
import { bytesFromGit, textFromGit } from '../../../storage/git/run.ts';
import { Tree } from '../../../storage/git/tree.ts';
import { folderWith } from '../../support/folder.ts';

const repository = { folder: folderWith().path, environment: GIT_ENVIRONMENT };
await textFromGit(repository, ['init', '--bare']);
const idOf = (number) => String(number + 1).padStart(40, '0');

/** A name that ends in a slash is a folder's. */
async function treeOf(entries) {
  const lines = entries.map(([name, id]) =>
    name.endsWith('/') ? `040000 tree ${id}\t${name.slice(0, -1)}\n` : `100644 blob ${id}\t${name}\n`,
  );
  const id = await textFromGit(repository, ['mktree', '--missing'], lines.join(''));
  return new Tree(await bytesFromGit(repository, ['cat-file', 'tree', id.trim()]));
}

test('finds every entry, although git sorts a folder after the names that its own starts', async () => {
  const names = ['a/', 'a-b', 'a.stp', 'a0', 'a b/', 'b', 'b.c/', 'ü.stp', 'z/'];
  const tree = await treeOf(names.map((name, at) => [name, idOf(at)]));
  expect(names.map((name) => tree.get(name.replace('/', '')))).toEqual(
    names.map((name, at) => ({ id: idOf(at), kind: name.endsWith('/') ? 'folder' : 'file' })),
  );
  expect(['', 'a/', 'c', 'zz'].map((name) => tree.get(name))).toEqual([
    undefined,
    undefined,
    undefined,
    undefined,
  ]);
});

test('has one other group when one file of many is changed, added or removed', async () => {
  const entries = Array.from({ length: 2000 }, (_, at) => [`part-${at}.stp`, idOf(at)]);
  const groups = (await treeOf(entries)).groups();
  expect(groups.flatMap((group) => [...group.entries()])).toHaveLength(2000);
  expect(groups.length).toBeGreaterThan(8);
  for (const changed of [
    entries.with(700, ['part-700.stp', idOf(9999)]),
    [...entries, ['part-7a.stp', idOf(0)]],
    entries.slice(1),
  ]) {
    const fresh = (await treeOf(changed))
      .groups()
      .filter(({ key }) => !groups.some((group) => group.key === key));
    expect(fresh).toHaveLength(1);
  }
});
