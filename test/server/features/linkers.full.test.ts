import { expect, test } from 'vitest';
import { model, scripted, WORKPLAN, workpiece } from '../../support/folder.ts';
import { hosting, PUBLIC } from '../../support/hosting.ts';

const { repository, api, ann, bob, url } = await hosting({ demo: true, limits: { scriptMs: 30_000 } });
const parts = await repository(
  'bob/parts',
  {
    'stock.stp': workpiece(),
    'done.stp': workpiece().replace('#81=', '#82=OTHER();#81='),
    'linker.stp': scripted(
      '/** Notes a part. */\nfunction link(part, note) { this.part.$value = part.anchor.shape; this.part.$note = note; return this; }',
      { anchors: '<part>=$;' },
    ),
  },
  ...PUBLIC,
);
const jobs = await repository('ann/jobs', { 'plan.stp': WORKPLAN });
const linking = (change) =>
  api(ann, 'links', {
    workplan: jobs.at('plan.stp'),
    workpiece: parts.at('stock.stp'),
    as: 'as-is',
    repo: 'ann/jobs',
    path: 'as-is.stp',
    ...change,
  });
const head = async () => (await api(ann, 'repos/ann/jobs/tree')).body.commit;
const get = async (route, uri) => (await api(ann, `${route}uri=${encodeURIComponent(uri)}`)).body;

test('a dry run shows the verdict and the file, and commits nothing', async () => {
  const before = await head();
  expect(await linking({ dryRun: true })).toMatchObject({
    status: 200,
    body: { linked: true, file: expect.stringContaining("<role>='as-is';") },
  });
  expect(await linking({ dryRun: true, as: 'scrap' })).toMatchObject({
    status: 422,
    body: { linked: false, reason: expect.stringContaining('scrap') },
  });
  expect((await linking({ dryRun: true, path: 'plan.stp' })).status).toBe(409);
  expect(await head()).toBe(before);
});

test('any hosted file with a link function is a linker, and the interface route describes it', async () => {
  expect((await get('interface?', parts.at('linker.stp'))).functions).toMatchObject([
    { name: 'link', parameters: ['part', 'note'], doc: 'Notes a part.' },
  ]);
  const { body } = await linking({
    linker: parts.at('linker.stp'),
    args: [{ model: parts.at('stock.stp') }, 'check'],
    path: 'note.stp',
  });
  expect(await get('resolve?', `${body.uri}#part`)).toMatchObject({ id: '#81', tags: { note: 'check' } });
  expect((await linking({ linker: parts.at('stock.stp'), path: 'x.stp' })).body.reason).toContain(
    'no interface function "link"',
  );
});

test('a workplan has both links, a pinned one outlasts changes, and an audit flags a withdrawn release in both', async () => {
  const commit = (await parts.git('rev-parse', 'HEAD')).stdout.trim();
  await linking({});
  await linking({ as: 'to-be', workpiece: parts.at('done.stp'), path: 'to-be.stp', pin: true });
  expect((await api(ann, 'adoptions', { uri: jobs.at('plan.stp') })).body.added).toEqual([
    jobs.at('as-is.stp'),
    jobs.at('to-be.stp'),
  ]);
  expect(await get('population?', jobs.at('to-be.stp'))).toMatchObject({
    complete: true,
    files: [{}, { digest: 'match' }, { digest: 'match' }],
  });
  const audit = async () =>
    (await api(ann, 'POST repos/ann/jobs/audits?wait=1')).body.diagnostics.filter(
      ({ severity }) => severity === 'error',
    );
  expect(await audit()).toEqual([]);

  const withdrawn = workpiece({ status: 'withdrawn' });
  expect((await parts.change({ 'stock.stp': withdrawn, 'done.stp': withdrawn })).code).toBe(0);
  expect(await get('resolve?', jobs.at('to-be.stp#shape'))).toMatchObject({
    uri: `${url}/bob/parts/at/${commit}/done.stp`,
  });
  expect(await audit()).toMatchObject(
    ['as-is.stp', 'to-be.stp'].map((name) => ({
      uri: jobs.at(name),
      code: 'link-refused',
      message: expect.stringContaining('withdrawn'),
    })),
  );
});

test("a stranger's tolerance on one bolt of the demo is found among its orphans", async () => {
  const assembly = '/admin/demo/at/main/assembly';
  const bolt = (side) => [
    `as1.l-bracket-assembly_${side}`,
    'l-bracket-assembly.nut-bolt-assembly_1',
    'nut-bolt-assembly.bolt_1',
  ];
  const args = [{ model: assembly }, { occurrence: bolt(1), face: 14, flatness: 0.1 }];
  expect(
    (await api(bob, 'links', { linker: 'tolerance', args, repo: 'bob/parts', path: 'flat.stp' })).status,
  ).toBe(201);
  const count = async (side, orphans) =>
    (await get(`tolerances?occurrence=${bolt(side).join('/')}&orphans=${orphans}&`, assembly)).tolerances
      .length;
  expect([await count(1, 1), await count(2, 1), await count(1, 0)]).toEqual([1, 0, 0]);
});

test('a pinned link names its referenced script by commit too', async () => {
  const { at } = await repository('ann/linkers', {
    'l.js': 'function link() { return this; }',
    'by-name.stp': model({ header: "!SCRIPT_REFERENCE('l.js',$);" }),
  });
  const { body } = await linking({
    linker: at('by-name.stp'),
    args: [],
    path: 'p.stp',
    pin: true,
    dryRun: true,
  });
  expect(body.file).toMatch(/!SCRIPT_REFERENCE\('[^']*\/at\/[0-9a-f]{40}\/l\.js'/);
});
