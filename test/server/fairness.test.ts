import { afterEach, expect, test, vi } from 'vitest';
import { FairQueue } from '../../model/fair-queue.ts';
import { CatFile } from '../../storage/git/cat-file.ts';
import { PART, using } from '../support/folder.ts';
import { eventually, hosting, PUBLIC } from '../support/hosting.ts';
import { fileWith } from '../support/p21-text.ts';
import { schema } from '../support/schemas.ts';
import { staticServer } from '../support/static-server.ts';

afterEach(() => vi.restoreAllMocks());

const web = await staticServer({ '/prompt': '' });
const limits = {
  modelWorkers: 2,
  modelQueue: 2,
  auditWorkers: 2,
  webhookSends: 2,
  webhookSendsTotal: 3,
  commitPaths: 30,
};
const patience = { webhookMs: 600_000, remoteIdleMs: 600_000, remoteDeadlineMs: 600_000 };
const { repository, api, ann, bob } = await hosting({
  allowHosts: [web.host],
  limits: { ...limits, ...patience },
});
const asked = (path) => web.requests.filter((request) => request.path === path).length;

/** Leaves the requests for a path unanswered until the function that it gives is called. */
function withhold(path) {
  const { promise, resolve } = Promise.withResolvers();
  web.files[path] = (_, response) => promise.then(() => response.end(PART));
  return resolve;
}

const slow = await repository('bob/slow', { 'slow.stp': using(`${web.url}/slow.stp`) }, ...PUBLIC);
const own = await repository('ann/own', {
  's.exp': schema('ENTITY a; END_ENTITY;'),
  'a.stp': fileWith('#1=A();'),
});
await api(ann, 'PUT repos/ann/own/enforcement', { enforces: 'structure' });

/** Sends six requests that cannot end. Gives a function that lets them, and gives their statuses. */
async function flood(account) {
  const [release, statuses] = [withhold('/slow.stp'), []];
  const requests = Array.from({ length: 6 }, async () =>
    statuses.push((await api(account, `flatten?uri=${slow.at('slow.stp')}`)).status),
  );
  await eventually(() => expect(statuses).toHaveLength(3));
  return async () => {
    release();
    await Promise.all(requests);
    return statuses;
  };
}

test("a visitor's flood fills only their own share, and another user's request, push and audit go through", async () => {
  const end = await flood(undefined);
  expect((await api(ann, `flatten?uri=${own.at('a.stp')}`)).status).toBe(200);
  expect(await own.change({ 'a.stp': fileWith('#2=A();') })).toEqual({ code: 0, said: [] });
  expect((await api(ann, 'POST repos/ann/own/audits?wait=1')).body).toMatchObject({
    ok: true,
    conformance: 'checked',
    diagnostics: [],
  });
  expect(await end()).toEqual([503, 503, 503, 200, 200, 200]);
});

test('a push and an audit wait for their turn even when their own user has no room left', async () => {
  const end = await flood(ann);
  const turns = vi.spyOn(FairQueue.prototype, 'run');
  const outcomes = Promise.all([
    own.change({ 'a.stp': fileWith('#3=A();') }),
    api(ann, 'POST repos/ann/own/audits?wait=1'),
  ]);
  // Only the work on models is given a whole context as its requester.
  await eventually(() =>
    expect(turns.mock.calls.filter(([{ modelWorkers }]) => modelWorkers)).toHaveLength(2),
  );
  await end();
  expect(await outcomes).toMatchObject([{ code: 0, said: [] }, { body: { ok: true, diagnostics: [] } }]);
});

test("one user's audits, however many are stuck, leave a place for another's", async () => {
  const release = withhold('/stuck.stp');
  for (const name of ['one', 'two']) {
    await repository(`bob/${name}`, { 'a.stp': using(`${web.url}/stuck.stp`) });
    await api(bob, `POST repos/bob/${name}/audits`);
  }
  await eventually(() => expect(asked('/stuck.stp')).toBe(1));
  expect((await api(ann, 'POST repos/ann/own/audits?wait=1')).body.ok).toBe(true);
  expect((await api(bob, 'repos/bob/two/audits')).body.audits).toMatchObject([{ status: 'queued' }]);
  release();
  await eventually(async () => expect((await api(bob, 'repos/bob/two/audits')).body.audits[0].ok).toBe(true));
});

test("silent receivers hold up only their own user's webhooks", async () => {
  const release = withhold('/silent');
  for (let hook = 0; hook < 5; hook++)
    await api(bob, 'repos/bob/slow/webhooks', { url: `${web.url}/silent` });
  await api(ann, 'repos/ann/own/webhooks', { url: `${web.url}/prompt` });
  await slow.change({ 'a.txt': '' });
  await own.change({ 'a.txt': '' });
  await eventually(() => expect([asked('/prompt'), asked('/silent')]).toEqual([1, 2]));
  release();
  await eventually(() => expect(asked('/silent')).toBe(5));
});

test('a commit with too many paths is refused, as a branch, a tag or a proposal', async () => {
  const files = (folders) =>
    Object.fromEntries(folders.flatMap((folder) => [...'abcd'].map((name) => [`${folder}/${name}`, ''])));
  const { git, write, to } = await repository('ann/paths', files([...'uvwxyz']));
  write({ 'one-too-many': '' });
  await git('add', '.');
  await git('commit', '-m', 'Add');
  const targets = [
    [to, 'main'],
    [to, 'HEAD:refs/tags/v1'],
    [to.replace(/\.git$/, '/proposals.git'), 'HEAD:refs/heads/more'],
  ];
  for (const target of targets)
    expect((await git('push', ...target)).stderr).toMatch(/more than 30 files and folders.*commitPaths/);
});

test('backlinks ask git nothing about the repositories that they have been found in before', async () => {
  const { at } = await repository('ann/part', { 'part.stp': PART }, ...PUBLIC);
  await repository('bob/user', { 'a.stp': using(at('part.stp')) });
  const questions = async (count) => {
    await api(bob, `backlinks?uri=${at('part.stp')}`);
    const ask = vi.spyOn(CatFile.prototype, 'ask').mockClear();
    expect((await api(bob, `backlinks?uri=${at('part.stp')}`)).body.backlinks).toHaveLength(count);
    return ask.mock.calls.length;
  };
  const forOne = await questions(1);
  for (const name of ['second', 'third']) await api(bob, 'repos/bob/user/forks', { name });
  expect(await questions(3)).toBe(forOne);
});
