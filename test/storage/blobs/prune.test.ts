import { existsSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FolderBlobs } from '../../../storage/blobs/folder.ts';
import { folderWith } from '../../support/folder.ts';

test('pruning reaches every folder, and removes what is half written and what was used longest ago', async () => {
  const names = ['a/b/new', 'c/middle', 'a/b/old', 'a/b/torn.partial'];
  const { path } = folderWith(Object.fromEntries(names.map((name) => [name, '1234567890'])));
  for (const [at, name] of names.entries()) utimesSync(join(path, name), 1000 - at, 1000 - at);
  const left = () => names.filter((name) => existsSync(join(path, name)));
  await new FolderBlobs(path).prune();
  expect(left()).toEqual(names.slice(0, 3));
  await new FolderBlobs(path).prune(25);
  expect(left()).toEqual(names.slice(0, 2));
});
