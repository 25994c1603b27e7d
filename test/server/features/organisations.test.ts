import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { addUser } from '../../../server/features/accounts/add-user.ts';
import { ownerNamed } from '../../../storage/catalog/organisations.ts';
import { createToken } from '../../../storage/catalog/tokens.ts';
import { openInstallation, using } from '../../../storage/installation/open.ts';
import { folderWith, PART, using as userOf } from '../../support/folder.ts';
import { ALLOW_BROKEN, eventually, hosting, PUBLIC } from '../../support/hosting.ts';
import { push, remote, request } from '../../support/programs.ts';

const { url, api, places, repository, ann, bob } = await hosting();
const [cat, dan] = [await addUser(places, 'cat'), await addUser(places, 'dan')];
const outcome = async (...asked) => {
  const { status, body } = await api(...asked);
  return body.code ?? status;
};

/** Ann owns it, Bob writes, Cat reads, and Dan is a stranger. */
async function organisation(name) {
  expect(await outcome(ann, 'orgs', { name })).toBe(201);
  await api(ann, `PUT orgs/${name}/members/bob`, { role: 'write' });
  await api(ann, `PUT orgs/${name}/members/cat`, { role: 'read' });
}
await organisation('acme');

test('members see each other, and to others it looks like no organisation', async () => {
  expect((await api(cat, 'orgs')).body.organisations).toEqual([{ name: 'acme', role: 'read' }]);
  const { members } = (await api(cat, 'orgs/acme/members')).body;
  expect(members.map(({ user, role }) => `${user} ${role}`)).toEqual(['ann owner', 'bob write', 'cat read']);
  const { status, body } = await api(dan, 'orgs/acme/members');
  expect([status, body]).toEqual([404, (await api(dan, 'orgs/absent/members')).body]);
});

test('users and organisations share their names, and only users are members', async () => {
  expect(await outcome(dan, 'orgs', { name: 'bob' })).toBe('exists');
  expect(await outcome(undefined, 'sign-up', { name: 'acme', password: 'correct horse' })).toBe('exists');
  expect(await outcome(dan, 'orgs', { name: 'api' })).toBe('invalid-name');
  expect(await outcome(ann, 'PUT orgs/acme/members/acme', { role: 'owner' })).toBe('no-user');
  expect(await outcome(ann, 'PUT orgs/ann/members/bob', { role: 'owner' })).toBe('no-organisation');
});

test('nobody acts as an organisation, even with a token that was stored for it', async () => {
  const token = await using(openInstallation(places), async ({ catalog }) =>
    createToken(catalog, (await ownerNamed(catalog, 'acme')).id),
  );
  expect(await outcome({ token }, 'user')).toBe('bad-token');
  expect(await outcome(undefined, 'session', { name: 'acme', password: 'x' })).toBe('bad-password');
});

test('owners change members, any member leaves, and the last owner stays', async () => {
  await organisation('crew');
  expect(await outcome(bob, 'PUT orgs/crew/members/bob', { role: 'owner' })).toBe('forbidden');
  expect(await outcome(bob, 'DELETE orgs/crew/members/cat')).toBe('forbidden');
  expect(await outcome(cat, 'DELETE orgs/crew/members/cat')).toBe(200);
  expect(await outcome(ann, 'DELETE orgs/crew/members/ann')).toBe('last-owner');
  expect(await outcome(ann, 'PUT orgs/crew/members/ann', { role: 'write' })).toBe('last-owner');
  await api(ann, 'PUT orgs/crew/members/bob', { role: 'owner' });
  const both = await Promise.all(
    [ann, bob].map((each) => outcome(each, `DELETE orgs/crew/members/${each.user}`)),
  );
  expect(both.sort()).toEqual([200, 'last-owner']);
});

