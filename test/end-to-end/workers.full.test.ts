import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { expect, test, vi } from 'vitest';
import { Meshes } from '../../server/work/meshes/meshes.ts';
import { SharedTasks } from '../../server/work/shared-tasks.ts';
import { JobBoard } from '../../storage/jobs/board.ts';
import { afterFile } from '../support/clean-up.ts';
import { AS1 } from '../support/exports.ts';
import { folderWith, PART, TRACKED, using } from '../support/folder.ts';
import { eventually, hosting } from '../support/hosting.ts';
import { fileWith } from '../support/p21-text.ts';
import { sharedPlaces, variablesOf } from '../support/places.ts';
import { INHERITED, LAUNCHER, run } from '../support/programs.ts';
import { staticServer } from '../support/static-server.ts';

const web = await staticServer();
const places = await sharedPlaces();
const limits = {
  auditWorkers: 1,
  indexWorkers: 1,
  meshWorkers: 1,
  remoteIdleMs: 600_000,
  remoteDeadlineMs: 600_000,
};

async function startWorker() {
  const flags = [
    '--allow-host',
    web.host,
    '--log-level',
    'debug',
    '--limit',
    Object.entries(limits)
      .map((pair) => pair.join('='))
      .join(),
  ];
  const child = spawn(process.execPath, [LAUNCHER, 'worker', ...flags], {
    env: { ...INHERITED, ...variablesOf(places) },
  });
  afterFile(() => child.kill('SIGKILL'));
  const lines = [];
  createInterface({ input: child.stderr }).on('line', (line) => lines.push(line));
  await Promise.race([
    once(child.stdout, 'data'),
    once(child, 'exit').then(() => Promise.reject(lines.join('\n'))),
  ]);
  return {
    count: (kind, what) =>
      lines.filter((line) => line.includes(`"kind":"${kind}"`) && line.includes(`"job ${what}"`)).length,
    signal: async (name) => child.kill(name) && (await once(child, 'exit'))[0],
  };
}

/** The server runs in this process, so that a test can take up its one place in a queue. */
const tasks = vi.spyOn(SharedTasks.prototype, 'run');
const meshOf = vi.spyOn(Meshes.prototype, 'meshOf');
const { repository, api, ann } = await hosting({ places, allowHosts: [web.host], limits });
const [first, second] = await Promise.all([startWorker(), startWorker()]);
const done = (kind) => first.count(kind, 'done') + second.count(kind, 'done');

function occupy(queue) {
  const { promise, resolve } = Promise.withResolvers();
  void queue.run({ client: 'somebody' }, () => promise);
  return resolve;
}

const large = (type) =>
  fileWith(
    Array.from({ length: 30_000 }, (_, at) => `#${at + 1}=${type}('',(0.,0.,${at}.),'some more text');`).join(
      '\n',
    ),
  );
const models = await repository('ann/models', { ...TRACKED, 'as1.stp': AS1, 'a.stp': large('FIRST') });
const passes = [
  ...new Set(
    (await api(ann, `scene?uri=${models.at('as1.stp')}`)).body.nodes.flatMap(({ mesh }) => mesh ?? []),
  ),
];
await api(ann, `meshes/${passes[0]}`);
const [[indexing], [meshes]] = [tasks.mock.contexts, meshOf.mock.contexts];

test('a worker needs PostgreSQL', async () => {
  const { code, stderr } = await run(process.execPath, [LAUNCHER, 'worker', '--data', folderWith().path]);
  expect([code, stderr]).toEqual([1, expect.stringContaining("the servers' --database")]);
});

test('while the server has no place free, workers index and mesh for it', async () => {
  const release = occupy(indexing.queue);
  expect(await models.change({ 'b.stp': large('SECOND'), 'c.stp': large('THIRD') })).toEqual({
    code: 0,
    said: [],
  });
  expect((await api(ann, `resolve?uri=${models.at('c.stp%2330000')}`)).body.type).toBe('THIRD');
  await eventually(() => expect(done('index')).toBe(2));
  release();

  const free = occupy(meshes.tasks.queue);
  await meshes.prepare(
    passes.slice(1, 3).map((pass) => pass.split('.')[0]),
    'ann',
  );
  for (const pass of passes.slice(0, 4)) expect((await api(ann, `meshes/${pass}`)).status).toBe(200);
  await eventually(() => expect(done('mesh')).toBe(3));
  free();
});

test('audits are shared out, and no job is lost with a worker, or hangs when none is left', async () => {
  const names = ['a', 'b', 'c'];
  const { promise: released, resolve: release } = Promise.withResolvers();
  web.files['/slow.stp'] = (_, response) => released.then(() => response.end(PART));
  for (const name of names) {
    await repository(`ann/${name}`, { 'user.stp': using(`${web.url}/slow.stp`) });
    await api(ann, `POST repos/ann/${name}/audits`);
  }
  // Each of the three processes has one place, so each is in the middle of an audit.
  await eventually(() => expect(web.requests).toHaveLength(3));
  await first.signal('SIGKILL');
  release();
  await eventually(() => expect(second.count('audit', 'done')).toBeGreaterThan(0));
  expect(await second.signal('SIGTERM')).toBe(0);

  // This stands for a worker that dies with a mesh that somebody is waiting for.
  const silent = await JobBoard.open(places.database, 30_000, () => {});
  const free = occupy(meshes.tasks.queue);
  const mesh = api(ann, `meshes/${passes[4]}`);
  await eventually(async () => expect(await silent.take('mesh', [])).toBeDefined());
  await silent.close();
  free();

  expect((await mesh).status).toBe(200);
  for (const name of names)
    await eventually(async () =>
      expect((await api(ann, `repos/ann/${name}/audits`)).body.audits).toMatchObject([
        { ok: true, files: 2 },
      ]),
    );
  expect([first.count('audit', 'taken'), first.count('audit', 'done')]).toEqual([1, 0]);
});
