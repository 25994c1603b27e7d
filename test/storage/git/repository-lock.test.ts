import { expect, test } from 'vitest';
import { lockRepository } from '../../../storage/git/repository-lock.ts';
import { folderWith } from '../../support/folder.ts';

test('an exclusive holder overlaps nobody, while shared ones overlap each other', async () => {
  const { path } = folderWith();
  const [holding, seen] = [[], new Set()];
  const kinds = Array.from({ length: 24 }, (_, at) => (at % 4 === 3 ? 'exclusive' : 'shared'));
  await Promise.all(
    kinds.map(async (kind) => {
      const unlock = await lockRepository(path, kind, 60_000);
      holding.push(kind);
      if (holding.length > 1) seen.add([...new Set(holding)].join());
      await new Promise((resolve) => setTimeout(resolve, 60));
      holding.splice(holding.indexOf(kind), 1);
      await unlock();
    }),
  );
  expect([...seen]).toEqual(['shared']);
});

test('one repack keeps out another, but not a push', async () => {
  const { path } = folderWith();
  const unlock = await lockRepository(path, 'repack', 0);
  await expect(lockRepository(path, 'repack', 0)).rejects.toMatchObject({ code: 'busy' });
  await (await lockRepository(path, 'shared', 0))();
  await unlock();
  await (await lockRepository(path, 'exclusive', 0))();
});
