import { describe, expect, test } from 'vitest';
import { httpSource } from '../../../model/sources/remote/http-source.ts';
import { defaultServerLimits } from '../../../server/limits.ts';
import { openInstallation, using as withStores } from '../../../storage/installation/open.ts';
import { AS1 } from '../../support/exports.ts';
import { model, PART, using } from '../../support/folder.ts';
import { ALLOW_BROKEN, eventually, hosting, PUBLIC } from '../../support/hosting.ts';
import { uploadLarge } from '../../support/large-files.ts';
import { git, remote, request } from '../../support/programs.ts';

const server = await hosting({ schemaRepository: 'ann/schemas' });
const { api, repository, commit, url, ann, bob, admin, places } = server;
const patch = (name, body, account = ann) => api(account, `PATCH repos/${name}`, body);
const at = (name, path = 'part.stp') => `${url}/${name}/at/main/${path}`;
const resolve = (account, uri) => api(account, `resolve?uri=${uri}%23part`);
await api(ann, 'orgs', { name: 'acme' });

describe('a repository that has had three names', async () => {
  const UUID = 'aaaaaaaa-7a44-4d0e-9b6f-0c5d2e8a1b37';
  const files = {
    'part.stp': PART,
    'named.stp': model({ anchors: `<${UUID}>=#1;`, data: '#1=PART();' }),
    'own.stp': using('part.stp'),
  };
  const work = await repository('ann/first', files, ...PUBLIC);
  await repository('bob/user', { 'old.stp': using(at('ann/first')) }, ...PUBLIC);
  await api(bob, 'repos/ann/first/forks', { name: 'rival' });
  const before = await resolve(bob, at('ann/first'));
  await api(bob, 'POST repos/bob/user/audits?wait=1');
  await patch('ann/first', { name: 'second' });
  const moved = await patch('ann/first', { owner: 'acme', name: 'third' });
  const NAMES = ['ann/first', 'ann/second', 'acme/third'];

  test.each(NAMES)('is reached as %s, and has one final address', async (name) => {
    const uri = at('acme/third');
    expect((await resolve(bob, at(name))).body).toMatchObject({ type: 'PART', uri });
    expect((await api(undefined, `repos/${name}`)).body).toMatchObject({ owner: 'acme', name: 'third' });
    expect((await fetch(`${at(name)}?download`)).url).toBe(`${uri}?download`);
    const source = httpSource({ limits: defaultServerLimits });
    expect((await source.open(new URL(at(name)))).uri).toBe(uri);
    expect((await work.git('ls-remote', `${url}/${name}.git`)).stdout).toContain('refs/heads/main');
    expect((await fetch(`${url}/api/v1/registry/${UUID}?near=${name}`)).url).toBe(
      at('acme/third', 'named.stp'),
    );
    const { status, oid } = await uploadLarge(url, ann, name, name);
    expect([status, (await request(url, bob, `/ann/first.git/info/lfs/objects/${oid}`)).status]).toEqual([
      200, 200,
    ]);
  });

  test('lists them for its owners alone', async () => {
    expect(before.body.uri).toBe(at('ann/first'));
    expect(moved.body.formerNames).toEqual(['ann/first', 'ann/second']);
    expect((await api(bob, 'repos/acme/third')).body).not.toHaveProperty('formerNames');
  });

  test('has each file once in a population, and all its backlinks', async () => {
    const references = NAMES.map((name, place) => `#${place + 1}=<${at(name)}#part>;`).join('');
    await commit(bob, 'bob/user', { 'all.stp': model({ references, data: '#9=USES(#1,#2,#3);' }) });
    const { files, instances } = (await api(bob, `population?uri=${at('bob/user', 'all.stp')}`)).body;
    expect([files.map(({ uri }) => uri), instances]).toEqual([
      [at('bob/user', 'all.stp'), at('acme/third')],
      2,
    ]);
    const { backlinks } = (await api(bob, `backlinks?uri=${at('ann/second')}`)).body;
    expect(backlinks.map(({ uri }) => uri).sort()).toEqual([
      at('acme/third', 'own.stp'),
      at('bob/user', 'all.stp'),
      at('bob/user', 'old.stp'),
    ]);
  });

  test('shows an audit what has changed since it had another name', async () => {
    await work.change({ 'part.stp': PART.replace('PART()', "PART('new')") });
    const { diagnostics } = (await api(bob, 'POST repos/bob/user/audits?wait=1')).body;
    expect(diagnostics).toMatchObject([{ code: 'target-changed', uri: at('acme/third') }]);
  });

  test('is guarded by links to an old name, and has them audited after an override', async () => {
    const refused = await work.change({ 'part.stp': null, 'own.stp': null });
    expect(refused.said.join()).toContain(`${at('bob/user', 'old.stp')}:`);
    const astray = await work.change({ 'new.stp': using(at('ann/first', 'absent.stp')) });
    expect(astray.said.join()).toMatch(/new\.stp:\d+: error.*no-file/);
    expect((await work.change({ 'part.stp': null, 'own.stp': null }, ...ALLOW_BROKEN)).code).toBe(0);
    await eventually(async () =>
      expect((await api(bob, 'repos/bob/user/audits')).body.audits[0]).toMatchObject({
        cause: 'override',
        ok: false,
      }),
    );
  });

  test('keeps its names from every other repository, in any capitals', async () => {
    await api(ann, 'repos', { name: 'other' });
    await api(ann, 'repos', { name: 'second', owner: 'acme' });
    const attempts = [
      await api(ann, 'repos', { name: 'first' }),
      await api(ann, 'repos', { name: 'OTHER' }),
      await api(ann, 'repos/bob/user/forks', { name: 'First' }),
      await patch('ann/other', { name: 'second' }),
      await patch('acme/second', { owner: 'ann' }),
    ];
    expect(attempts.map(({ body }) => body.code)).toEqual(Array(5).fill('exists'));
    const pushed = await git(work.path, 'push', remote(url, ann, 'ann/FIRST'), 'HEAD');
    expect(pushed.stderr).toContain('ann/first was the name of another repository');
    expect((await uploadLarge(url, ann, 'ann/Second', 'bytes')).status).toBe(409);
  });

  test('looks absent to a stranger under each, once it is private', async () => {
    await patch('ann/second', { public: false });
    const asked = (name) => [
      `/${name}/at/main/named.stp`,
      `/api/v1/repos/${name}`,
      `/api/v1/interface?uri=/${name}/at/main/named.stp`,
      `/${name}.git/info/refs?service=git-upload-pack`,
      `/${name}.git/info/lfs/locks`,
    ];
    const answers = async (name) =>
      (await Promise.all(asked(name).map((path) => request(url, bob, path)))).map(({ status, body }) =>
        JSON.stringify([status, body]).replaceAll(name, 'NAME'),
      );
    expect(await answers('ann/first')).toEqual(await answers('ann/absent'));
  });

  test('can take an old name back', async () => {
    expect((await patch('acme/third', { owner: 'ann', name: 'first' })).body).toMatchObject({
      owner: 'ann',
      name: 'first',
      formerNames: ['acme/third', 'ann/second'],
    });
    expect((await api(ann, `interface?uri=${at('acme/third', 'named.stp')}`)).status).toBe(200);
  });
});

