import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { addUser } from '../../server/features/accounts/add-user.ts';
import { startServer } from '../../server/start.ts';
import { openSqlite } from '../../storage/catalog/sqlite.ts';
import { tokenId } from '../../storage/catalog/tokens.ts';
import { folderWith, model, scripted, WORKPLAN, workpiece } from '../support/folder.ts';
import { newPlaces, rowsOf } from '../support/places.ts';
import { anchorage, git, push, remote, request } from '../support/programs.ts';

const places = await newPlaces();
const { data } = places;
// Nothing is made ahead, so that the cache holds only what a test has asked for.
const limits = { scriptMs: 30_000, meshesAhead: 0, fragmentsAhead: 0, searchedParts: 0 };
const server = await startServer({ ...places, port: 0, host: '127.0.0.1', limits });
afterAll(() => server.close());
const { url } = server;
const [ann, bob, eve] = [
  await addUser(places, 'ann'),
  await addUser(places, 'bob'),
  await addUser(places, 'eve'),
];
const ask = (account, route, body?, headers?) => request(url, account, route, body, headers);
const resolve = (account, uri) => ask(account, `/api/v1/resolve?uri=${encodeURIComponent(uri)}`);

const PIECE = '/ann/secret/at/main/piece.stp';
const large = model({
  data: Array.from({ length: 90_000 }, (_, at) => `#${at + 1}=POINT(${at}.5);`).join('\n'),
});
const secret = folderWith({
  'piece.stp': workpiece(),
  'draft.stp': workpiece({ status: 'draft' }),
  'large.stp': large,
  'pinned.stp': model({
    header: `SCHEMA_POPULATION((('large.stp',$,'${createHash('sha256').update(large).digest('base64')}')));`,
    anchors: '<point>=<large.stp#89999>;',
  }),
});
const open = folderWith({
  'plan.stp': WORKPLAN,
  '.gitattributes': 'ru/*.stp encoding=cp1251',
  'ru/bolt.stp': Buffer.from(model({ anchors: "<name>='\xe1\xee\xeb\xf2';" }), 'latin1'),
  '-ü %#.html': '<script>alert(1)</script>',
  'kit/ISO-10303.p21': model({ anchors: '<x>=1;' }),
  'door.stp': scripted('function peek() { return this.shape.$value.valueOf(); }', {
    anchors: `<shape>=<${url}${PIECE}#shape>;<disk>=<${secret.uri('piece.stp#shape')}>;`,
  }),
});
const pushes = [
  await push(secret.path, remote(url, ann, 'ann/secret')),
  await push(open.path, remote(url, bob, 'bob/open'), '-o', 'public'),
];
const head = async () => (await git(data, 'ls-remote', `${url}/bob/open.git`, 'main')).stdout.slice(0, 40);

describe('git', () => {
  test('a first push makes a repository, private unless it says otherwise', async () => {
    expect(pushes).toMatchObject([{ code: 0 }, { code: 0 }]);
    expect((await ask(undefined, '/api/v1/repos')).body.repos).toMatchObject([
      { owner: 'bob', name: 'open', access: 'read' },
    ]);
    expect((await ask(ann, '/api/v1/repos/ann/secret')).body).toMatchObject({
      public: false,
      branches: ['main'],
    });
  });

  test("a dry run makes none, and nobody makes one in another's name", async () => {
    expect((await push(open.path, remote(url, bob, 'bob/dry'), '--dry-run')).code).toBe(0);
    expect((await ask(bob, '/api/v1/repos/bob/dry')).status).toBe(404);
    expect((await push(open.path, remote(url, eve, 'bob/new'))).code).not.toBe(0);
  });

  test('a clone checks out whichever branch came first', async () => {
    await git(secret.path, 'push', remote(url, eve, 'eve/old'), 'HEAD:refs/heads/master');
    const { path } = folderWith();
    await git(path, 'clone', remote(url, eve, 'eve/old'), '.');
    expect(readFileSync(join(path, 'large.stp'), 'utf8') === large).toBe(true);
  });

  test('rights follow the collaborators', async () => {
    const { path } = folderWith({ 'a.txt': 'a' });
    await push(path, remote(url, ann, 'ann/team'));
    const to = remote(url, eve, 'ann/team');
    const may = async () => [(await git(path, 'fetch', to)).code === 0, (await push(path, to)).code === 0];
    const member = '/api/v1/repos/ann/team/collaborators/eve';
    expect(await may()).toEqual([false, false]);
    await ask(ann, `PUT ${member}`, { access: 'read' });
    expect(await may()).toEqual([true, false]);
    expect((await ask(eve, `PUT ${member}`, { access: 'write' })).status).toBe(403);
    await ask(ann, `PUT ${member}`, { access: 'write' });
    expect(await may()).toEqual([true, true]);
    expect((await push(path, to, '-o', 'public')).code).toBe(1);
    await ask(ann, `DELETE ${member}`);
    expect(await may()).toEqual([false, false]);
  });
});

