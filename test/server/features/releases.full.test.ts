import { expect, test } from 'vitest';
import { WORKPLAN } from '../../support/folder.ts';
import { hosting } from '../../support/hosting.ts';
import { request } from '../../support/programs.ts';
import { partOf, pointsOf, randomFrom } from '../../support/sealing.ts';

const { ann, bob, api, upload, repository, url } = await hosting();
const [PART, OTHER] = [1, 2].map((seed) => partOf(pointsOf(randomFrom(seed), 20)));
const codes = ({ body }) => body.diagnostics.map(({ code }) => code);

async function shop(name) {
  const clone = await repository(name, { 'plan.stp': WORKPLAN });
  const head = async () => (await clone.git('ls-remote', clone.to, 'main')).stdout.slice(0, 40);
  const commit = async (file) =>
    api(ann, `repos/${name}/commits`, { message: 'Change', base: await head(), files: [file] });
  return {
    ...clone,
    commit,
    put: async (text, as) =>
      commit({ path: 'part.stp', as, upload: (await upload(ann, 'part.stp', text)).id }),
    state: async (path) => (await api(ann, `release?uri=${clone.at(path)}`)).body.state,
    link: (piece, path) =>
      api(ann, 'links', {
        workplan: clone.at('plan.stp'),
        workpiece: clone.at(piece),
        as: 'to-be',
        repo: name,
        path,
      }),
    async auditOfJob() {
      const { body } = await api(ann, `repos/${name}/audits?wait=1`, {});
      return body.diagnostics
        .filter(({ uri }) => uri.endsWith('/job.stp'))
        .map(({ code }) => code)
        .sort();
    },
  };
}

test('a part of a split model is released and linked, and a push that changes it stops the job', async () => {
  const { put, state, link, auditOfJob, git, to, change, at } = await shop('ann/parts');
  await put(PART, 'split');
  const body = { model: 'part/ISO-10303.p21', anchor: 'p', path: 'releases/p.p21' };
  expect((await api(bob, 'repos/ann/parts/releases', body)).status).toBe(404);
  expect(await api(ann, 'repos/ann/parts/releases', { ...body, anchor: 'q' })).toMatchObject({
    status: 422,
    body: { code: 'nothing-to-release' },
  });
  expect(await api(ann, 'repos/ann/parts/releases', body)).toMatchObject({
    status: 201,
    body: { paths: [body.path], diagnostics: [] },
  });
  expect([(await link(body.path, 'job.stp')).status, await auditOfJob()]).toEqual([201, []]);

  await git('pull', to, 'main');
  const fragment = (await request(url, ann, new URL(at('part/p.stp')).pathname)).body;
  expect((await change({ 'part/p.stp': fragment.replace('.MILLI.', '.CENTI.') })).code).toBe(0);
  expect(await state(body.path)).toBe('withdrawn');
  expect(await link(body.path, 'other.stp')).toMatchObject({
    status: 422,
    body: { reason: expect.stringContaining('geometry has changed') },
  });
  expect(await auditOfJob()).toEqual(['link-refused', 'release-withdrawn']);

  expect(codes(await api(ann, 'repos/ann/parts/releases', body))).toEqual(['release-replaced']);
  expect(await auditOfJob()).toEqual(['release-replaced']);
});

test.each([
  ['expose', 'part.interface.p21'],
  ['split', 'part/ISO-10303.p21'],
])('a tag releases, and an upload to %s withdraws that only for another geometry', async (as, path) => {
  const { put, commit, state, git, to, change, at } = await shop(`ann/${as}`);
  await put(PART, as);
  await commit({ path, anchor: 'credentials', tags: { stage: 'manufacturing', status: 'released' } });
  expect(await state(path)).toBe('released');

  await git('pull', to, 'main');
  const text = (await request(url, ann, new URL(at(path)).pathname)).body;
  await change({ [path]: text.replace(/!RELEASE\(.*\n/, '') });
  expect(await state(path)).toBe('unbound');
  expect([codes(await put(PART.replace('Solid1', 'Solid2'), as)), await state(path)]).toEqual([
    [],
    'released',
  ]);

  expect((await put(OTHER, as)).body.diagnostics).toMatchObject([{ code: 'release-withdrawn', path }]);
  await commit({ path, release: { model: path } });
  expect(await state(path)).toBe('released');
});
