/** Commits that no ref reaches: kept for links, withheld when a repository goes public, and purged on request. */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { using as closing, openInstallation } from '../../../storage/installation/open.ts';
import { backUp, restore } from '../../../storage/installation/transfer.ts';
import { pointerText } from '../../../storage/lfs/pointer.ts';
import { AS1 } from '../../support/exports.ts';
import { folderWith, model, PART, using } from '../../support/folder.ts';
import { ALLOW_BROKEN, eventually, hosting, PUBLIC } from '../../support/hosting.ts';
import { embeddedPlaces, rowsOf } from '../../support/places.ts';
import { git, request } from '../../support/programs.ts';

const server = await hosting({ limits: { repackMs: 200, looseObjects: 20, packs: 3 } });
const { url, api, ann, bob, data, places, repository, commit } = server;
const headOf = async (work) => (await work.git('rev-parse', 'HEAD')).stdout.trim();
const statusOf = async (account, path, at = url) => (await request(at, account, path)).status;
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
const folderOf = async (name) =>
  join(
    data,
    'repositories',
    `${(await rowsOf(places, 'repositories')).find((row) => row.name === name).id}.git`,
  );

async function uploadLarge(name, text) {
  const pointer = { oid: createHash('sha256').update(text).digest('hex'), size: text.length };
  const address = `/${name}.git/info/lfs/objects/${pointer.oid}`;
  const headers = { authorization: `Bearer ${ann.token}` };
  await fetch(`${url}${address}?size=${text.length}`, { method: 'PUT', headers, body: text });
  return { ...pointer, address, text: pointerText(pointer) };
}

/** A repository whose second commit has been audited, and then taken back by a force push. */
async function withTakenBack(name, files, ...flags) {
  const work = await repository(name, { 'part.stp': PART }, ...flags);
  const large = await uploadLarge(name, `CLASSIFIED drawing of ${name}`);
  const broken = model({ references: '#1=<CLASSIFIED.stp#part>;' });
  await work.change({ ...files, 'drawing.bin': large.text, 'classified.stp': broken }, ...ALLOW_BROKEN);
  const [base, secret] = [(await work.git('rev-parse', 'HEAD~')).stdout.trim(), await headOf(work)];
  const blob = (await work.git('rev-parse', 'HEAD:classified.stp')).stdout.trim();
  await api(ann, `POST repos/${name}/audits?wait=1`);
  const takeBack = async () => {
    await work.git('reset', '--hard', base);
    await work.git('push', '--force', work.to, 'HEAD');
    await api(ann, `POST repos/${name}/audits?wait=1`);
  };
  return { ...work, base, secret, blob, large, takeBack, file: `/${name}/at/${secret}/classified.stp` };
}

async function canFetch(account, name, id) {
  const { path } = folderWith();
  await git(path, 'init');
  // Git offers no password to a repository that does not ask for one.
  const header = `http.extraHeader=Authorization: Bearer ${account.token}`;
  return (await git(path, '-c', header, 'fetch', `${url}/${name}.git`, id)).code === 0;
}

/** All that the API tells an account about a repository's past. */
async function pastOf(account, name) {
  const routes = ['audits', 'overrides', 'proposals', 'proposals/1'];
  return JSON.stringify(await Promise.all(routes.map((route) => api(account, `repos/${name}/${route}`))));
}

test('a repository that is changed only from the web is repacked, and no old commit is pruned', async () => {
  const work = await withTakenBack('ann/kept', {});
  await work.takeBack();
  const folder = await folderOf('kept');
  const loose = () => filesIn(join(folder, 'objects')).filter((path) => /\/[0-9a-f]{38}$/.test(path));
  // Git's garbage collection spares an unreachable object for two weeks.
  for (const path of loose()) utimesSync(path, 1e9, 1e9);
  const files = Object.fromEntries(Array.from({ length: 25 }, (_, at) => [`${at}.txt`, `${at}`]));
  await commit(ann, 'ann/kept', files, { base: work.base });
  await eventually(() => expect(loose()).toEqual([]));
  for (const path of filesIn(join(folder, 'objects/pack'))) utimesSync(path, 1e9, 1e9);
  // As an operator might.
  expect((await git(folder, 'gc')).code).toBe(0);
  expect([await statusOf(ann, work.file), await canFetch(ann, 'ann/kept', work.secret)]).toEqual([200, true]);
});

test('a refused commit and the preview of a merge leave no objects behind', async () => {
  const work = await repository('ann/tidy', { 'part.stp': PART });
  const base = await headOf(work);
  expect((await commit(ann, 'ann/tidy', { 'cut.stp': 'ISO-10303-21;' }, { base })).status).toBe(422);
  await commit(ann, 'ann/tidy', { 'b.txt': 'b' }, { base, propose: true });
  expect((await api(ann, 'repos/ann/tidy/proposals/1/check')).status).toBe(200);
  expect((await api(ann, 'repos/ann/tidy/purge')).body).toMatchObject({
    isEmpty: true,
    keptBy: [{ ref: 'refs/proposals/1', commits: 1 }],
  });
});