test('of two that want one name at once, one gets it', async () => {
  const made = await Promise.all(['race', 'Race', 'RACE'].map((name) => api(ann, 'repos', { name })));
  expect(made.map(({ status }) => status).sort()).toEqual([201, 409, 409]);
});

test('two stored names that differ only in capitals both work, and each can return to its own', async () => {
  for (const name of ['twin', 'later']) await api(ann, 'repos', { name });
  await withStores(openInstallation(places), ({ catalog }) =>
    catalog.updateTable('repositories').set({ name: 'Twin' }).where('name', '=', 'later').execute(),
  );
  for (const name of ['twin', 'Twin']) await patch(`ann/${name}`, { name, description: name });
  expect((await patch('ann/Twin', { name: 'away' })).body.description).toBe('Twin');
  expect((await patch('ann/away', { name: 'Twin' })).status).toBe(200);
  expect((await api(ann, 'repos/ann/twin')).body.description).toBe('twin');
});

test("the server's schemas outlast a transfer, and do not give the new name away", async () => {
  const schema = 'SCHEMA small; ENTITY part; size : INTEGER; END_ENTITY; END_SCHEMA;';
  await repository('ann/schemas', { 'small.exp': schema });
  await patch('ann/schemas', { owner: 'acme', name: 'hidden' });
  await commit(bob, 'bob/user', {
    'small.stp': PART.replace(/FILE_SCHEMA\(.*?\);/s, "FILE_SCHEMA(('SMALL'));"),
  });
  const { body } = await api(bob, `check?uri=${at('bob/user', 'small.stp')}`);
  expect(body.diagnostics).toMatchObject([{ message: expect.stringMatching(/PART/i) }]);
  expect(JSON.stringify(body)).not.toContain('hidden');
  expect((await api(ann, 'repos/acme/hidden/dependents')).body.servesSchemas).toBe(true);
});

test("an assembly keeps its pins when its models' repository is renamed, and its own", async () => {
  await repository('ann/models', { 'as1.stp': AS1 });
  await api(ann, 'repos', { name: 'rig' });
  const place = (name, model) =>
    api(ann, 'repos/ann/rig/place', { path: 'rig.stp', name, model, at: [0, 0, 0] });
  await place('one', at('ann/models', 'as1.stp'));
  await patch('ann/models', { name: 'kits' });
  await patch('ann/rig', { name: 'stand' });
  expect((await place('two', at('ann/kits', 'as1.stp'))).body.uri).toBe(at('ann/stand', 'rig.stp'));
  const { body } = await request(url, ann, '/ann/rig/at/main/rig.stp');
  expect(body).not.toContain('ann/models');
  expect(body.match(/\('http[^']*as1\.stp','/g)).toHaveLength(1);
});

