import { expect, test } from 'vitest';
import { prismFile } from '../../../examples/prism.ts';
import { ALLOW_BROKEN, hosting, PUBLIC } from '../../support/hosting.ts';
import { request } from '../../support/programs.ts';
import { staticServer } from '../../support/static-server.ts';

const prism = (height) => prismFile({ name: 'pin', corners: 4, radius: 1, height, placements: {} });
const other = await staticServer({ '/pin.stp': prism(1) });
const { url, api, repository, ann, bob } = await hosting({ allowHosts: [other.host] });
const parts = await repository('bob/parts', { 'pin.stp': prism(1) }, ...PUBLIC);
const rigs = await repository('ann/rigs', { 'own.stp': prism(1) }, ...PUBLIC);

const place = (path, model, more = {}, account = ann) =>
  api(account, 'repos/ann/rigs/place', { path, model, name: 'a', at: [1, 2, 3], ...more });
const occurrences = async (path) => (await api(ann, `assembly?uri=${rigs.at(path)}`)).body.occurrences;
const isSame = async ({ before, model }) => (await api(ann, `diff?a=${before}&b=${model}`)).body.same;

test("another's export is pinned at its commit, and a newer revision is offered, compared and taken", async () => {
  expect(await place('far.stp', parts.at('pin.stp'))).toMatchObject({
    status: 201,
    body: { change: 'added' },
  });
  await parts.change({ 'notes.txt': 'No news' });
  const [pinned] = await occurrences('far.stp');
  expect(pinned).toMatchObject({
    model: expect.stringMatching(/\/at\/[0-9a-f]{40}\/pin.stp$/),
    pinned: true,
  });
  expect(pinned.newer).toBeUndefined();

  expect((await parts.change({ 'pin.stp': prism(2) })).code).toBe(0);
  const [{ newer }] = await occurrences('far.stp');
  expect(newer.before).toBe(pinned.model);
  expect(await isSame(newer)).toBe(false);
  await place('far.stp', newer.model);
  expect(await occurrences('far.stp')).toEqual([{ ...pinned, model: newer.model }]);
  expect((await api(ann, `population?uri=${rigs.at('far.stp')}`)).body).toMatchObject({
    complete: true,
    files: { length: 2 },
  });
});

test('an export beside the assembly is linked relatively, and a new one needs an override and then an update', async () => {
  await place('near.stp', '/ann/rigs/at/HEAD/own.stp');
  expect((await request(url, ann, '/ann/rigs/at/main/near.stp')).body).toContain('=<own.stp#');
  await rigs.git('pull', rigs.to, 'main');
  expect((await rigs.change({ 'own.stp': prism(3) })).code).not.toBe(0);
  await rigs.change({ 'own.stp': prism(3) }, ...ALLOW_BROKEN);
  const [{ newer }] = await occurrences('near.stp');
  expect(await isSame(newer)).toBe(false);
  expect((await place('near.stp', newer.model)).body.change).toBe('updated');
  expect((await occurrences('near.stp'))[0].newer).toBeUndefined();
});

test('a model on another server is pinned by its digest', async () => {
  await place('remote.stp', `${other.url}/pin.stp`);
  other.files['/pin.stp'] = prism(4);
  expect(await occurrences('remote.stp')).toMatchObject([
    { newer: { model: `${other.url}/pin.stp`, before: null } },
  ]);
});

test('a sub-assembly stays pinned when it is moved, notices a change, and can be let go', async () => {
  const inner = { path: 'inner.stp', model: parts.at('pin.stp'), name: 'a', at: [0, 0, 0] };
  await api(bob, 'repos/bob/parts/place', inner);
  await place('outer.stp', parts.at('inner.stp'), { pin: true });
  expect((await place('outer.stp', parts.at('inner.stp'), { at: [0, 0, 9] })).body.change).toBe('moved');
  await api(bob, 'repos/bob/parts/place', { ...inner, at: [5, 0, 0] });
  const [{ model, newer }] = await occurrences('outer.stp');
  expect(await isSame(newer)).toBe(false);
  await place('outer.stp', model, { pin: false });
  expect(await occurrences('outer.stp')).toMatchObject([{ model: parts.at('inner.stp'), pinned: false }]);
  await parts.git('pull', parts.to, 'main');
});

test('a dry run commits nothing, and its text can be shown', async () => {
  const { uri, file } = (await place('draft.stp', rigs.at('own.stp'), { dryRun: true })).body;
  const { nodes, anchors } = (await api(ann, 'scene', { uri, text: file })).body;
  expect(nodes[1].matrix.slice(12, 15)).toEqual([1, 2, 3]);
  expect(anchors.a).toBe(nodes[1].usage);
  expect((await api(ann, `assembly?uri=${uri}`)).status).toBe(404);
});

test('a reader may only propose, and a change since the base is a conflict', async () => {
  const model = rigs.at('own.stp');
  const base = (await place('shared.stp', model)).body.commit;
  expect((await place('shared.stp', model, { name: 'b' }, bob)).status).toBe(403);
  expect((await place('shared.stp', model, { name: 'b', propose: true }, bob)).body.proposal).toBe(1);
  expect((await place('shared.stp', model, { name: 'c', base })).status).toBe(201);
  expect((await place('shared.stp', model, { name: 'd', base })).body.code).toBe('conflict');
  expect((await occurrences('shared.stp')).map(({ name }) => name)).toEqual(['a', 'c']);
});

test('the push check keeps an occurrence that another file uses', async () => {
  await place('used.stp', rigs.at('own.stp'));
  const user = prism(1)
    .replace('DATA;', `REFERENCE;\n#900=<${rigs.at('used.stp')}#a>;\nENDSEC;\nDATA;`)
    .replace('2;1', '4;2');
  await parts.change({ 'user.stp': user });
  const unplace = (more) => api(ann, 'repos/ann/rigs/unplace', { path: 'used.stp', name: 'a', ...more });
  expect((await unplace({})).body.code).toBe('would-break');
  expect((await unplace({ allowBroken: true })).body.change).toBe('removed');
  expect(await occurrences('used.stp')).toEqual([]);
});

test('bad requests are refused with their cause', async () => {
  await place('self.stp', rigs.at('own.stp'));
  const codeOf = async (...args) => (await place(...args)).body.code;
  expect(await codeOf('self.stp', rigs.at('self.stp'), { pin: true })).toBe('loop');
  expect(await codeOf('own.stp', parts.at('pin.stp'))).toBe('not-an-assembly');
  expect(await codeOf('../up.stp', parts.at('pin.stp'))).toBe('invalid-path');
  expect(await codeOf('new.stp', 'urn:pin')).toBe('invalid-request');
  expect(await codeOf('new.stp', parts.at('absent.stp'))).toBe('no-file');
});
