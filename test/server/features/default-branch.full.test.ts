import { expect, test } from 'vitest';
import { model, PART, using } from '../../support/folder.ts';
import { hosting, PUBLIC } from '../../support/hosting.ts';
import { request } from '../../support/programs.ts';

const { api, repository, url, ann, bob } = await hosting();
const UUID = '0b0c6a1e-6f0d-4b53-9d0a-3f6f1c2d4e5a';

test('the owner chooses another default branch, and only then can a mirror delete the first', async () => {
  const work = await repository('ann/mirrored', { 'a.txt': 'a' }, ...PUBLIC);
  await work.git('branch', '--move', 'trunk');
  await work.change({ 'a.txt': 'b' });
  const refused = await work.git('push', '--mirror', work.to);
  expect(refused.code).toBe(1);
  expect(refused.stderr).toMatch(/main is the default branch.*settings/);
  expect(refused.stderr).not.toContain('denyDeleteCurrent');

  const change = async (account, body) => (await api(account, 'PATCH repos/ann/mirrored', body)).body;
  expect((await change(bob, { defaultBranch: 'trunk' })).code).toBe('forbidden');
  expect((await change(ann, { defaultBranch: 'none', public: false })).code).toBe('not-a-branch');
  expect((await change(ann, {})).code).toBe('invalid-request');
  expect(await change(ann, { defaultBranch: 'trunk' })).toMatchObject({
    defaultBranch: 'trunk',
    public: true,
  });
  expect((await request(url, undefined, '/ann/mirrored/at/HEAD/a.txt')).body).toBe('b');
  expect((await work.git('push', '--mirror', work.to)).code).toBe(0);
  expect((await api(ann, 'repos/ann/mirrored')).body.branches).toEqual(['trunk']);
});

test('a default branch that would break links by HEAD or by UUID needs allowBroken', async () => {
  const registered = model({ anchors: `<${UUID}>=#1;`, data: "#1=PRODUCT('a');" });
  const work = await repository('ann/parts', { 'part.stp': PART, 'uuid.stp': registered }, ...PUBLIC);
  await work.git('switch', '--create', 'bare');
  await work.change({ 'part.stp': null, 'uuid.stp': null, 'a.txt': 'a' });
  const users = {
    'by-head.stp': using(`${url}/ann/parts/at/HEAD/part.stp`),
    'by-name.stp': using(work.at('part.stp')),
    'by-uuid.stp': model({ references: `#1=<#${UUID}>;` }),
  };
  await repository('bob/job', users, ...PUBLIC);

  const { body } = await api(ann, 'PATCH repos/ann/parts', { defaultBranch: 'bare' });
  expect(body.code).toBe('would-break');
  expect(body.faults.map(({ file }) => file).sort()).toEqual(
    ['by-head.stp', 'by-uuid.stp'].map((path) => `${url}/bob/job/at/main/${path}`),
  );
  expect((await api(ann, 'repos/ann/parts')).body.defaultBranch).toBe('main');

  const forced = await api(ann, 'PATCH repos/ann/parts', { defaultBranch: 'bare', allowBroken: true });
  expect(forced.body.defaultBranch).toBe('bare');
  expect((await api(ann, 'repos/ann/parts/overrides')).body.overrides).toMatchObject([{ ref: 'HEAD' }]);
});
