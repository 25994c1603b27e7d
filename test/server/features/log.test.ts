/** The log of who moved which ref, and who changed rights, releases or settings. */
import { expect, test, vi } from 'vitest';
import { MoveLog } from '../../../server/commits/move-log.ts';
import { recordActivity } from '../../../storage/catalog/activity.ts';
import { openInstallation, using } from '../../../storage/installation/open.ts';
import { workpiece } from '../../support/folder.ts';
import { hosting } from '../../support/hosting.ts';
import { rowsOf } from '../../support/places.ts';
import { remote } from '../../support/programs.ts';
import { staticServer } from '../../support/static-server.ts';

const hooks = await staticServer();
const { api, commit, repository, url, places, ann, bob } = await hosting({ allowHosts: [hooks.host] });

const logOf = async (name, query = '') => (await api(ann, `repos/${name}/log?${query}`)).body.entries;
const told = ({ actor, what, before, after, forced }) => [
  actor,
  what,
  before,
  after,
  ...(forced ? ['forced'] : []),
];
const story = async (name, query?) => (await logOf(name, query)).map(told).reverse();
const headOf = async (work) => (await work.git('rev-parse', 'HEAD')).stdout.trim();
const idOf = async (name) => (await rowsOf(places, 'repositories')).find((row) => row.name === name).id;

test('every move of a ref is told with who made it, and a refused push is not', async () => {
  const work = await repository('ann/refs', { 'a.txt': 'a' });
  const first = await headOf(work);
  await api(ann, 'PUT repos/ann/refs/collaborators/bob', { access: 'write' });
  const second = (await commit(bob, 'ann/refs', { 'b.txt': 'b' })).body.commit;
  const asBob = (...refs) => work.git('push', remote(url, bob, 'ann/refs'), ...refs);
  await asBob('+HEAD:main');
  await asBob('HEAD:refs/tags/v1', 'HEAD:refs/notes/x');
  await asBob(':refs/tags/v1');
  expect((await work.change({ 'cut.stp': 'ISO-10303-21;' })).code).toBe(1);
  expect(await story('ann/refs', 'kind=ref')).toEqual([
    ['ann', 'refs/heads/main', null, first],
    ['bob', 'refs/heads/main', first, second],
    ['bob', 'refs/heads/main', second, first, 'forced'],
    ['bob', 'refs/tags/v1', null, first],
    ['bob', 'refs/notes/x', null, first],
    ['bob', 'refs/tags/v1', first, null],
  ]);
  expect((await api(bob, 'repos/ann/refs/log')).status).toBe(403);
});

test('a move that the gate accepts and git refuses is not told', async () => {
  const work = await repository('ann/clash', { 'a.txt': 'a' });
  const { stderr } = await work.git('push', work.to, 'HEAD:refs/heads/main/below', 'HEAD:refs/heads/side');
  expect(stderr).toContain('cannot lock ref');
  expect((await story('ann/clash')).map(([, what]) => what)).toEqual(['refs/heads/main', 'refs/heads/side']);
});

test('the entries that a dead server left are settled by what git has, and keep their place', async () => {
  const work = await repository('ann/killed', { 'a.txt': 'a' });
  const first = await headOf(work);
  await work.change({ 'a.txt': 'b' });
  const second = await headOf(work);
  const subject_id = await idOf('killed');
  await using(openInstallation(places), async ({ catalog }) => {
    // One server died after git had moved its ref, and one before.
    const awaits = JSON.stringify({ ref: 'refs/heads/main', target: second });
    await catalog
      .updateTable('activity')
      .set({ awaits })
      .where((row) => row.and({ subject_id, number: 2 }))
      .execute();
    const never = { kind: 'ref', what: 'refs/tags/v1', before: null, after: second };
    await recordActivity(catalog, subject_id, { name: 'bob' }, never, { ref: never.what, target: second });
  });
  await api(ann, 'PATCH repos/ann/killed', { public: true });
  // This push makes git look as if the first move had failed, and the second had been made.
  await work.git('push', work.to, '+HEAD~:main', 'HEAD:refs/tags/v1');
  expect(await story('ann/killed')).toEqual([
    ['ann', 'refs/heads/main', null, first],
    ['ann', 'refs/heads/main', first, second],
    ['ann', 'visibility', 'private', 'public'],
    ['ann', 'refs/heads/main', second, first, 'forced'],
    ['ann', 'refs/tags/v1', null, second],
  ]);
});

test('a move is in the catalog before git makes it, and is shown to a reader who comes first', async () => {
  const work = await repository('ann/early', { 'a.txt': 'a' });
  const { expect: note } = MoveLog.prototype;
  let seen;
  const noting = vi.spyOn(MoveLog.prototype, 'expect').mockImplementation(async function (...given) {
    await note.apply(this, given);
    const waiting = (await rowsOf(places, 'activity')).filter(({ awaits }) => awaits);
    seen = { waiting, head: (await work.git('ls-remote', work.to, 'main')).stdout, log: logOf('ann/early') };
  });
  const made = (await commit(ann, 'ann/early', { 'b.txt': 'b' }).finally(() => noting.mockRestore())).body
    .commit;
  expect(seen.head).toContain(await headOf(work));
  expect(seen.waiting.map(({ awaits }) => JSON.parse(awaits).target)).toEqual([made]);
  expect((await seen.log)[0].after).toBe(made);
});

