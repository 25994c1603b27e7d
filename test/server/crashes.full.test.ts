import { createHash } from 'node:crypto';
import { globSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { addUser } from '../../server/features/accounts/add-user.ts';
import { openInstallation, using as withStores } from '../../storage/installation/open.ts';
import { folderWith, PART, using, WORKPLAN, workpiece } from '../support/folder.ts';
import { clientOf, eventually, hosting, PUBLIC } from '../support/hosting.ts';
import { uploadLarge } from '../support/large-files.ts';
import { newPlaces, rowsOf } from '../support/places.ts';
import { git, push, remote, request } from '../support/programs.ts';
import { freePort } from '../support/services/daemon.ts';
import { serving } from '../support/serving.ts';

const KILLS = Number(process.env.KILLS ?? 10);
const SEED = process.env.SEED ?? '1';
const random = (name) => createHash('sha256').update(`${SEED} ${name}`).digest().readUInt32BE() / 2 ** 32;
const NAME = 'ann/busy';

test(`${KILLS} kills lose nothing that was acknowledged (seed ${SEED})`, { timeout: 900_000 }, async () => {
  const [places, port] = [await newPlaces(), await freePort()];
  const ann = await addUser(places, 'ann');
  const start = () =>
    serving(places, { env: { PORT: String(port), ANCHORAGE_LIMIT: 'openProposals=1000,scriptMs=30000' } });
  let server = await start();
  const { url, api, commit, repository } = clientOf(server.url, { ann });
  const work = await repository(NAME, {
    '.gitattributes': 'lfs-* filter=lfs -text\n',
    'part.stp': PART,
    'plan.stp': WORKPLAN,
    'piece.stp': workpiece(),
  });
  const [folder] = globSync(join(places.data, 'repositories/*-*.git'));
  const inGit = async (...args) => (await git(folder, ...args)).stdout.split('\n').filter(Boolean);

  const acknowledged = { push: [], upload: [], link: [], merge: [] };
  let serial = 0;
  const newFile = () => ({
    [`${++serial % 3 ? 'user' : 'lfs'}-${serial}.stp`]: using('part.stp').replace('USES', `USES${serial}`),
  });
  const WRITERS = {
    async push() {
      if ((await work.git('fetch', work.to, 'main')).code !== 0) return undefined;
      await work.git(
        '-c',
        'filter.lfs.process=git-lfs filter-process --skip',
        'reset',
        '--hard',
        'FETCH_HEAD',
      );
      work.write(newFile());
      // To a branch every other time, since a push to main mostly loses to the other writers.
      await work.git('checkout', '-B', serial % 2 ? 'main' : `side-${serial}`);
      return (await push(work.path, work.to)).code === 0
        ? (await work.git('rev-parse', 'HEAD')).stdout.trim()
        : undefined;
    },
    upload: async () => (await commit(ann, NAME, newFile())).body.commit,
    link: async () =>
      (
        await api(ann, 'links', {
          workplan: work.at('plan.stp'),
          workpiece: work.at('piece.stp'),
          as: 'as-is',
          repo: NAME,
          path: `link-${++serial}.stp`,
        })
      ).body.commit,
    async merge() {
      // One that a kill left open comes first, whether or not its commit was made.
      const open = async () => (await api(ann, `repos/${NAME}/proposals?state=open`)).body.proposals[0];
      if (!(await open())) await commit(ann, NAME, newFile(), { propose: true });
      const { number, head } = await open();
      return (await api(ann, `repos/${NAME}/proposals/${number}/merge`, { head })).body.commit;
    },
  };

  for (let kill = 0; kill < KILLS; kill++) {
    let alive = true;
    const writing = Object.entries(WRITERS).map(async ([kind, write]) => {
      while (alive) {
        const made = await write().catch((error) => (alive ? Promise.reject(error) : undefined));
        if (made) acknowledged[kind].push(made);
        else if (alive && kind !== 'push') throw new Error(`A ${kind} was refused:\n${server.log()}`);
      }
    });
    // However slow the machine, each kind of write has been acknowledged before the first kill.
    const hasAll = () => expect(Object.values(acknowledged).map(({ length }) => length)).not.toContain(0);
    await Promise.race([eventually(hasAll), Promise.all(writing)]);
    await Promise.race([sleep(50 + 1800 * random(`delay ${kill}`)), Promise.all(writing)]);
    alive = false;
    // The server alone, as the kernel does when memory runs out, or with its children, as with a container.
    await (random(`manner ${kill}`) < 0.5 ? server.signal('SIGKILL') : server.killAll());
    await Promise.all(writing);
    server = await start();

    expect(await git(folder, 'fsck', '--full', '--no-dangling')).toMatchObject({
      code: 0,
      stdout: '',
      stderr: '',
    });
    const reached = new Set(await inGit('rev-list', '--branches'));
    expect(
      Object.values(acknowledged)
        .flat()
        .filter((id) => !reached.has(id)),
    ).toEqual([]);
    // Played back from its start, the log must lead to the branches that git has, with no gap on the way.
    const [moves, logged] = [[], {}];
    for (let from = 2 ** 30; from; ) {
      const { entries, next } = (await api(ann, `repos/${NAME}/log?kind=ref&from=${from}`)).body;
      moves.push(...entries);
      from = next;
    }
    for (const { what, before, after } of moves.reverse()) {
      expect(before).toBe(logged[what] ?? null);
      logged[what] = after;
    }
    const branches = await inGit('for-each-ref', '--format=%(refname) %(objectname)', 'refs/heads');
    expect(logged).toEqual(Object.fromEntries(branches.map((line) => line.split(' '))));
    const paths = await inGit('ls-tree', '--name-only', 'main');
    for (const [target, users] of [
      ['part.stp', /^(user|lfs)-/],
      ['plan.stp', /^link-/],
    ]) {
      const { backlinks } = (await api(ann, `backlinks?uri=${work.at(target)}`)).body;
      expect(new Set(backlinks.map(({ uri }) => uri))).toEqual(
        new Set(paths.filter((path) => users.test(path)).map(work.at)),
      );
    }
  }
  expect(
    (await api(ann, `POST repos/${NAME}/audits?wait=1`)).body.diagnostics.filter(
      ({ severity }) => severity === 'error',
    ),
  ).toEqual([]);
  expect((await git(folderWith().path, 'clone', remote(url, ann, NAME), '.')).code).toBe(0);
});

test(`${KILLS} kills leave each rename, transfer and deletion whole (seed ${SEED})`, {
  timeout: 900_000,
}, async () => {
  const [places, port] = [await newPlaces(), await freePort()];
  const [ann, bob] = [await addUser(places, 'ann'), await addUser(places, 'bob')];
  const start = () => serving(places, { env: { PORT: String(port) } });
  let server = await start();
  const { url, api, repository } = clientOf(server.url, { ann, bob });
  await api(ann, 'orgs', { name: 'acme' });
  const kept = await repository('ann/kept', { 'part.stp': PART }, ...PUBLIC);
  const shared = await uploadLarge(url, ann, 'ann/kept', 'shared');
  await kept.change({ 'large.bin': shared.pointer });
  await repository('bob/user', { 'uses.stp': using(kept.at('part.stp')) }, ...PUBLIC);
  await api(ann, 'repos/ann/kept/forks', { name: 'phoenix' });
  const succeed = async (account, route, body?) => {
    const answer = await api(account, route, body);
    expect(answer.status, `${route}: ${answer.body.detail}`).toBeLessThan(300);
    return answer.body;
  };

  // A kill may come between a change and its answer, so each writer notes what it has asked for too.
  const names = ['ann/kept'];
  const [doomed, deleted, ownObjects] = [[], [], []];
  let [serial, askedName, phoenix, undone] = [0, names[0], [200], 0];
  const WRITERS = [
    async function move() {
      const [owner, name] = [++serial % 2 ? 'acme' : 'ann', `name-${serial}`];
      askedName = `${owner}/${name}`;
      await succeed(ann, `PATCH repos/${names.at(-1)}`, { owner, name });
      names.push(askedName);
    },
    async function deleteAndUndo() {
      const isThere = (await api(ann, 'repos/ann/phoenix')).status === 200;
      phoenix = [200, 404];
      await succeed(ann, isThere ? 'DELETE repos/ann/phoenix' : 'POST repos/ann/phoenix/undelete');
      [phoenix, undone] = [[isThere ? 404 : 200], undone + Number(!isThere)];
    },
    async function erase() {
      const name = `doomed-${++serial}`;
      doomed.push(name);
      await succeed(bob, 'repos', { name });
      await uploadLarge(url, bob, `bob/${name}`, 'shared');
      ownObjects.push((await uploadLarge(url, bob, `bob/${name}`, name)).oid);
      await succeed(bob, `DELETE repos/bob/${name}`);
      deleted.push(name);
      await succeed(bob, `POST repos/bob/${name}/erase`);
    },
  ];

  for (let kill = 0; kill < KILLS; kill++) {
    let alive = true;
    const writing = WRITERS.map(async (write) => {
      while (alive) await write().catch((error) => (alive ? Promise.reject(error) : undefined));
    });
    const hasAll = () => expect([names.length - 1, undone, deleted.length]).not.toContain(0);
    await Promise.race([eventually(hasAll), Promise.all(writing)]);
    await Promise.race([sleep(50 + 600 * random(`life ${kill}`)), Promise.all(writing)]);
    alive = false;
    await (random(`manner ${kill}`) < 0.5 ? server.signal('SIGKILL') : server.killAll());
    await Promise.all(writing);
    server = await start();

    const { owner, name, formerNames } = await succeed(ann, 'repos/ann/kept');
    if (`${owner}/${name}` === askedName && names.at(-1) !== askedName) names.push(askedName);
    expect([`${owner}/${name}`, formerNames]).toEqual([names.at(-1), names.slice(0, -1).sort()]);
    const { backlinks } = await succeed(bob, `backlinks?uri=/${names.at(-1)}/at/main/part.stp`);
    expect(backlinks.map(({ uri }) => uri)).toEqual([`${url}/bob/user/at/main/uses.stp`]);
    expect(phoenix).toContain((await api(ann, 'repos/ann/phoenix')).status);
    const { repos } = await succeed(bob, 'repos?owner=bob');
    expect(repos.filter(({ name }) => deleted.includes(name))).toEqual([]);
  }

  // What a kill kept from being deleted is deleted here. An erasure that had begun must end by itself.
  for (const { name, eraseAt } of (await succeed(bob, 'storage/bob')).repositories) {
    if (!doomed.includes(name)) continue;
    if (!eraseAt) await succeed(bob, `DELETE repos/bob/${name}`);
    await succeed(bob, `POST repos/bob/${name}/erase`);
  }
  await eventually(async () => expect(await rowsOf(places, 'repositories')).toHaveLength(3));
  await withStores(openInstallation(places), async ({ blobs }) => {
    for (const oid of ownObjects) expect(await blobs.get(`lfs/${oid}`)).toBeUndefined();
  });
  await api(ann, 'POST repos/ann/phoenix/undelete');
  for (const name of ['ann/kept', 'ann/phoenix']) {
    expect((await request(url, ann, `/${name}/at/main/large.bin`)).body).toBe('shared');
    expect((await succeed(ann, `POST repos/${name}/audits?wait=1`)).ok).toBe(true);
  }
});

test('a lock that a killed git left on a branch is cleared', async () => {
  const { repository, commit, ann, data } = await hosting();
  const { change } = await repository('ann/stuck', { 'a.txt': '' });
  const lock = () =>
    writeFileSync(join(globSync(join(data, 'repositories/*-*.git'))[0], 'refs/heads/main.lock'), '');
  lock();
  expect((await change({ 'b.txt': '' })).code).toBe(0);
  lock();
  expect((await commit(ann, 'ann/stuck', { 'c.txt': '' })).status).toBe(201);
});

test('twenty writers at once, on two servers, lose nothing', async () => {
  const one = await hosting();
  const servers = [one, await hosting({ places: one.places, users: one.users })];
  const { ann, api } = one;
  const { at } = await one.repository(NAME, { 'part.stp': PART });
  const writers = Array.from({ length: 20 }, async (_, writer) => {
    const { url, commit, api } = servers[writer % 2];
    const files = { [`${writer}.stp`]: using('part.stp') };
    if (writer < 8) return (await commit(ann, NAME, files)).status;
    if (writer < 14) {
      const made = (await commit(ann, NAME, files, { propose: true })).body;
      return (await api(ann, `repos/${NAME}/proposals/${made.proposal}/merge`, { head: made.commit })).status;
    }
    const { path, write } = folderWith();
    await git(path, 'clone', remote(url, ann, NAME), '.');
    write(files);
    for (
      let { code, stderr } = await push(path, 'origin');
      code !== 0;
      { code, stderr } = await git(path, 'push')
    ) {
      expect(stderr).toMatch(/fetch first|non-fast-forward|cannot lock ref/);
      await git(path, 'pull', '--rebase');
    }
    return 200;
  });
  expect((await Promise.all(writers)).filter((status) => status > 201)).toEqual([]);
  expect((await api(ann, `backlinks?uri=${at('part.stp')}`)).body.backlinks).toHaveLength(20);
  expect((await request(servers[1].url, ann, `/api/v1/repos/${NAME}/tree`)).body.entries).toHaveLength(21);
});
