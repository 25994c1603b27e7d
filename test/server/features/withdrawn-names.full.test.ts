/** The name of a withdrawn file can be as confidential as its content. */
import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hosting } from '../../support/hosting.ts';
import { request } from '../../support/programs.ts';

const { repository, api, ann, bob, url, data } = await hosting();
const LOCKS = '/ann/parts.git/info/lfs/locks';
const lockedFor = async (account, query = '') => {
  const { locks, next_cursor } = (await request(url, account, LOCKS + query)).body;
  return [...locks.map(({ path }) => path), ...(next_cursor ? [`next: ${next_cursor}`] : [])];
};

test('the lock of a withdrawn file is hidden from strangers, and a purge leaves no trace of it', async () => {
  const work = await repository('ann/parts', { 'a.txt': 'a', 'z.txt': 'z' });
  // The copy has content that stays, so only its name is withdrawn.
  await work.change({ 'a.txt': 'b', 'merger.txt': 'secret', 'merger-copy.txt': 'z' });
  const all = ['a.txt', 'merger-copy.txt', 'merger.txt', 'planned.txt', 'z.txt'];
  for (const path of all) await request(url, ann, LOCKS, { path });
  await work.git('push', '--force', work.to, 'HEAD~:refs/heads/main');
  await api(ann, 'PATCH repos/ann/parts', { public: true });

  expect((await lockedFor(ann)).sort()).toEqual(all);
  for (const stranger of [undefined, bob]) {
    expect(await lockedFor(stranger)).toEqual(['a.txt', 'z.txt']);
    expect(await lockedFor(stranger, '?limit=1')).toEqual(['a.txt', 'next: z.txt']);
    expect(await lockedFor(stranger, '?path=merger.txt')).toEqual([]);
  }

  const { plan, locks } = (await api(ann, 'repos/ann/parts/purge')).body;
  expect(locks.map(({ path }) => path).sort()).toEqual(['merger-copy.txt', 'merger.txt']);
  expect((await api(ann, 'repos/ann/parts/purge', { plan })).status).toBe(200);
  expect(await lockedFor(undefined)).toEqual(['a.txt', 'planned.txt', 'z.txt']);
  const catalogFiles = globSync(join(data, 'catalog.sqlite{,-wal}'));
  expect(catalogFiles.filter((path) => readFileSync(path).includes('merger'))).toEqual([]);
});