describe("a file's address", () => {
  test('gives its bytes, with ETag and Range', async () => {
    const { body, headers } = await ask(ann, PIECE);
    expect([body, headers.get('cache-control')]).toEqual([workpiece(), 'private, no-cache']);
    expect((await ask(ann, PIECE, undefined, { 'if-none-match': headers.get('etag') })).status).toBe(304);
    expect(await ask(ann, '/ann/secret/at/main/large.stp', undefined, { range: 'bytes=-18' })).toMatchObject({
      status: 206,
      body: 'END-ISO-10303-21;\n',
    });
    expect((await ask(ann, PIECE, undefined, { range: 'bytes=99999-' })).status).toBe(416);
  });

  test('is immutable at a commit, and a folder gives its master', async () => {
    expect(
      (await ask(undefined, `/bob/open/at/${await head()}/plan.stp`)).headers.get('cache-control'),
    ).toContain('immutable');
    expect((await ask(undefined, '/bob/open/at/main/kit')).body).toContain('<x>=1;');
    expect((await ask(undefined, '/bob/open/at/main~0/plan.stp')).status).toBe(404);
  });

  test('is never active content; a browser gets the web app', async () => {
    const path = `/bob/open/at/main/${encodeURIComponent('-ü %#.html')}`;
    const raw = await ask(undefined, path);
    expect([raw.body, raw.headers.get('content-type')]).toEqual([
      '<script>alert(1)</script>',
      'application/octet-stream',
    ]);
    expect((await ask(undefined, path, undefined, { accept: 'text/html,*/*;q=0.8' })).body).toContain(
      '/-/assets/',
    );
  });

  test('looks the same to a stranger as one that does not exist', async () => {
    const [hidden, absent] = [await ask(eve, PIECE), await ask(eve, '/ann/nothing/at/main/piece.stp')];
    expect([hidden.status, hidden.body]).toEqual([404, absent.body]);
  });
});

