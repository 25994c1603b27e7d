import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, globSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openInstallation, using as withStores } from '../../storage/installation/open.ts';
import { folderWith, PART, TRACKED, using } from '../support/folder.ts';
import { ALLOW_BROKEN, eventually, hosting } from '../support/hosting.ts';
import { embeddedPlaces, sharedPlaces, variablesOf } from '../support/places.ts';
import { anchorage, git, LAUNCHER, remote, request } from '../support/programs.ts';
import { staticServer } from '../support/static-server.ts';

const hooks = await staticServer({ '/': '' });
const run = (places, ...args) => anchorage('.', args, variablesOf(places));
const newFolder = () => join(folderWith().path, 'new');

/** A server that stops with its test. Dozens of idle ones would keep asking their catalogs for work. */
async function running(options?) {
  const server = await hosting(options);
  onTestFinished(server.stop);
  return server;
}

/** A server with something of every kind, and the requests that show it all. */
async function filled(places) {
  const server = await running({ places, allowHosts: [hooks.host] });
  const { ann, bob, api, commit, url } = server;
  const work = await server.repository('ann/parts', {
    ...TRACKED,
    'part.stp': PART,
    'user.p21': using('part.stp'),
  });
  await work.change({ 'pinned.txt': 'only in a commit that is forced away' });
  const pinned = (await work.git('rev-parse', 'HEAD')).stdout.trim();
  await work.git('reset', '--hard', 'HEAD~');
  await work.change({ 'broken.p21': using('absent.stp') }, '--force', ...ALLOW_BROKEN);
  await work.git('tag', '-m', 'First', 'v1');
  await work.git('push', work.to, 'v1', 'HEAD:refs/heads/side');
  await api(ann, 'repos', { name: 'empty' });
  await api(ann, 'PUT repos/ann/parts/collaborators/bob', { access: 'read' });
  await commit(bob, 'ann/parts', { 'new.stp': using('part.stp') }, { propose: true });
  await api(bob, 'repos/ann/parts/proposals/1/comments', { text: 'Schön' });
  await api(ann, 'POST repos/ann/parts/audits?wait=1');
  await api(ann, 'repos/ann/parts/webhooks', { url: hooks.url });
  await request(url, ann, '/ann/parts.git/info/lfs/locks', { path: 'part.stp' });
  const routes = [
    ...[
      '',
      '/collaborators',
      '/commits',
      '/proposals/1',
      '/proposals/1/check',
      '/audits',
      '/overrides',
      '/webhooks',
    ].map((rest) => `/api/v1/repos/ann/parts${rest}`),
    ...[
      'repos',
      'user/tokens',
      'search?q=part',
      'backlinks?uri=/ann/parts/at/main/part.stp',
      'resolve?uri=/ann/parts/at/v1/part.stp%23part',
    ].map((rest) => `/api/v1/${rest}`),
    `/ann/parts/at/${pinned}/pinned.txt`,
    '/ann/parts.git/info/lfs/locks',
  ];
  const show = async (at) => {
    const answers = await Promise.all(routes.map((route) => request(at, ann, route)));
    expect(answers.map(({ status }) => status)).toEqual(routes.map(() => 200));
    expect((await git(folderWith().path, 'clone', remote(at, bob, 'ann/parts'), '.')).code).toBe(0);
    return JSON.stringify(answers.map(({ body }) => body))
      .replaceAll(at, '')
      .replaceAll(url, '');
  };
  const shown = await show(url);
  return {
    ...server,
    expectSameAt: async (other) =>
      expect(await show((await running({ places: other, users: server.users })).url)).toBe(shown),
  };
}

const digestOfFolder = (path) =>
  readdirSync(path, { recursive: true, withFileTypes: true })
    .reduce(
      (hash, entry) =>
        hash.update(entry.isFile() ? readFileSync(join(entry.parentPath, entry.name)) : entry.name),
      createHash('sha256'),
    )
    .digest('hex');

