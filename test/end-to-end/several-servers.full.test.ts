import { expect, test } from 'vitest';
import { addUser } from '../../server/features/accounts/add-user.ts';
import { AS1 } from '../support/exports.ts';
import { folderWith, PART, TRACKED, using } from '../support/folder.ts';
import { clientOf, eventually } from '../support/hosting.ts';
import { sharedPlaces } from '../support/places.ts';
import { request } from '../support/programs.ts';
import { serving } from '../support/serving.ts';
import { staticServer } from '../support/static-server.ts';

const web = await staticServer();
const places = await sharedPlaces();
const start = () => serving(places, { flags: ['--allow-host', web.host] });
const servers = await Promise.all([start(), start()]);
const users = { ann: await addUser(places, 'ann'), bob: await addUser(places, 'bob') };
const [one, two] = servers.map(({ url }) => clientOf(url, users));
const { ann, bob } = users;

test('of two that start at once, one makes the admin', () => {
  expect(servers.filter(({ admin }) => admin)).toHaveLength(1);
});

test('a server with the database but another folder is refused', async () => {
  await expect(serving({ ...places, data: folderWith().path })).rejects.toThrow('must share that folder');
});

test('what is done on one is at once visible on the other', async () => {
  const { change } = await one.repository('ann/both', { ...TRACKED, 'part.stp': PART, 'as1.stp': AS1 });
  const type = async (account) =>
    (await two.api(account, 'resolve?uri=/ann/both/at/main/part.stp%23part')).body.type;
  for (const name of ['FIRST', 'SECOND', 'THIRD']) {
    await change({ 'part.stp': PART.replace('PART', name), [`${name}.stp`]: using('part.stp') });
    expect(await type(ann)).toBe(name);
  }
  expect((await two.api(ann, 'backlinks?uri=/ann/both/at/main/part.stp')).body.backlinks).toHaveLength(3);
  await one.api(ann, 'PUT repos/ann/both/collaborators/bob', { access: 'read' });
  expect(await type(bob)).toBe('THIRD');
  await one.api(ann, 'DELETE repos/ann/both/collaborators/bob');
  expect(await type(bob)).toBeUndefined();

  const { mesh } = (await one.api(ann, 'scene?uri=/ann/both/at/main/as1.stp')).body.nodes.find(
    (node) => node.mesh,
  );
  expect((await two.api(ann, `meshes/${mesh}`)).status).toBe(200);
  const files = [{ path: 'new.txt', upload: (await one.upload(ann, 'new.txt', 'text')).id }];
  expect((await two.api(ann, 'repos/ann/both/commits', { message: 'Add', files })).status).toBe(201);
});

test('a scheduled audit runs once', async () => {
  const names = ['a', 'b', 'c', 'd', 'e', 'f'];
  for (const name of names) {
    web.files[`/${name}.stp`] = PART;
    await one.repository(`ann/${name}`, { 'user.stp': using(`${web.url}/${name}.stp`) });
  }
  const due = new Date(Date.now() + 5000);
  const schedule = `${due.getUTCSeconds()} ${due.getUTCMinutes()} ${due.getUTCHours()} * * *`;
  for (const name of names) await one.api(ann, `PUT repos/ann/${name}/audit-schedule`, { schedule });
  const audits = async (name) => (await two.api(ann, `repos/ann/${name}/audits`)).body.audits;
  for (const name of names)
    await eventually(async () => expect((await audits(name)).at(-1)?.status).toBe('done'));
  for (const name of names) {
    expect(await audits(name)).toMatchObject([{ cause: 'schedule', ok: true }]);
    expect(web.requests.filter(({ path }) => path === `/${name}.stp`)).toHaveLength(1);
  }
});

test("a job survives its worker's death", async () => {
  // The first alone is up when the audit begins, so it is the worker.
  await servers[1].signal('SIGTERM');
  const asked = new Promise((resolve) => {
    web.files['/slow.stp'] = resolve;
  });
  await one.repository('ann/slow', { 'user.stp': using(`${web.url}/slow.stp`) });
  const { id } = (await one.api(ann, 'POST repos/ann/slow/audits')).body;
  await asked;
  const heir = await start();
  const audit = async () => (await request(heir.url, ann, `/api/v1/repos/ann/slow/audits/${id}`)).body;
  await servers[0].killAll();
  web.files['/slow.stp'] = PART;
  expect((await audit()).status).toBe('running');
  await eventually(async () => expect(await audit()).toMatchObject({ status: 'done', ok: true }));
});