describe('links', () => {
  const DOOR = '/bob/open/at/main/door.stp';

  test('rights are checked at every file on the way, for scripts too', async () => {
    expect((await resolve(ann, `${DOOR}#shape`)).body).toMatchObject({ id: '#81', uri: url + PIECE });
    expect(await resolve(eve, `${DOOR}#shape`)).toMatchObject({
      status: 404,
      body: { status: 'unresolved', reason: 'no-file', code: 'no-file' },
    });
    expect((await ask(eve, `/api/v1/population?uri=${DOOR}`)).body).toMatchObject({
      complete: false,
      instances: 0,
    });
    const peek = async (account) =>
      (await ask(account, '/api/v1/run', { uri: DOOR, function: 'peek' })).body.result;
    expect([await peek(ann), await peek(eve)]).toMatchObject([{ id: '#81' }, null]);
    expect(await ask(eve, '/api/v1/run', { uri: DOOR, function: 'none' })).toMatchObject({
      status: 422,
      body: { error: expect.any(String) },
    });
  });

  test("git's encoding attribute applies, on the server and in a work tree", async () => {
    expect((await resolve(undefined, '/bob/open/at/main/ru/bolt.stp#name')).body.value).toBe('болт');
    expect((await anchorage(open.path, ['resolve', 'ru/bolt.stp#name'])).stdout).toContain('болт');
  });

  test("never reach the server's disk", async () => {
    expect((await resolve(ann, `${DOOR}#disk`)).body.reason).toBe('refused');
    expect((await resolve(ann, secret.uri('piece.stp#shape'))).status).toBe(400);
  });

  test('a large file is read from its stored text, index and digest, by another server too', async () => {
    const path = '/api/v1/resolve?uri=/ann/secret/at/main/pinned.stp%23point';
    expect((await ask(ann, path)).body.parameters).toEqual([89998.5]);
    const stored = () =>
      readdirSync(join(data, 'cache'), { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map((entry) => statSync(join(entry.parentPath, entry.name)).ino);
    const before = stored();
    const second = await startServer({ ...places, port: 0, host: '127.0.0.1' });
    expect((await request(second.url, ann, path)).body.parameters).toEqual([89998.5]);
    await second.close();
    expect([before.length, stored(), second.admin]).toEqual([3, before, undefined]);
  });

  const linking = (account, change = {}) =>
    ask(account, '/api/v1/links', {
      workplan: '/bob/open/at/main/plan.stp',
      workpiece: PIECE,
      as: 'as-is',
      repo: 'ann/secret',
      path: 'links/a.stp',
      ...change,
    });

  test('are committed as the caller, several at once, and never over a file', async () => {
    const made = await Promise.all(
      ['a', 'b', 'c'].map((name) => linking(ann, { path: `links/${name}.stp` })),
    );
    expect(made.map(({ status }) => status)).toEqual([201, 201, 201]);
    await git(secret.path, 'pull', remote(url, ann, 'ann/secret'), 'main');
    expect((await git(secret.path, 'log', '-3', '--format=%an')).stdout).toBe('ann\nann\nann\n');
    expect(readFileSync(join(secret.path, 'links/b.stp'), 'utf8')).toContain(
      `<exec>=<${url}/bob/open/at/main/plan.stp#executable>;\n<shape>=<../piece.stp#shape>;`,
    );
    expect((await linking(ann)).status).toBe(409);
  });

  test.each([
    [422, ann, { workpiece: '/ann/secret/at/main/draft.stp' }],
    [409, ann, { path: 'piece.stp/x.stp' }],
    [400, ann, { path: '../x.stp' }],
    [400, ann, { path: '.git/config' }],
    [400, ann, { as: undefined }],
    [403, ann, { repo: 'bob/open' }],
    [404, bob, { repo: 'bob/open' }],
    [404, eve, {}],
    [401, undefined, {}],
  ])('a request that earns %i commits nothing (%#)', async (status, account, change) => {
    const heads = async () => [await head(), (await ask(ann, '/api/v1/repos/ann/secret/tree')).body.commit];
    const before = await heads();
    expect((await linking(account, { path: 'new.stp', ...change })).status).toBe(status);
    expect(await heads()).toEqual(before);
  });
});

describe('accounts', () => {
  test('only the admin makes them, and tokens are not stored', async () => {
    expect((await ask(ann, '/api/v1/users', { name: 'new' })).status).toBe(403);
    const made = await ask(server.admin, '/api/v1/users', { name: 'new' });
    expect((await ask(made.body, '/api/v1/user')).body).toEqual({ user: 'new', admin: false });
    expect((await ask({ token: 'wrong' }, '/api/v1/user')).status).toBe(401);
    expect((await ask(server.admin, '/api/v1/users', { name: 'api' })).status).toBe(400);
    const kept = JSON.stringify(await rowsOf(places, 'tokens'));
    expect([kept.includes(tokenId(made.body.token)), kept.includes(made.body.token)]).toEqual([true, false]);
  });

  test("a newer release's catalog is refused", async () => {
    const { path } = folderWith();
    const catalog = await openSqlite(join(path, 'catalog.sqlite'));
    await catalog
      .insertInto('kysely_migration')
      .values({ name: '999-future', timestamp: '2099-01-01' })
      .execute();
    await catalog.destroy();
    await expect(openSqlite(join(path, 'catalog.sqlite'))).rejects.toMatchObject({ code: 'catalog' });
  });
});

test('the OpenAPI document describes the routes', async () => {
  const { paths } = (await ask(undefined, '/api/v1/openapi.json')).body;
  expect(paths['/api/v1/resolve'].get.parameters).toMatchObject([{ name: 'uri', required: true }]);
});
