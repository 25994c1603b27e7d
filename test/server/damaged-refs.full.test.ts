/** Git passes over a ref that it cannot read, and what that ref needs must not be taken for left over. */
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { removeIfUnused } from '../../server/hosted/create-repository.ts';
import { openInstallation, using as withStores } from '../../storage/installation/open.ts';
import { folderOf } from '../support/damage.ts';
import { PART, using } from '../support/folder.ts';
import { hosting, PUBLIC } from '../support/hosting.ts';
import { git } from '../support/programs.ts';

const { repository, api, ann, url, places } = await hosting();

/** Overwrites a file of a repository, and gives the function that puts it back. */
function overwrite(folder, name, text) {
  const [path, before] = [join(folder, name), readFileSync(join(folder, name))];
  writeFileSync(path, text);
  return () => writeFileSync(path, before);
}

const work = await repository('ann/parts', { 'a.txt': 'a' });
for (const ref of ['refs/heads/side', 'refs/tags/v1']) {
  await work.git('commit', '--allow-empty', '-m', ref);
  await work.git('push', work.to, `HEAD:${ref}`);
}
const parts = await folderOf(places, 'ann/parts');
await git(parts, 'pack-refs');

test.each([
  ['an empty default branch', 'refs/heads/main', ''],
  ['an empty side branch', 'refs/heads/side', ''],
  ['a branch at no object', 'refs/heads/side', `${'1'.repeat(40)}\n`],
  ['an empty HEAD', 'HEAD', ''],
  ['a HEAD that names no branch', 'HEAD', `${'1'.repeat(40)}\n`],
  ['an empty packed-refs', 'packed-refs', ''],
  ['a garbled packed-refs', 'packed-refs', 'rot'],
])('a repository with %s is not purged, published, forked or listed as whole', async (_, name, text) => {
  const { body: plan } = await api(ann, 'repos/ann/parts/purge');
  const mend = overwrite(parts, name, text);
  const answers = [
    await api(ann, 'repos/ann/parts'),
    await api(ann, 'repos/ann/parts/purge'),
    await api(ann, 'repos/ann/parts/purge', { plan: plan.plan }),
    await api(ann, 'PATCH repos/ann/parts', { public: true }),
    await api(ann, 'repos/ann/parts/forks', { name: 'fork' }),
  ];
  const pushed = await work.git('push', ...PUBLIC, work.to, 'HEAD:refs/heads/new');
  mend();
  expect(answers.map(({ body }) => body.code)).toEqual(Array(5).fill('damaged-repository'));
  expect(pushed.stderr).toContain('ann/parts is damaged');
  expect((await api(ann, 'repos/ann/parts')).body).toMatchObject({
    public: false,
    defaultBranch: 'main',
    branches: ['main', 'side'],
    tags: ['v1'],
  });
  expect((await git(parts, 'fsck')).code).toBe(0);
});

test('a repository that was made for a first push stays if its only ref is damaged', async () => {
  await api(ann, 'repos', { name: 'first' });
  const folder = await folderOf(places, 'ann/first');
  writeFileSync(join(folder, 'refs/heads/main'), '');
  await withStores(openInstallation(places), async (stores) => {
    const { id } = await stores.catalog
      .updateTable('repositories')
      .set({ provisional: 1 })
      .where('name', '=', 'first')
      .returning('id')
      .executeTakeFirstOrThrow();
    await removeIfUnused(stores, id);
    expect(existsSync(folder)).toBe(true);
    rmSync(join(folder, 'refs/heads/main'));
    await removeIfUnused(stores, id);
    expect(existsSync(folder)).toBe(false);
  });
});

test('the list of a purge says which damaged repositories may have links that it leaves out', async () => {
  const source = await repository('ann/source', { 'a.txt': 'a' }, ...PUBLIC);
  await source.change({ 'part.stp': PART });
  const pinned = (await source.git('rev-parse', 'HEAD')).stdout.trim();
  const files = { 'uses.stp': using(`${url}/ann/source/at/${pinned}/part.stp`) };
  await repository('bob/private', files);
  const open = await repository('bob/open', files, ...PUBLIC);
  await open.git('push', open.to, 'HEAD:refs/heads/side');
  await open.change({ 'uses.stp': null });
  await source.git('push', '--force', source.to, 'HEAD~:refs/heads/main');
  const planOf = async () => (await api(ann, 'repos/ann/source/purge')).body;
  expect(await planOf()).toMatchObject({ links: [{}], hiddenLinks: 1, damaged: [], hiddenDamaged: 0 });
  overwrite(await folderOf(places, 'bob/private'), 'refs/heads/main', '');
  overwrite(await folderOf(places, 'bob/open'), 'refs/heads/side', '');
  expect(await planOf()).toMatchObject({
    links: [],
    hiddenLinks: 0,
    damaged: ['bob/open'],
    hiddenDamaged: 1,
  });
});
