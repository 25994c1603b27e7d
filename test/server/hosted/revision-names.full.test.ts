import { describe, expect, test } from 'vitest';
import { model, PART, using } from '../../support/folder.ts';
import { ALLOW_BROKEN, eventually, hosting, PUBLIC } from '../../support/hosting.ts';

const { repository, api, commit, ann, bob, url } = await hosting();

describe('a relative link that leaves its revision', async () => {
  const { change, git, to } = await repository('ann/moves', { 'part.stp': PART, 'lib/part.stp': PART });

  test.each(['../part.stp', '../lib/part.stp', '../../part.stp', '../../../../../../part.stp'])(
    '%s is refused once its file has moved up',
    async (address) => {
      const deep = `${'a/'.repeat(address.split('../').length - 1)}user.stp`;
      expect((await change({ [deep]: using(address) })).code).toBe(0);
      const { code, said } = await change({ [deep]: null, 'user.stp': using(address) });
      expect([code, said[0]]).toEqual([
        1,
        expect.stringMatching(/^user\.stp:8: error: .*\[leaves-revision\]$/),
      ]);
    },
  );

  test('passes if it finds a file of another revision, names another repository, or was there before', async () => {
    await git('push', to, 'HEAD:refs/tags/v1');
    const files = { 'old.stp': using('../v1/part.stp'), 'far.stp': using('../../../other/at/main/part.stp') };
    expect(await change(files)).toEqual({ code: 0, said: [] });
    expect((await change({ 'lost.stp': using('../v1/absent.stp') })).code).toBe(1);
    await change({ 'lost.stp': using('../v1/absent.stp') }, ...ALLOW_BROKEN);
    expect(await change({ 'lost.stp': `${using('../v1/absent.stp')}\n` })).toEqual({ code: 0, said: [] });
  });
});

describe('a change in what a name means', async () => {
  const { change, git, to } = await repository('ann/parts', { 'part.stp': PART }, ...PUBLIC);
  const first = (await git('rev-parse', 'HEAD')).stdout.trim();
  const push = (...refs) => git('push', to, ...refs);
  await push('HEAD:refs/tags/v1', 'HEAD:refs/tags/unused', 'HEAD:refs/heads/stable', 'HEAD:refs/heads/same');
  await change({ 'part.stp': PART.replace('PART', 'OTHER') });
  const users = ['v1', 'stable', 'same'].map((name) => [
    `${name}.stp`,
    using(`${url}/ann/parts/at/${name}/part.stp`),
  ]);
  await repository('bob/user', Object.fromEntries(users), ...PUBLIC);
  const refused = (pattern) => ({ code: 1, stderr: expect.stringMatching(pattern) });

  test('a branch may not hide a tag that is in use, even at the same commit', async () => {
    for (const source of ['HEAD', first])
      expect(await push(`${source}:refs/heads/v1`)).toMatchObject(refused(/v1\.stp:8: error: .*the tag v1/));
    expect((await push('HEAD:refs/heads/unused')).code).toBe(0);
  });

  test('a tag behind a branch is free, and may be uncovered only at the same commit', async () => {
    expect((await push('HEAD:refs/tags/stable', `${first}:refs/tags/same`)).code).toBe(0);
    expect(await push(':refs/heads/stable')).toMatchObject(refused(/stable\.stp:8: error: .*the tag stable/));
    expect((await push(':refs/tags/stable')).code).toBe(0);
    expect(await push(':refs/heads/same', ':refs/tags/same')).toMatchObject(refused(/would remove same/));
    expect((await push(':refs/heads/same')).code).toBe(0);
  });

  test.each(['heads', 'tags'])('no new name among the %s may pass for something else', async (kind) => {
    for (const name of ['HEAD', first, first.slice(0, 8), 'refs/heads/v1'])
      expect(await push(`HEAD:refs/${kind}/${name}`)).toMatchObject(refused(/\[misleading-name\]/));
    expect((await push(`HEAD:refs/${kind}/20240101`)).code).toBe(0);
  });
});

describe('badges after an override', () => {
  const badge = async (name) => /audit: (\w+)/.exec((await api(bob, `repos/${name}/badge.svg`)).body)[1];
  const headOf = async ({ git }) => (await git('rev-parse', 'HEAD')).stdout.trim();
  const EMPTIED = { 'part.stp': model({ data: '#1=PART();' }) };

  test.each([
    ['push', (parts) => parts.change(EMPTIED, ...ALLOW_BROKEN)],
    [
      'commit',
      async (parts, name) => commit(ann, name, EMPTIED, { base: await headOf(parts), allowBroken: true }),
    ],
    [
      'merge',
      async (parts, name) => {
        await commit(bob, name, EMPTIED, { base: await headOf(parts), propose: true });
        const { head } = (await api(ann, `repos/${name}/proposals/1`)).body;
        await api(ann, `repos/${name}/proposals/1/merge`, { head, allowBroken: true });
      },
    ],
  ])('a %s turns those of the repository and of all that it breaks', async (way, override) => {
    const names = [`ann/${way}`, `bob/${way}-near`, `bob/${way}-far`];
    const parts = await repository(names[0], { 'part.stp': PART, 'own.stp': using('part.stp') }, ...PUBLIC);
    const near = await repository(names[1], {
      'face.stp': model({ anchors: `<part>=<${parts.at('part.stp#part')}>;` }),
    });
    await repository(names[2], { 'a.stp': using(near.at('face.stp')) });
    for (const name of names) await api(name === names[0] ? ann : bob, `POST repos/${name}/audits?wait=1`);
    const badges = () => Promise.all(names.map(badge));
    expect(await badges()).toEqual(Array(3).fill('passing'));
    await override(parts, names[0]);
    expect(await badges()).not.toContain('passing');
    await eventually(async () => expect(await badges()).toEqual(Array(3).fill('failing')));
  });
});