test.each(['settings', 'push'])(
  'what no ref reaches stays with collaborators when %s make it public',
  async (way) => {
    const name = `ann/published-by-${way}`;
    const work = await withTakenBack(name, {});
    await commit(ann, name, { 'more.txt': 'a' }, { base: work.secret, propose: true, message: 'CLASSIFIED' });
    await api(ann, `POST repos/${name}/proposals/1/close`, {});
    await work.takeBack();
    expect(await statusOf(ann, work.file)).toBe(200);
    if (way === 'push') await work.change({ 'b.txt': 'b' }, ...PUBLIC);
    else await api(ann, `PATCH repos/${name}`, { public: true });

    const abilities = async (account) => [
      await statusOf(account, work.file),
      await statusOf(account, work.file.replace(work.secret, work.secret.slice(0, 8))),
      await statusOf(account, `/api/v1/repos/${name}/commits/${work.secret}`),
      await statusOf(account, `/api/v1/repos/${name}/tree?rev=${work.secret}`),
      await statusOf(account, work.large.address),
      await canFetch(account, name, work.secret),
      await canFetch(account, name, work.blob),
      new RegExp(`CLASSIFIED|${work.secret}`).test(await pastOf(account, name)),
    ];
    expect(await statusOf(undefined, `/${name}/at/${work.base}/part.stp`)).toBe(200);
    expect(await abilities(bob)).toEqual([404, 404, 404, 404, 404, false, false, false]);
    expect((await request(url, ann, work.file)).headers.get('cache-control')).toMatch(/^private/);

    // Neither a proposal that points to the large file nor a fork leads to it.
    const pointing = (
      await commit(bob, name, { 'mine.bin': work.large.text }, { base: work.base, propose: true })
    ).body;
    expect((await request(url, bob, `/${name}/at/${pointing.commit}/mine.bin`)).body).not.toContain(
      'CLASSIFIED',
    );
    await api(bob, `repos/${name}/forks`, {});
    expect(await statusOf(bob, work.large.address.replace('ann', 'bob'))).toBe(404);

    await api(ann, `PUT repos/${name}/collaborators/bob`, { access: 'read' });
    expect(await abilities(bob)).toEqual([200, 200, 200, 200, 200, true, true, true]);

    // Pushed again, it is published on purpose.
    await uploadLarge(name, `CLASSIFIED drawing of ${name}`);
    await work.git('push', ...ALLOW_BROKEN, work.to, `${work.secret}:refs/heads/again`);
    expect([await statusOf(undefined, work.file), await statusOf(undefined, work.large.address)]).toEqual([
      200, 200,
    ]);
  },
);

test('a backup keeps withheld commits, and keeps them withheld', async () => {
  const work = await withTakenBack('ann/saved', {});
  await work.takeBack();
  await api(ann, 'PATCH repos/ann/saved', { public: true });
  const [backup, restored] = [folderWith().path, await embeddedPlaces()];
  await backUp(places, backup);
  await restore(backup, restored);
  const copy = await hosting({ places: restored, users: server.users });
  for (const path of [work.file, work.large.address])
    expect([await statusOf(ann, path, copy.url), await statusOf(bob, path, copy.url)]).toEqual([200, 404]);
});

