import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addUser } from '../../../server/features/accounts/add-user.ts';
import { offerPasswordReset } from '../../../storage/catalog/administration.ts';
import { openInstallation, using } from '../../../storage/installation/open.ts';
import { cookieJar } from '../../support/cookie-jar.ts';
import { folderWith, PART } from '../../support/folder.ts';
import { hosting, PUBLIC } from '../../support/hosting.ts';
import { variablesOf } from '../../support/places.ts';
import { anchorage, git, remote, request } from '../../support/programs.ts';

const server = await hosting({ limits: { signInsPerMinute: 1000 } });
const { url, api, places, repository, commit, admin, ann, bob } = server;
const shared = await repository('ann/shared', { 'part.stp': PART }, ...PUBLIC);
const password = 'correct horse';
const outcome = async (...asked) => {
  const { status, body } = await api(...asked);
  return body.code ?? status;
};
const newUser = async (name) => (await api(admin, 'users', { name })).body;
const secretIn = (link) => new URL(link.url).hash.slice(1);
const linkFor = async (name) => secretIn((await api(admin, `POST users/${name}/reset-link`)).body);

async function browserOf({ token }) {
  const browser = cookieJar(url);
  await browser.api('session', { token });
  return browser;
}

test('a disabled user is out everywhere at once, and their repositories stay', async () => {
  const browser = await browserOf(ann);
  await api(ann, 'PUT user/password', { password });
  await browser.api('session', { name: 'ann', password });
  const secret = await linkFor('ann');
  expect(await outcome(bob, 'PATCH users/ann', { disabled: true })).toBe('forbidden');
  expect((await api(admin, 'PATCH users/ann', { disabled: true })).body).toMatchObject({
    user: 'ann',
    disabled: true,
    sessions: 0,
  });

  expect([await outcome(ann, 'user'), await browser.user()]).toEqual(['bad-token', null]);
  expect(await outcome(undefined, 'session', { token: ann.token })).toBe('bad-token');
  expect(await outcome(undefined, 'session', { name: 'ann', password })).toBe('disabled');
  expect(await outcome(admin, 'POST users/ann/reset-link')).toBe('disabled');
  expect(
    (await git(shared.path, 'push', remote(url, ann, 'ann/shared'), 'HEAD:refs/heads/b')).stderr,
  ).toContain('Authentication failed');
  expect((await request(url, ann, '/ann/shared.git/info/lfs/locks')).status).toBe(401);
  expect((await fetch(shared.at('part.stp'))).status).toBe(200);

  await api(admin, 'PATCH users/ann', { disabled: false });
  expect([await outcome(ann, 'user'), await browser.user()]).toEqual([200, null]);
  expect(await outcome(undefined, 'new-password', { secret, password })).toBe('bad-reset-link');
});

test('an admin ends sessions, or tokens and sessions', async () => {
  const cat = await newUser('cat');
  const browser = await browserOf(cat);
  expect((await api(admin, 'users')).body.users.find(({ user }) => user === 'cat')).toMatchObject({
    repositories: 0,
    tokens: 1,
    sessions: 1,
  });
  await api(admin, 'DELETE users/cat/sessions');
  expect([await browser.user(), await outcome(cat, 'user')]).toEqual([null, 200]);
  await browser.api('session', { token: cat.token });
  await api(admin, 'DELETE users/cat/tokens');
  expect([await browser.user(), await outcome(cat, 'user')]).toEqual([null, 'bad-token']);
});

test('a reset link works once, in time, and only while it is the latest', async () => {
  const [before, after] = [await browserOf(bob), cookieJar(url)];
  const expired = await using(openInstallation(places), ({ catalog }) =>
    offerPasswordReset(catalog, 'bob', { origin: url, lifetimeMs: -1 }),
  );
  expect(await outcome(undefined, 'new-password', { secret: secretIn(expired), password })).toBe(
    'bad-reset-link',
  );
  const [replaced, secret] = [await linkFor('bob'), await linkFor('bob')];
  expect(await outcome({ token: secret }, 'user')).toBe('bad-token');
  expect(await outcome(undefined, 'new-password', { secret: replaced, password })).toBe('bad-reset-link');
  expect(await outcome(undefined, 'new-password', { secret, password: 'short' })).toBe('invalid-request');
  await after.api('new-password', { secret, password });
  expect([await before.user(), await after.user()]).toEqual([null, 'bob']);
  expect(await outcome(undefined, 'new-password', { secret, password: 'another horse' })).toBe(
    'bad-reset-link',
  );
  expect(await outcome(undefined, 'session', { name: 'bob', password })).toBe(201);
});