test.each([
  ['embedded', 'shared', embeddedPlaces, sharedPlaces],
  ['shared', 'embedded', sharedPlaces, embeddedPlaces],
])('a backup of a running %s installation is restored as a %s one', async (_from, _to, source, target) => {
  const [server, backup, places] = [await filled(await source()), newFolder(), await target()];
  expect(await run(server.places, 'backup', '-o', backup)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('repositories: 2, large files: 2'),
  });
  const digest = digestOfFolder(backup);
  expect(await run(places, 'restore', backup)).toMatchObject({ code: 0, stderr: '' });
  await server.expectSameAt(places);
  expect(digestOfFolder(backup)).toBe(digest);
  for (const [args, where] of [
    [['restore', backup], places],
    [['backup', '-o', backup], places],
    [['backup', '-o', newFolder()], { data: newFolder() }],
  ])
    expect((await run(where, ...args)).stderr).toMatch(/is not empty|is not a data folder/);
});

test('a backup that is made during commits has all that were acknowledged, and nothing broken', async () => {
  const server = await running();
  const { ann, commit } = server;
  await server.repository('ann/busy', { ...TRACKED, 'part.stp': PART });
  const [backup, places] = [newFolder(), await embeddedPlaces()];
  const add = (at) => commit(ann, 'ann/busy', { [`${at}.stp`]: using('part.stp').replace('USES', `U${at}`) });
  const { commit: acknowledged } = (await add(0)).body;
  let outcome;
  void run(server.places, 'backup', '-o', backup).then((done) => {
    outcome = done;
  });
  for (let at = 1; !outcome; at++) await add(at);
  expect([outcome.code, (await run(places, 'restore', backup)).code]).toEqual([0, 0]);
  const { api } = await running({ places, users: server.users });
  expect((await api(ann, `repos/ann/busy/commits/${acknowledged}`)).status).toBe(200);
  expect((await api(ann, 'POST repos/ann/busy/audits?wait=1')).body.diagnostics).toEqual([]);
});

test('damage in a backup is reported, and a failed restore leaves nothing behind', async () => {
  const [server, backup, places] = [
    await filled(await embeddedPlaces()),
    newFolder(),
    await embeddedPlaces(),
  ];
  await run(server.places, 'backup', '-o', backup);
  writeFileSync(globSync(join(backup, 'blobs/*/*'))[0], 'rot');
  expect(await run(await embeddedPlaces(), 'restore', backup)).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/ann\/parts \w{64} is lost or damaged/),
  });
  for (const pack of globSync(join(backup, 'repositories/*/objects/pack/*.pack'))) rmSync(pack);
  expect(await run(await embeddedPlaces(), 'restore', backup)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining(`ann/parts, in ${backup}`),
  });
  writeFileSync(join(backup, 'catalog.sqlite'), 'rot'.repeat(1000));
  expect((await run(places, 'restore', backup)).code).toBe(1);
  expect(readdirSync(places.data)).toEqual([]);
});

test.each([
  ['at once', [['database', 's3']]],
  ['the catalog first', [['database'], ['database', 's3']]],
  ['the large files first', [['s3'], ['database', 's3']]],
])('move takes an embedded installation to PostgreSQL and S3: %s', async (_, steps) => {
  const server = await filled(await embeddedPlaces());
  const all = { ...(await sharedPlaces()), data: server.data };
  expect((await run(all, 'move')).stderr).toContain('Stop it first');
  await server.stop();
  expect((await run(all, 'serve')).stderr).toContain('run anchorage move first');
  for (const parts of steps)
    expect(
      await run({ data: all.data, ...Object.fromEntries(parts.map((part) => [part, all[part]])) }, 'move'),
    ).toMatchObject({ code: 0, stderr: '' });
  for (const name of ['catalog.sqlite', 'blobs']) rmSync(join(all.data, name), { recursive: true });
  await server.expectSameAt(all);
  expect((await run(server.places, 'serve')).stderr).toContain('Give --database');
  expect(existsSync(join(all.data, 'catalog.sqlite'))).toBe(false);
});

