import { randomBytes } from 'node:crypto';
import { existsSync, globSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { markErasing } from '../../../storage/catalog/deletion.ts';
import { storedRepositoryNamed } from '../../../storage/catalog/repositories.ts';
import { repack } from '../../../storage/git/repack.ts';
import { gitFolder } from '../../../storage/git/run.ts';
import { openInstallation, using as withStores } from '../../../storage/installation/open.ts';
import { backUp } from '../../../storage/installation/transfer.ts';
import { folderOf } from '../../support/damage.ts';
import { folderWith, model, PART, using } from '../../support/folder.ts';
import { eventually, hosting, PUBLIC } from '../../support/hosting.ts';
import { uploadLarge } from '../../support/large-files.ts';
import { rowsOf } from '../../support/places.ts';
import { git, request } from '../../support/programs.ts';

const { api, repository, commit, url, ann, bob, places } = await hosting();
const inStores = (work) => withStores(openInstallation(places), work);
const isStored = (oid) => inStores(async ({ blobs }) => (await blobs.get(`lfs/${oid}`)) !== undefined);
const erase = async (name, account = ann) => {
  await api(account, `DELETE repos/${name}?allowBroken=1`);
  expect((await api(account, `POST repos/${name}/erase`)).status).toBe(200);
};

describe('a repository that others use', async () => {
  const UUID = 'bbbbbbbb-7a44-4d0e-9b6f-0c5d2e8a1b37';
  const byUuid = model({ references: `#1=<#${UUID}>;`, data: '#2=USES(#1);' });
  const named = model({ anchors: `<${UUID}>=#1;`, data: '#1=PART();' });
  const work = await repository(
    'ann/early',
    { 'part.stp': PART, 'named.stp': named, 'own.stp': byUuid },
    ...PUBLIC,
  );
  const files = {
    'uses.stp': using(work.at('part.stp')),
    'uuid.stp': byUuid,
    'was.stp': using(work.at('part.stp')),
  };
  const user = await repository('bob/user', files, ...PUBLIC);
  await user.change({ 'was.stp': null });
  await repository('bob/secret', { 'uses.stp': using(work.at('part.stp')) });
  await api(ann, 'PATCH repos/ann/early', { name: 'parts' });
  const dependents = [user.at('uses.stp'), user.at('uuid.stp')];
  const lastAudit = async () => (await api(bob, 'repos/bob/user/audits')).body.audits[0]?.ok;

  test('lists them, only counts the private ones, and is not deleted unconfirmed', async () => {
    await api(bob, 'repos/ann/parts/forks', { name: 'fork' });
    expect((await api(ann, 'repos/ann/parts/dependents')).body).toMatchObject({ dependents, hidden: 1 });
    await erase('bob/fork', bob);
    const { status, body } = await api(ann, 'DELETE repos/ann/parts');
    expect([status, body.code, body.dependents]).toEqual([409, 'has-dependents', dependents]);
    expect(body.detail).not.toContain('secret');
  });

  test('is gone under all its names once deleted, and keeps them', async () => {
    const { eraseAt } = (await api(ann, 'DELETE repos/ann/parts?allowBroken=1')).body;
    expect(Math.round((Date.parse(eraseAt) - Date.now()) / 86_400_000)).toBe(7);
    for (const path of ['/api/v1/repos/ann/parts', '/ann/early/at/main/part.stp', `/api/v1/registry/${UUID}`])
      expect((await request(url, ann, path)).status).toBe(404);
    expect(JSON.stringify((await api(ann, 'search?q=named')).body)).not.toContain('named.stp');
    expect((await work.git('push', work.to, 'HEAD')).code).not.toBe(0);
    expect((await api(ann, 'repos', { name: 'parts' })).body.detail).toContain('has been deleted');
    await eventually(async () => expect(await lastAudit()).toBe(false));
  });

  test('is in a backup, with its names', async () => {
    const copy = { data: join(folderWith().path, 'backup') };
    expect((await backUp(places, copy.data)).skipped).toEqual([]);
    await withStores(openInstallation(copy), async ({ catalog, git }) => {
      const { id, name, eraseAt } = await storedRepositoryNamed(catalog, 'ann', 'early');
      expect([name, eraseAt !== null, await git.branches(id)]).toEqual(['parts', true, ['main']]);
    });
  });

  test('is brought back whole by its owner', async () => {
    expect((await api(bob, 'POST repos/ann/parts/undelete')).status).toBe(404);
    expect((await api(ann, 'POST repos/ann/parts/undelete')).body).toMatchObject({
      public: true,
      branches: ['main'],
    });
    await eventually(async () => expect(await lastAudit()).toBe(true));
    expect(JSON.stringify((await api(ann, 'search?q=named')).body)).toContain('named.stp');
    expect((await api(ann, 'POST repos/ann/parts/erase')).status).toBe(404);
  });
});

test("a stranger's link that never worked does not hold up a deletion", async () => {
  const work = await repository('ann/private', { 'part.stp': PART });
  await commit(bob, 'bob/user', { 'guess.stp': using(work.at('part.stp')) });
  expect((await api(ann, 'DELETE repos/ann/private')).status).toBe(200);
});

test('when its time is up, all is freed but what another repository has', async () => {
  await repository('ann/large', { 'part.stp': PART });
  const [own, shared] = [
    await uploadLarge(url, ann, 'ann/large', 'own'),
    await uploadLarge(url, ann, 'ann/large', 'shared'),
  ];
  await uploadLarge(url, bob, 'bob/user', 'shared');
  const folder = await folderOf(places, 'ann/large');
  await api(ann, 'DELETE repos/ann/large');
  const { id } = await inStores(({ catalog }) => storedRepositoryNamed(catalog, 'ann', 'large'));
  expect([existsSync(folder), await isStored(own.oid)]).toEqual([true, true]);
  await inStores(({ catalog }) =>
    catalog
      .updateTable('repositories')
      .set({ erase_at: new Date().toISOString() })
      .where('id', '=', id)
      .execute(),
  );
  expect((await api(ann, 'POST repos/ann/large/undelete')).status).toBe(404);
  await eventually(async () =>
    expect(JSON.stringify(await rowsOf(places, 'repositories'))).not.toContain(id),
  );
  expect([existsSync(folder), await isStored(own.oid), await isStored(shared.oid)]).toEqual([
    false,
    false,
    true,
  ]);
  for (const table of ['indexed_files', 'large_files', 'activity', 'former_names'])
    expect(JSON.stringify(await rowsOf(places, table))).not.toContain(id);
  expect((await api(ann, 'repos', { name: 'large' })).status).toBe(201);
});

test.each(['', 'HEAD'])(
  'an erasure that stopped after removing %j of its folder is finished',
  async (part) => {
    await api(ann, 'repos', { name: 'cut' });
    const [{ oid }, folder] = [
      await uploadLarge(url, ann, 'ann/cut', 'cut'),
      await folderOf(places, 'ann/cut'),
    ];
    await api(ann, 'DELETE repos/ann/cut');
    rmSync(join(folder, part), { recursive: true });
    await inStores(async ({ catalog }) =>
      markErasing(catalog, (await storedRepositoryNamed(catalog, 'ann', 'cut')).id, { early: true }),
    );
    await eventually(async () =>
      expect(JSON.stringify(await rowsOf(places, 'repositories'))).not.toContain('"cut"'),
    );
    expect([existsSync(folder), await isStored(oid)]).toEqual([false, false]);
  },
);

test('the names of an erased repository are kept from all but its last owner', async () => {
  await api(ann, 'repos', { name: 'given' });
  await api(ann, 'PATCH repos/ann/given', { owner: 'bob' });
  await api(bob, 'repos/ann/given/offer', {});
  await erase('bob/given', bob);
  expect((await api(ann, 'repos', { name: 'given' })).status).toBe(409);
  expect((await api(bob, 'repos', { name: 'given' })).status).toBe(201);
});

describe('forks', async () => {
  const SIZE = 300_000;
  const bytes = randomBytes(SIZE);
  const work = await repository('ann/source', { 'large.bin': bytes }, ...PUBLIC);
  const large = await uploadLarge(url, ann, 'ann/source', 'in LFS');
  await work.change({ 'lfs.bin': large.pointer });
  await work.git('tag', '--annotate', '--message=First', 'v1');
  await work.git('push', work.to, 'v1');
  await work.change({ 'secret.txt': 'pushed by mistake' });
  const dropped = (await work.git('rev-parse', 'HEAD')).stdout.trim();
  await work.git('push', '--force', work.to, 'HEAD~:refs/heads/main');
  const folders = [await folderOf(places, 'ann/source')];
  const repackAll = async () => {
    for (const folder of folders) await repack(gitFolder(folder), new AbortController().signal);
  };
  // All is in one pack, so the first fork has to part what it may have from what it may not.
  await git(folders[0], 'repack', '-a', '-d', '--keep-unreachable');
  for (const [from, name] of [
    ['ann/source', 'one'],
    ['bob/one', 'two'],
    ['ann/source', 'three'],
  ]) {
    await api(bob, `repos/${from}/forks`, { name });
    folders.push(await folderOf(places, `bob/${name}`));
  }
  const bytesOnDisk = () => {
    const files = folders
      .flatMap((folder) => globSync(join(folder, 'objects/*/*')))
      .map((path) => statSync(path));
    return [...new Map(files.map(({ ino, size }) => [ino, size])).values()].reduce((sum, size) => sum + size);
  };
  const statusAt = async (name) => (await request(url, bob, `/${name}/at/${dropped}/secret.txt`)).status;

  test('take no more disk, also after each has been changed and repacked', async () => {
    expect(bytesOnDisk()).toBeLessThan(1.1 * SIZE);
    const files = Object.fromEntries(Array.from({ length: 8 }, (_, at) => [`${at}.txt`, `File ${at}`]));
    for (const name of ['one', 'two']) await commit(bob, `bob/${name}`, files);
    await repackAll();
    expect(bytesOnDisk()).toBeLessThan(1.1 * SIZE);
  });

  test('have only what branches and tags reach, and take nothing from their source', async () => {
    expect([await statusAt('ann/source'), await statusAt('bob/one'), await statusAt('bob/three')]).toEqual([
      200, 404, 404,
    ]);
    expect((await api(bob, 'repos/bob/two')).body.tags).toEqual(['v1']);
  });

  test('stay whole when their source is purged and erased', async () => {
    const { plan } = (await api(ann, 'repos/ann/source/purge')).body;
    expect((await api(ann, 'repos/ann/source/purge', { plan })).body.commits).toEqual([dropped]);
    await erase('ann/source');
    await erase('bob/one', bob);
    expect(await git(folders[2], 'fsck', '--full')).toMatchObject({ code: 0, stdout: '' });
    expect(Buffer.from(await (await fetch(`${url}/bob/two/at/main/large.bin`)).arrayBuffer())).toEqual(bytes);
    expect((await request(url, bob, '/bob/two/at/main/lfs.bin')).body).toBe('in LFS');
  });

  test('can be made of an empty repository', async () => {
    await api(ann, 'repos', { name: 'empty', public: true });
    expect((await api(bob, 'repos/ann/empty/forks', {})).body.branches).toEqual([]);
  });
});
