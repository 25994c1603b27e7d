/** What the server reads from git for a change to one part of a split model. */
import { globSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test, vi } from 'vitest';
import { Failure } from '../../../model/failure.ts';
import { partFile, partName, writeAssembly } from '../../../scripts/bench/generate/assembly.ts';
import { ModelWorkers } from '../../../server/work/models/workers.ts';
import { GitObjects } from '../../../storage/git/objects.ts';
import { using } from '../../support/folder.ts';
import { ALLOW_BROKEN, hosting } from '../../support/hosting.ts';

const { api, upload, repository, ann, bob, url, data } = await hosting();
const files = {};
await writeAssembly({ parts: 27, fanOut: 3, sides: 3 }, (name, text) => {
  files[`m/${name}`] = text;
});
const user = using('m/ISO-10303.p21').replace('#part', `#${partName(13)}`);
const work = await repository('ann/plant', { ...files, 'user.stp': user });
const route = (path, body?) => api(ann, `repos/ann/plant/${path}`, body);
const head = async () => (await work.git('ls-remote', work.to, 'main')).stdout.slice(0, 40);
const masterAt = (commit) => `${url}/ann/plant/at/${commit}/m/ISO-10303.p21`;
const audit = async () => (await route('audits?wait=1', {})).body;

const reads = vi.spyOn(GitObjects.prototype, 'gitBlob');
afterAll(() => reads.mockRestore());

/** The numbers of the parts whose fragments were read from git during the work. */
async function partsReadBy(task) {
  reads.mockClear();
  const result = await task();
  const blobs = await Promise.all(reads.mock.results.map(({ value }) => value));
  const starts = await Promise.all(blobs.map(async (blob) => String(await blob.read(0, 200))));
  const parts = starts.flatMap((text) => /FILE_NAME\('part-(\d+)/.exec(text)?.[1] ?? []);
  return { ...result, parts: [...new Set(parts.map(Number))].sort((a, b) => a - b) };
}

async function checkIn(part, base, more = {}) {
  // The upload has the name of the fragment that it replaces, as a checkout has.
  const path = `${partName(part)}.stp`;
  const { id } = await upload(ann, path, partFile(part, 1, 3));
  return route('commits', {
    message: 'Change',
    base,
    files: [{ path, upload: id, checkin: `m#${partName(part)}` }],
    ...more,
  });
}

test('once a model is summarised, each task reads the changed parts and one other', async () => {
  const base = await head();
  expect((await api(ann, `diff?a=${masterAt(base)}&b=${masterAt(base)}`)).body).toMatchObject({ same: true });
  expect(await audit()).toMatchObject({ ok: true, files: Object.keys(files).length + 1 });

  // Another file links to this part, so the server also checks that the link still means it.
  const made = await partsReadBy(() => checkIn(13, base));
  expect(made).toMatchObject({ parts: [0, 13], body: { paths: ['m/part-000013.stp'], diagnostics: [] } });
  const { commit } = made.body;
  expect(await partsReadBy(() => api(ann, `diff?a=${masterAt(base)}&b=${masterAt(commit)}`))).toMatchObject({
    parts: [0, 13],
    body: { complete: true, products: { changed: [{ name: partName(13) }] } },
  });

  const { body: proposed } = await checkIn(20, base, { propose: true });
  const merged = await partsReadBy(() =>
    route(`proposals/${proposed.proposal}/merge`, { head: proposed.commit }),
  );
  expect(merged).toMatchObject({ status: 200, parts: [0, 13, 20] });
  const { products } = (await api(ann, `diff?a=${masterAt(base)}&b=${masterAt('main')}`)).body;
  expect(products.changed.map(({ name }) => name)).toEqual([partName(13), partName(20)]);
  expect(await partsReadBy(audit)).toMatchObject({ ok: true, parts: [13, 20] });
});

test('an audit whose summarising runs out of time takes another turn, and surveys no part', async () => {
  const work = vi
    .spyOn(ModelWorkers.prototype, 'run')
    .mockRejectedValueOnce(new Failure('limit', 'Stopped.'));
  expect(await partsReadBy(audit)).toMatchObject({ ok: true, parts: [13] });
  expect(work.mock.calls.map(([, { operation }]) => operation)).toEqual(['sound', 'sound']);
  work.mockRestore();
});

test('a summary is of no use to somebody who may not read the model', async () => {
  const { status, body } = await api(bob, `diff?a=${masterAt('main')}&b=${masterAt('main')}`);
  expect([status, body.code]).toEqual([404, 'no-file']);
});

test('a link that breaks among the fragments is refused, and found by an audit', async () => {
  await work.git('pull', work.to, 'main');
  const name = `m/${partName(5)}.stp`;
  const change = { [name]: files[name].replace(/<part-000005_wcs>.*\n/, '') };
  expect((await work.change(change)).said.join('\n')).toMatch(
    /group-3-000001.stp:\d+: error: .*<part-000005_wcs>/,
  );
  await expect(repository('ann/other', { ...files, ...change })).rejects.toThrow(
    /ISO-10303.p21:\d+: error: .*<part-000005_wcs>/,
  );
  await work.change(change, ...ALLOW_BROKEN);
  expect(await audit()).toMatchObject({
    ok: false,
    diagnostics: [{ code: 'no-anchor' }, { code: 'no-anchor' }],
  });
});

test("a purge removes the repository's summaries", async () => {
  // The audit that follows a purge makes some of them again, so each is known by its time too.
  const kept = () =>
    globSync(join(data, 'cache/by-source/*/*'))
      .filter((path) => /\/[0-9a-f]{32}\.\w+$/.test(path))
      .map((path) => `${path} ${statSync(path, { throwIfNoEntry: false })?.mtimeMs}`);
  await work.git('push', '--force', work.to, 'HEAD~:main');
  const before = kept();
  expect(before.length).toBeGreaterThan(27);
  const { plan } = (await route('purge')).body;
  expect(await route('purge', { plan })).toMatchObject({ status: 200 });
  expect(kept().filter((each) => before.includes(each))).toEqual([]);
});
