import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { hosting, PUBLIC } from '../../support/hosting.ts';
import { uploadLarge } from '../../support/large-files.ts';
import { request } from '../../support/programs.ts';

const QUOTA = 100_000;
const { api, repository, commit, url, ann, bob, admin } = await hosting({ limits: { quotaBytes: QUOTA } });
const work = await repository(
  'ann/full',
  { '.gitattributes': '*.lfs filter=lfs', 'a.bin': randomBytes(40_000) },
  ...PUBLIC,
);
await uploadLarge(url, ann, 'ann/full', randomBytes(20_000));
const setQuota = (owner, bytes) => api(admin, `PUT storage/${owner}/quota`, { bytes });
const tooMuch = randomBytes(50_000);

test('use is shown to its owner, and without names to an admin', async () => {
  const { body } = await api(ann, 'storage/ann');
  expect(body).toMatchObject({
    quotaBytes: QUOTA,
    isDefault: true,
    repositories: [{ name: 'full', largeFileBytes: 20_000 }],
  });
  expect(Math.floor(body.usedBytes / 1000)).toBe(60);
  expect((await api(admin, 'storage/ann')).body).toEqual({ ...body, repositories: [] });
});

test('every way of storing more is refused, and stores nothing', async () => {
  const before = (await api(ann, 'storage/ann')).body;
  expect((await work.change({ 'b.bin': tooMuch })).said.join()).toMatch(
    /needs 50,\d+ bytes, and ann uses 60,\d+ bytes of a quota of 100,000 bytes/,
  );
  await repository('bob/gift', { 'a.bin': tooMuch }, ...PUBLIC);
  await api(bob, 'PATCH repos/bob/gift', { owner: 'ann' });
  const batch = {
    operation: 'upload',
    objects: ['a', 'b'].map((digit) => ({ oid: digit.repeat(64), size: 25_000 })),
  };
  const refusals = [
    await uploadLarge(url, ann, 'ann/full', tooMuch),
    await request(url, ann, '/ann/full.git/info/lfs/objects/batch', batch),
    await commit(ann, 'ann/full', { 'b.bin': tooMuch }),
    await commit(ann, 'ann/full', { 'b.lfs': tooMuch }),
    await api(ann, 'repos/bob/gift/forks', {}),
    await api(ann, 'repos/bob/gift/offer', {}),
    await commit(bob, 'ann/full', { 'b.bin': tooMuch }, { propose: true }),
  ];
  expect(refusals.map(({ status, body }) => `${status} ${body.code}`)).toEqual(
    Array(7).fill('413 over-quota'),
  );
  expect(refusals.at(-1).body.detail).not.toMatch(/\d/);
  expect((await api(ann, 'storage/ann')).body).toEqual(before);
});

test('a first push whose large files pass the quota leaves no repository', async () => {
  const batch = { operation: 'upload', objects: [{ oid: 'a'.repeat(64), size: QUOTA }] };
  expect((await request(url, ann, '/ann/new.git/info/lfs/objects/batch', batch)).body.code).toBe(
    'over-quota',
  );
  expect((await api(ann, 'repos/ann/new')).status).toBe(404);
});

test('small changes add up', async () => {
  const statuses = [];
  for (const name of ['a', 'b', 'c'])
    statuses.push((await commit(bob, 'bob/gift', { [name]: randomBytes(20_000) })).status);
  expect(statuses).toEqual([201, 201, 413]);
});

test('an admin gives one owner another quota, or none, and an organisation has its own', async () => {
  await api(ann, 'orgs', { name: 'acme' });
  await setQuota('acme', 1000);
  expect((await api(ann, 'PATCH repos/ann/full', { owner: 'acme' })).body.code).toBe('over-quota');
  expect((await setQuota('ann', 0)).body).toMatchObject({ quotaBytes: null, isDefault: false });
  expect((await work.change({ 'b.bin': tooMuch })).code).toBe(0);
  expect((await setQuota('ann', null)).body).toMatchObject({ quotaBytes: QUOTA, isDefault: true });
});

test('an owner who is over the quota can still remove files, branches and repositories', async () => {
  expect((await work.git('push', work.to, 'HEAD:refs/heads/side')).code).toBe(0);
  expect((await work.git('push', work.to, ':side')).code).toBe(0);
  expect((await work.change({ 'b.bin': null })).code).toBe(0);
  const removal = { message: 'Remove', base: 'main', files: [{ path: 'a.bin', remove: true }] };
  expect((await api(ann, 'repos/ann/full/commits', removal)).status).toBe(201);

  await api(ann, 'DELETE repos/ann/full');
  expect((await api(ann, 'repos/bob/gift/offer', {})).body.detail).toContain(
    'Erase the deleted repositories',
  );
  await api(ann, 'POST repos/ann/full/erase');
  expect((await api(ann, 'repos/bob/gift/offer', {})).status).toBe(200);
});