test('a purge lists the links that it will break, and then leaves no trace on any server', async () => {
  const other = await hosting({ places, users: server.users });
  const big = model({ anchors: '<part>=#1;', data: `#1=PRODUCT('UNSPEAKABLE','${'x'.repeat(2 ** 20)}');` });
  const assembly = String(AS1).replaceAll("CARTESIAN_POINT(''", "CARTESIAN_POINT('UNSPEAKABLE'");
  const work = await withTakenBack('ann/purged', { 'big.stp': big, 'assembly.stp': assembly }, ...PUBLIC);
  const pinned = `${url}/ann/purged/at/${work.secret}/big.stp`;
  await repository('bob/pins', { 'uses.stp': using(pinned) }, ...PUBLIC);
  await repository('bob/pins-in-private', {
    'uses.stp': using(pinned.replace(work.secret, work.secret.slice(0, 9))),
  });
  await repository(
    'bob/pins-another',
    { 'uses.stp': using(`${url}/ann/purged/at/${work.base}/part.stp`) },
    ...PUBLIC,
  );
  const scene = (await api(ann, `scene?uri=/ann/purged/at/${work.secret}/assembly.stp`)).body;
  await commit(
    bob,
    'ann/purged',
    { 'more.txt': 'a' },
    { base: work.secret, propose: true, message: 'UNSPEAKABLE' },
  );
  await api(bob, 'repos/ann/purged/proposals/1/comments', { text: 'UNSPEAKABLE' });
  await work.takeBack();

  const planOf = async () => (await api(ann, 'repos/ann/purged/purge')).body;
  const whileProposed = await planOf();
  expect(whileProposed).toMatchObject({ isEmpty: true, keptBy: [{ ref: 'refs/proposals/1', commits: 2 }] });
  await api(ann, 'POST repos/ann/purged/proposals/1/close', {});
  expect((await api(ann, 'repos/ann/purged/purge', { plan: whileProposed.plan })).status).toBe(409);
  const plan = await planOf();
  expect(plan).toMatchObject({
    commits: expect.arrayContaining([work.secret]),
    paths: expect.arrayContaining(['assembly.stp', 'big.stp', 'classified.stp', 'drawing.bin']),
    largeFiles: [work.large.oid],
    proposals: [1],
    links: [{ uri: `${url}/bob/pins/at/main/uses.stp`, target: `${pinned}#part` }],
    hiddenLinks: 1,
    keptBy: [],
  });

  const resolve = `/api/v1/resolve?uri=/ann/purged/at/${work.secret}/big.stp%23part`;
  const served = () =>
    Promise.all(
      [url, other.url].flatMap((at) =>
        [work.file, work.large.address, resolve].map((path) => statusOf(ann, path, at)),
      ),
    );
  const traces = async () => {
    const tables = ['proposals', 'comments', 'search_terms', 'links', 'audits', 'overrides', 'indexed_files'];
    const rows = JSON.stringify(await Promise.all(tables.map((table) => rowsOf(places, table))));
    const cached = filesIn(join(data, 'cache')).filter((path) => readFileSync(path).includes('UNSPEAKABLE'));
    return { inCatalog: rows.includes('UNSPEAKABLE'), cached: cached.length > 1 || cached.length };
  };
  expect([await served(), await traces()]).toEqual([Array(6).fill(200), { inCatalog: true, cached: true }]);

  expect((await api(ann, 'repos/ann/purged/purge', { plan: plan.plan })).body).toEqual(plan);
  expect([await served(), await traces()]).toEqual([Array(6).fill(404), { inCatalog: false, cached: 0 }]);
  expect((await api(ann, `meshes/${scene.nodes.find(({ mesh }) => mesh).mesh}`)).status).toBe(404);
  expect(await pastOf(ann, 'ann/purged')).not.toMatch(new RegExp(`CLASSIFIED|${work.secret}`));
  expect((await git(await folderOf('purged'), 'cat-file', '-e', work.blob)).code).not.toBe(0);
  expect((await planOf()).isEmpty).toBe(true);

  expect((await work.change({ 'b.txt': 'b' })).code).toBe(0);
  expect((await api(ann, 'POST repos/ann/purged/audits?wait=1')).body.ok).toBe(true);
  expect(
    (await commit(bob, 'ann/purged', { 'c.txt': 'c' }, { base: work.base, propose: true })).body.proposal,
  ).toBe(2);
});

test("a purge deletes a large file's bytes only with their last repository", async () => {
  const [text, names] = ['shared by two', ['ann/one', 'ann/two']];
  const uploads = [];
  for (const name of names) {
    await repository(name, { 'a.txt': 'a' });
    uploads.push(await uploadLarge(name, text));
  }
  const purge = async (name) =>
    api(ann, `repos/${name}/purge`, { plan: (await api(ann, `repos/${name}/purge`)).body.plan });
  const isStored = () =>
    closing(openInstallation(places), async ({ blobs }) => !!(await blobs.get(`lfs/${uploads[0].oid}`)));
  await purge(names[0]);
  expect([await statusOf(ann, uploads[0].address), await statusOf(ann, uploads[1].address)]).toEqual([
    404, 200,
  ]);
  await purge(names[1]);
  expect(await isStored()).toBe(false);
});

test('pushes that revive an old commit while it is purged never leave a branch without its objects', async () => {
  const work = await repository('ann/raced', { 'part.stp': PART });
  for (let round = 0; round < 4; round++) {
    await work.change({ 'a.txt': `${round}` });
    await work.git('push', '--force', work.to, 'HEAD~:refs/heads/main');
    const { plan } = (await api(ann, 'repos/ann/raced/purge')).body;
    const purging = new Promise((resolve) => setTimeout(resolve, round * 15));
    await Promise.all([
      work.git('push', work.to, 'HEAD'),
      purging.then(() => api(ann, 'repos/ann/raced/purge', { plan })),
    ]);
    expect(await git(await folderOf('raced'), 'fsck', '--no-dangling')).toMatchObject({ code: 0 });
  }
});