test('changes of rights and settings are told, without what changes nothing and without secrets', async () => {
  const work = await repository('ann/settings', { 'a.txt': 'a' });
  await work.git('push', work.to, 'HEAD:side');
  const ask = (method, path, body?) => api(ann, `${method} repos/ann/settings${path}`, body);
  for (const access of ['read', 'read', 'write']) await ask('PUT', '/collaborators/bob', { access });
  await ask('DELETE', '/collaborators/bob');
  await ask('PATCH', '', { public: true, defaultBranch: 'side' });
  await work.change({ 'a.txt': 'b' }, '-o', 'private');
  await ask('PUT', '/enforcement', { enforces: 'rules' });
  await ask('PUT', '/audit-schedule', { schedule: 'off' });
  const hook = { url: `${hooks.url}/SECRET?key=SECRET`, secret: 'SECRET'.repeat(3), events: ['audit'] };
  await ask('DELETE', `/webhooks/${(await ask('POST', '/webhooks', hook)).body.id}`);
  expect((await story('ann/settings')).filter(([, what]) => !what.startsWith('refs/'))).toEqual([
    ['ann', 'collaborator bob', null, 'read'],
    ['ann', 'collaborator bob', 'read', 'write'],
    ['ann', 'collaborator bob', 'write', null],
    ['ann', 'default branch', 'main', 'side'],
    ['ann', 'visibility', 'private', 'public'],
    ['ann', 'visibility', 'public', 'private'],
    ['ann', 'enforcement', 'nothing', 'rules'],
    ['ann', 'audit schedule', null, 'off'],
    ['ann', `webhook to ${new URL(hooks.url).origin}`, null, 'audit'],
    ['ann', `webhook to ${new URL(hooks.url).origin}`, 'audit', null],
  ]);
});

test('releases are told, and a purge leaves who and when but no commit and no path', async () => {
  const work = await repository('ann/released', { 'a.stp': workpiece({ status: 'draft' }) });
  await work.change({ 'a.stp': workpiece() });
  await work.change({ 'a.stp': workpiece({ stage: 'design' }) });
  const kept = await headOf(work);
  await work.change({ 'a.stp': null, 'merger.stp': workpiece() });
  expect(await story('ann/released', 'kind=release')).toEqual([
    ['ann', 'a.stp on main', null, 'released'],
    ['ann', 'a.stp on main', 'released', 'altered'],
    ['ann', 'a.stp on main', 'released', null],
    ['ann', 'merger.stp on main', null, 'released'],
  ]);

  await work.git('push', work.to, '+HEAD~:main');
  const { plan } = (await api(ann, 'repos/ann/released/purge')).body;
  await api(ann, 'repos/ann/released/purge', { plan });
  const after = await story('ann/released');
  expect(after).toContainEqual(['ann', 'refs/heads/main', '(purged)', kept, 'forced']);
  expect(after.at(-1)).toEqual(['ann', 'purge', 'commits: 1, large files: 0', null]);
  expect(JSON.stringify(await logOf('ann/released'))).not.toMatch(new RegExp(`merger|${await headOf(work)}`));
});

test('pages keep the order of entries that share a millisecond, and new entries do not shift them', async () => {
  await api(ann, 'repos', { name: 'paged' });
  const id = await idOf('paged');
  const add = (names) =>
    using(openInstallation(places), ({ catalog }) =>
      catalog.transaction().execute(async (transaction) => {
        for (const what of names)
          await recordActivity(transaction, id, undefined, {
            kind: 'settings',
            what,
            before: null,
            after: null,
          });
      }),
    );
  const names = Array.from({ length: 70 }, (_, at) => `setting ${at}`);
  await add(names);
  const { entries, next } = (await api(ann, 'repos/ann/paged/log?kind=settings')).body;
  await add(['later']);
  const rest = (await api(ann, `repos/ann/paged/log?kind=settings&from=${next}`)).body;
  expect([...entries, ...rest.entries].map(({ what }) => what)).toEqual(names.toReversed());
  expect(rest.next).toBe(null);
});

test("an organisation's log is for its owners", async () => {
  await api(ann, 'orgs', { name: 'works' });
  expect((await api(bob, 'orgs/works/log')).body).toEqual((await api(bob, 'orgs/absent/log')).body);
  await api(ann, 'PUT orgs/works/members/bob', { role: 'write' });
  expect((await api(bob, 'orgs/works/log')).status).toBe(403);
  expect(told((await api(ann, 'orgs/works/log')).body.entries[0])).toEqual([
    'ann',
    'member bob',
    null,
    'write',
  ]);
});