test('a transfer that would lead relative links to another repository needs to be confirmed', async () => {
  await repository('ann/bolts', { 'part.stp': PART });
  await repository('ann/frame', {
    'near.stp': using('../../../bolts/at/main/part.stp'),
    'rooted.stp': using('/ann/bolts/at/main/part.stp'),
  });
  expect((await patch('ann/frame', { owner: 'acme', description: 'Moved' })).body).toMatchObject({
    code: 'would-break',
    faults: [{ file: 'near.stp', message: expect.stringContaining('acme/bolts instead of ann/bolts') }],
  });
  expect((await api(ann, 'repos/ann/frame')).body).toMatchObject({ owner: 'ann', description: '' });
  await patch('ann/frame', { owner: 'acme', allowBroken: true });
  const { backlinks } = (await api(ann, `backlinks?uri=${at('ann/bolts')}`)).body;
  expect(backlinks.map(({ uri }) => uri)).toEqual([at('acme/frame', 'rooted.stp')]);
});

describe('a transfer to a user', () => {
  const offers = async () => (await api(bob, 'user/offers')).body.offers.map(({ name }) => name);

  test('waits until they accept, and tells nothing of their names', async () => {
    await api(bob, 'repos', { name: 'gift' });
    await api(ann, 'repos', { name: 'gift' });
    await api(ann, 'repos/ann/gift/webhooks', { url: 'https://hooks.invalid/', events: ['audit'] });
    expect((await patch('ann/gift', { owner: 'bob' })).body).toMatchObject({
      owner: 'ann',
      offeredTo: 'bob',
    });
    expect([await offers(), (await api(bob, 'repos/ann/gift')).status]).toEqual([['gift'], 404]);
    expect((await api(bob, 'repos/ann/gift/offer', {})).body.code).toBe('exists');
    expect((await api(bob, 'repos/ann/gift/offer', { name: 'present' })).body).toMatchObject({
      owner: 'bob',
      name: 'present',
      offeredTo: null,
    });
    expect((await api(bob, 'repos/ann/gift/webhooks')).body.webhooks).toEqual([]);
    expect((await api(ann, 'repos/ann/gift')).status).toBe(404);
    const { body } = await api(ann, 'repos', { name: 'gift' });
    expect([body.code, /bob|present/.test(body.detail)]).toEqual(['exists', false]);
  });

  test('can be declined and withdrawn', async () => {
    await api(ann, 'repos', { name: 'unwanted' });
    for (const end of [
      () => api(bob, 'DELETE repos/ann/unwanted/offer'),
      () => patch('ann/unwanted', { owner: 'ann' }),
    ]) {
      await patch('ann/unwanted', { owner: 'bob' });
      expect([(await end()).status, await offers()]).toEqual([200, []]);
      expect((await api(bob, 'repos/ann/unwanted/offer', {})).status).toBe(404);
    }
  });

  test("takes effect at once for an admin, and never goes to another's organisation", async () => {
    await api(admin, 'repos', { name: 'handed' });
    expect((await patch('admin/handed', { owner: 'acme' }, admin)).body.code).toBe('no-user');
    expect((await patch('admin/handed', { owner: 'bob' }, admin)).body.owner).toBe('bob');
  });
});

test('an archived repository refuses every write, and can still be read, forked and audited', async () => {
  const work = await repository('ann/old', { 'part.stp': PART }, ...PUBLIC);
  const proposed = (await commit(bob, 'ann/old', { 'a.txt': '' }, { propose: true })).body;
  await patch('ann/old', { archived: true });
  const writes = [
    await commit(ann, 'ann/old', { 'b.txt': '' }),
    await commit(bob, 'ann/old', { 'b.txt': '' }, { propose: true }),
    await api(bob, 'repos/ann/old/proposals/1/comments', { text: 'Why?' }),
    await api(ann, 'repos/ann/old/proposals/1/merge', { head: proposed.commit }),
    await api(ann, 'PUT repos/ann/old/enforcement', { enforces: 'rules' }),
    await patch('ann/old', { defaultBranch: 'main' }),
    await request(url, ann, '/ann/old.git/info/lfs/locks', { path: 'part.stp' }),
    await uploadLarge(url, ann, 'ann/old', 'bytes'),
  ];
  expect(writes.map(({ status, body }) => `${status} ${body.code}`)).toEqual(Array(8).fill('403 archived'));
  for (const to of [work.to, remote(url, bob, 'ann/old/proposals')])
    expect((await work.git('push', to, 'HEAD:refs/heads/new')).stderr).toContain('ann/old is archived');

  expect((await work.git('fetch', work.to, 'main')).code).toBe(0);
  const download = { operation: 'download', objects: [] };
  expect((await request(url, bob, '/ann/old.git/info/lfs/objects/batch', download)).status).toBe(200);
  expect((await api(bob, 'repos/ann/old/forks', {})).body.archived).toBe(false);
  expect((await api(ann, 'POST repos/ann/old/audits?wait=1')).body.ok).toBe(true);
  await patch('ann/old', { archived: false });
  expect((await work.change({ 'b.txt': '' })).code).toBe(0);
});