test('a removed user keeps their words and their name, and loses all else', async () => {
  const dan = await newUser('dan');
  await api(ann, 'PUT repos/ann/shared/collaborators/dan', { access: 'write' });
  const { proposal } = (await commit(dan, 'ann/shared', { 'a.txt': 'a' }, { propose: true })).body;
  await api(dan, `repos/ann/shared/proposals/${proposal}/comments`, { text: 'Mine' });
  await request(url, dan, '/ann/shared.git/info/lfs/locks', { path: 'part.stp' });
  await api(dan, 'orgs', { name: 'crew' });
  expect(await outcome(admin, 'DELETE users/dan')).toBe('last-owner');
  await api(dan, 'PUT orgs/crew/members/ann', { role: 'owner' });
  expect(await outcome(admin, 'DELETE users/dan')).toBe(200);

  expect((await api(undefined, `repos/ann/shared/proposals/${proposal}`)).body).toMatchObject({
    author: 'dan',
    comments: [{ author: 'dan', text: 'Mine' }],
  });
  expect(await outcome(dan, 'user')).toBe('bad-token');
  expect((await api(ann, 'repos/ann/shared/collaborators')).body.collaborators).toEqual([]);
  expect((await api(ann, 'orgs/crew/members')).body.members).toMatchObject([{ user: 'ann' }]);
  expect((await request(url, ann, '/ann/shared.git/info/lfs/locks')).body.locks).toEqual([]);
  expect(await outcome(admin, 'users', { name: 'dan' })).toBe('exists');
  expect(await outcome(admin, 'PATCH users/dan', { disabled: false })).toBe('no-user');
  expect(await outcome(ann, 'PUT repos/ann/shared/collaborators/dan', { access: 'read' })).toBe('no-user');
});

test("a user's repositories need a new owner, and all move or none does", async () => {
  const eve = await newUser('eve');
  await api(eve, 'repos', { name: 'work' });
  expect((await api(admin, 'DELETE users/eve')).body).toMatchObject({
    code: 'owns-repositories',
    detail: expect.stringContaining('eve still owns 1 repository. Name an owner'),
  });
  await api(eve, 'repos', { name: 'shared' });
  for (const [heir, code] of [
    ['eve', 'no-user'],
    ['dan', 'no-user'],
    ['ann', 'exists'],
  ])
    expect(await outcome(admin, `DELETE users/eve?transferTo=${heir}`)).toBe(code);
  expect((await api(eve, 'repos/eve/work')).body.owner).toBe('eve');

  expect(await outcome(admin, 'DELETE users/eve?transferTo=crew')).toBe(200);
  expect((await api(ann, 'repos/eve/work')).body).toMatchObject({ owner: 'crew', access: 'owner' });
  expect(await outcome(admin, 'repos/eve/work')).toBe('no-repository');
  const { entries } = (await api(ann, 'orgs/crew/log')).body;
  expect(entries).toContainEqual(
    expect.objectContaining({ actor: 'admin', before: 'eve/work', after: 'crew/work' }),
  );
  expect(entries).toContainEqual(expect.objectContaining({ actor: 'dan', what: 'member ann' }));
});

test('an admin names an owner only for an organisation whose owners are all disabled', async () => {
  await api(await newUser('fay'), 'orgs', { name: 'left' });
  const rescue = () => outcome(admin, 'PUT orgs/left/members/bob', { role: 'owner' });
  expect(await rescue()).toBe('no-organisation');
  expect(await outcome(admin, 'PATCH users/left', { disabled: true })).toBe('no-user');
  await api(admin, 'PATCH users/fay', { disabled: true });
  expect((await api(admin, 'users')).body.orphanedOrganisations).toEqual(['left']);
  expect([await rescue(), await rescue()]).toEqual([200, 'no-organisation']);
});

test('the last admin stays', async () => {
  for (const body of [{ disabled: true }, { admin: false }])
    expect(await outcome(admin, 'PATCH users/admin', body)).toBe('last-admin');
  await api(admin, 'PATCH users/bob', { admin: true, disabled: true });
  expect(await outcome(admin, 'DELETE users/admin')).toBe('last-admin');
  await api(admin, 'PATCH users/bob', { disabled: false });
  await Promise.all([
    api(admin, 'PATCH users/admin', { admin: false }),
    api(bob, 'PATCH users/bob', { admin: false }),
  ]);
  const admins = [admin, bob].map(async (each) => (await api(each, 'user')).body.admin);
  expect((await Promise.all(admins)).sort()).toEqual([false, true]);
});

test('the commands work with the server up or down, and only on an installation', async () => {
  const { path } = folderWith();
  const user = async (...args) => {
    const { code, stdout } = await anchorage(path, ['user', ...args, '--json'], variablesOf(places));
    return { exit: code, ...JSON.parse(stdout) };
  };
  expect(await user('disable', 'ann')).toMatchObject({ exit: 0, user: 'ann', disabled: true });
  expect(await outcome(ann, 'user')).toBe('bad-token');
  await api(await addUser(places, 'gus'), 'repos', { name: 'kept' });
  await server.stop();
  await user('enable', 'ann');
  const link = await user('reset-password', 'ann', '--public-url', url);
  expect(await user('list', '--data', 'mistyped')).toMatchObject({ exit: 1, code: 'no-data' });
  expect(existsSync(join(path, 'mistyped'))).toBe(false);
  expect(await user('remove', 'gus', '--transfer-to', 'ann')).toEqual({ exit: 0, user: 'gus' });
  await server.start();
  expect((await api(ann, 'repos/gus/kept')).body.owner).toBe('ann');
  expect(link.url).toContain(`${url}/-/new-password#`);
  expect(await outcome(undefined, 'new-password', { secret: secretIn(link), password })).toBe(201);
});