test.each([
  ['embedded', embeddedPlaces],
  ['shared', sharedPlaces],
])('reindex mends the link index of a running %s installation', async (_, make) => {
  const server = await filled(await make());
  await withStores(openInstallation(server.places), async ({ catalog }) => {
    await catalog.updateTable('links').set({ path: 'part.stp', anchor: 'wrong' }).execute();
    await catalog.deleteFrom('search_terms').execute();
  });
  await expect(server.expectSameAt(server.places)).rejects.toThrow();
  expect((await run(server.places, 'reindex')).code).toBe(0);
  await server.expectSameAt(server.places);
});

test('a data folder of a newer format is refused by every command, untouched', async () => {
  const server = await running();
  await server.stop();
  writeFileSync(join(server.data, 'anchorage.json'), '{"format": 3}');
  const digest = digestOfFolder(server.data);
  for (const args of [
    ['serve'],
    ['user', 'add', 'new'],
    ['reindex'],
    ['move'],
    ['backup', '-o', newFolder()],
    ['restore', server.data, '--data', newFolder()],
  ])
    expect(await run(server.places, ...args)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('has format 3'),
    });
  expect(digestOfFolder(server.data)).toBe(digest);
});

test('places that do not belong together are refused, since they would look like an empty installation', async () => {
  const [{ places }, other, backup] = [
    await running({ places: await sharedPlaces() }),
    await running({ places: await sharedPlaces() }),
    newFolder(),
  ];
  await run(places, 'backup', '-o', backup);
  const copy = await sharedPlaces();
  await run(copy, 'restore', backup);
  const lost = { data: backup };
  rmSync(join(backup, 'catalog.sqlite'));
  for (const [wrong, said] of [
    [{ ...places, database: (await sharedPlaces()).database }, 'The catalog is not that of'],
    [{ ...places, data: copy.data }, 'The catalog is not that of'],
    [{ ...places, s3: other.places.s3 }, 'is not the bucket of'],
    [{ ...places, s3: (await sharedPlaces()).s3 }, 'no such bucket'],
    [lost, 'has lost its catalog.sqlite'],
  ])
    for (const args of [['serve'], ['backup', '-o', newFolder()]])
      expect((await run(wrong, ...args)).stderr).toContain(said);
});

test('what an interrupted restore left is no installation, and can be restored into again', async () => {
  const [server, backup, places] = [
    await filled(await embeddedPlaces()),
    newFolder(),
    await embeddedPlaces(),
  ];
  await run(server.places, 'backup', '-o', backup);
  const child = spawn(process.execPath, [LAUNCHER, 'restore', backup, '--data', places.data]);
  await vi.waitUntil(() => existsSync(join(places.data, 'repositories')), { interval: 1, timeout: 60_000 });
  child.kill('SIGKILL');
  await once(child, 'exit');
  expect((await run(places, 'serve')).stderr).toContain('an interrupted backup or restore');
  await eventually(async () => expect((await run(places, 'restore', backup)).code).toBe(0));
  await server.expectSameAt(places);
});

test('an object that a backup finds damaged is mended by the push that it advises', async () => {
  const { places, data, repository } = await running();
  const work = await repository('ann/parts', { ...TRACKED, 'part.stp': PART });
  writeFileSync(globSync(join(data, 'blobs/*/*'))[0], PART.replace('PART', 'TRAP'));
  await work.change({ 'part.stp': null });
  expect((await run(places, 'backup', '-o', newFolder())).code).toBe(1);
  await work.git('remote', 'add', 'origin', work.to);
  await work.git('lfs', 'push', '--all', 'origin');
  expect((await run(places, 'backup', '-o', newFolder())).code).toBe(0);
});