test('writers and owners make repositories, and only owners public ones', async () => {
  const make = (account, name, more = {}) => outcome(account, 'repos', { owner: 'acme', name, ...more });
  expect(await make(dan, 'a')).toBe('no-organisation');
  expect(await make(cat, 'a')).toBe('forbidden');
  expect(await make(bob, 'a', { public: true })).toBe('forbidden');
  expect(await make(ann, 'open', { public: true })).toBe(201);
  expect((await api(bob, 'repos', { owner: 'acme', name: 'a' })).body).toMatchObject({
    owner: 'acme',
    access: 'write',
  });
  const seen = [ann, cat, dan].map(async (account) => (await api(account, 'repos/acme/a')).body.access);
  expect(await Promise.all(seen)).toEqual(['owner', 'read', undefined]);
  expect(await outcome(dan, 'repos', { owner: 'ann', name: 'a' })).toBe('no-organisation');
});

test('a first push, a first large file and a fork make one too', async () => {
  const { path } = folderWith({ 'part.stp': PART });
  const pushing = (account, name, ...options) => push(path, remote(url, account, `acme/${name}`), ...options);
  expect((await pushing(cat, 'pushed')).code).not.toBe(0);
  expect((await pushing(bob, 'pushed', ...PUBLIC)).stderr).toContain('Only an owner of acme');
  expect(await outcome(ann, 'repos/acme/pushed')).toBe('no-repository');
  expect((await pushing(bob, 'pushed')).code).toBe(0);
  expect((await request(url, cat, '/acme/pushed/at/main/part.stp')).body).toBe(PART);

  const objects = [{ oid: createHash('sha256').update('x').digest('hex'), size: 1 }];
  const upload = (account) =>
    request(url, account, '/acme/large.git/info/lfs/objects/batch', { operation: 'upload', objects });
  expect([(await upload(cat)).status, (await upload(bob)).status]).toEqual([404, 200]);

  expect((await pushing(ann, 'shown', ...PUBLIC)).code).toBe(0);
  const fork = async (account) =>
    (await api(account, 'repos/acme/shown/forks', { owner: 'acme', name: account.user })).body;
  expect(await fork(ann)).toMatchObject({ owner: 'acme', public: true, branches: ['main'] });
  expect(await fork(bob)).toMatchObject({ owner: 'acme', public: false });
  expect(await fork(cat)).toMatchObject({ code: 'forbidden' });
});

test('what is shared with it is shared with its members, and they read what its audits find there', async () => {
  const supplied = await repository('ann/supplied', { 'part.stp': PART });
  const access = () =>
    Promise.all([bob, cat, dan].map(async (each) => (await api(each, 'repos/ann/supplied')).body.access));
  await api(ann, 'PUT repos/ann/supplied/collaborators/acme', { access: 'write' });
  expect(await access()).toEqual(['write', 'read', undefined]);
  await api(ann, 'PUT repos/ann/supplied/collaborators/acme', { access: 'read' });
  expect(await access()).toEqual(['read', 'read', undefined]);

  // An override is followed by an audit with the organisation's own rights.
  const { path } = folderWith({
    'a.stp': userOf(supplied.at('part.stp')).replace('#part', '#absent'),
    'b.stp': userOf('absent.stp'),
  });
  await push(path, remote(url, ann, 'acme/audited'), ...PUBLIC, ...ALLOW_BROKEN);
  const found = async (account) =>
    (await api(account, 'repos/acme/audited/audits')).body.audits[0].diagnostics
      .map(({ code }) => code)
      .sort();
  await eventually(async () => expect(await found(cat)).not.toEqual([]));
  expect(await found(cat)).toEqual(['no-anchor', 'no-file']);
  expect(await found(dan)).toEqual(['no-file', 'restricted']);

  await api(ann, 'DELETE repos/ann/supplied/collaborators/acme');
  expect(await access()).toEqual([undefined, undefined, undefined]);
});

test('only an empty one is removed, and its name stays taken', async () => {
  await organisation('full');
  await api(ann, 'repos', { owner: 'full', name: 'a' });
  expect(await outcome(ann, 'DELETE orgs/full')).toBe('owns-repositories');
  expect(await outcome(cat, 'repos/full/a')).toBe(200);
  await organisation('empty');
  expect(await outcome(bob, 'DELETE orgs/empty')).toBe('forbidden');
  expect(await outcome(ann, 'DELETE orgs/empty')).toBe(200);
  expect(await outcome(ann, 'repos', { owner: 'empty', name: 'a' })).toBe('no-organisation');
  expect(await outcome(dan, 'orgs', { name: 'empty' })).toBe('exists');
});
