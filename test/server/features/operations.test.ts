import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { split } from '../../../model/index.ts';
import { addUser } from '../../../server/features/accounts/add-user.ts';
import { startServer } from '../../../server/start.ts';
import { AS1, contentsOf, resolver, WITH_OTHER_BOLT } from '../../support/exports.ts';
import { folderWith, model } from '../../support/folder.ts';
import { newPlaces } from '../../support/places.ts';
import { git, LAUNCHER, push, remote, request } from '../../support/programs.ts';

const places = await newPlaces();
const limits = { meshesAhead: 0, searchedParts: 0 };
const server = await startServer({ ...places, port: 0, host: '127.0.0.1', limits });
afterAll(() => server.close());
const { url } = server;
const [ann, eve] = [await addUser(places, 'ann'), await addUser(places, 'eve')];

const exports = folderWith({ 'old.stp': AS1, 'new.stp': WITH_OTHER_BOLT });
const work = folderWith({ '.gitattributes': '*.stp -text diff=anchorage\n' });
const commits = [];
for (const name of ['old.stp', 'new.stp']) {
  await split(resolver(), exports.uri(name), { output: join(work.path, 'as1') });
  await push(work.path, remote(url, ann, 'ann/cad'));
  commits.push((await git(work.path, 'rev-parse', 'HEAD')).stdout.trim());
}
const [OLD, NEW] = commits.map((commit) => `/ann/cad/at/${commit}/as1`);
const door = folderWith({
  'door.stp': model({ references: `#1=<${url}${OLD}#bolt>;`, data: '#2=USES(#1);' }),
});
await push(door.path, remote(url, eve, 'eve/door'), '-o', 'public');

test('flatten is a download with the original instances', async () => {
  const { status, headers, body } = await request(url, ann, `/api/v1/flatten?uri=${OLD}/ISO-10303.p21`);
  expect([status, headers.get('content-disposition')]).toEqual([200, 'attachment; filename=as1.stp']);
  expect(await contentsOf(body)).toEqual(await contentsOf(AS1));
});

test('archive is a ZIP that resolves', async () => {
  const response = await fetch(`${url}/api/v1/archive?uri=${OLD}`, {
    headers: { authorization: `Bearer ${ann.token}` },
  });
  const { uri } = folderWith({ 'kit.zip': Buffer.from(await response.arrayBuffer()) });
  expect(await resolver().resolve(uri('kit.zip#bolt'))).toMatchObject({ uri: uri('kit.zip!/bolt.stp') });
});

test('diff compares two commits', async () => {
  expect((await request(url, ann, `/api/v1/diff?a=${OLD}&b=${NEW}`)).body).toMatchObject({
    same: false,
    other: false,
    products: { changed: [{ name: 'bolt' }], moved: [] },
    anchors: { retargeted: [], changed: [] },
  });
});

test('none of them reaches what the caller may not read', async () => {
  for (const route of [`flatten?uri=${OLD}`, `archive?uri=${OLD}`, `diff?a=${OLD}&b=${NEW}`])
    expect((await request(url, eve, `/api/v1/${route}`)).status).toBe(404);
  const door = '/api/v1/flatten?uri=/eve/door/at/main/door.stp';
  expect(await request(url, eve, door)).toMatchObject({
    status: 422,
    body: { code: 'incomplete', diagnostics: [{ code: 'no-file' }] },
  });
  expect((await request(url, eve, `${door}&partial=1`)).body).toContain('DATA;\n#1=USES($);\nENDSEC;');
});

test('work that takes too long is stopped, and the server goes on', async () => {
  const hasty = await startServer({ ...places, port: 0, host: '127.0.0.1', limits: { modelMs: 1 } });
  expect((await request(hasty.url, ann, `/api/v1/flatten?uri=${OLD}`)).body.detail).toContain('modelMs');
  expect((await request(hasty.url, ann, '/healthz')).status).toBe(200);
  await hasty.close();
});

test('git shows a change by meaning through the diff driver', async () => {
  const driver = ['-c', `diff.anchorage.command="${process.execPath}" "${LAUNCHER}" git-diff`];
  expect(await git(work.path, ...driver, 'diff', ...commits)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^diff as1\/bolt.stp\nchanged +product bolt\n/),
  });
  expect(
    (await git(work.path, ...driver, 'show', '--ext-diff', commits[0], '--', 'as1/nut.stp')).stdout,
  ).toContain('The file is new.');
});
