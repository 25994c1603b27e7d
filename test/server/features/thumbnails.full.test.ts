import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { HOUSE } from '../../../examples/house.ts';
import { buildingFile } from '../../../examples/ifc-writer.ts';
import { prismFile } from '../../../examples/prism.ts';
import { PART } from '../../support/folder.ts';
import { hosting, PUBLIC } from '../../support/hosting.ts';
import { BLUE, GREEN, GREY, RED, readPng } from '../../support/png.ts';

const { url, api, data, repository, upload, ann, bob } = await hosting({ limits: { thumbnailMeshes: 2 } });

const part = (name, radius, colour) =>
  prismFile({ name, corners: 6, radius, height: 10, colour, placements: {} });
const PARTS = {
  'large.stp': part('large', 30, [1, 0, 0]),
  'middle.stp': part('middle', 20, [0, 1, 0]),
  'small.stp': part('small', 10, [0, 0, 1]),
};
const ask = (account, uri, query = {}, headers = {}) =>
  fetch(`${url}/api/v1/thumbnail?${new URLSearchParams({ uri, size: 'small', ...query })}`, {
    headers: { ...headers, ...(account && { authorization: `Bearer ${account.token}` }) },
  });
const picture = async (...args) => readPng(await (await ask(...args)).arrayBuffer());
const coloursOf = ({ where }) =>
  Object.entries({ RED, GREEN, BLUE, GREY }).flatMap(([name, test]) => (where(test).count > 40 ? name : []));
const place = (name, path, model, x) =>
  api(ann, `repos/${name}/place`, { path, model, name: `at_${x}`, at: [x, 0, 0] });

const kit = await repository('ann/kit', { ...PARTS, 'empty/plain.stp': PART }, ...PUBLIC);
for (const [at, name] of Object.keys(PARTS).entries())
  await place('ann/kit', 'rig.stp', kit.at(name), 70 * at);

test('the largest parts have their shapes and the rest are boxes, and an anchor shows its part alone', async () => {
  const answer = await fetch(`${url}/api/v1/thumbnail?uri=${kit.at('rig.stp')}`);
  const whole = readPng(await answer.arrayBuffer());
  expect([answer.headers.get('content-type'), whole.width, whole.height]).toEqual(['image/png', 480, 360]);
  expect(coloursOf(whole)).toEqual(['RED', 'GREEN', 'GREY']);
  expect(whole.where(RED).right).toBeLessThan(whole.where(GREEN).right);
  expect(whole.where(GREEN).right).toBeLessThan(whole.where(GREY).right);
  expect(coloursOf(await picture(bob, kit.at('rig.stp#at_140')))).toEqual(['BLUE']);
  const unknown = await ask(bob, kit.at('rig.stp#nothing'));
  expect([unknown.status, (await unknown.json()).code]).toEqual([422, 'no-anchor']);
});

test('a part of a split model, a storey and one object of a building are drawn alone', async () => {
  const flat = await (await fetch(`${url}/api/v1/flatten?uri=${kit.at('rig.stp')}`)).text();
  const files = [];
  for (const [path, text] of Object.entries({ 'whole.stp': flat, 'house.ifc': buildingFile(HOUSE) }))
    files.push({ path, as: 'split', upload: (await upload(ann, path, text)).id });
  await api(ann, 'repos/ann/kit/commits', { message: 'Split', files });
  expect(coloursOf(await picture(bob, kit.at('whole#middle')))).toEqual(['GREEN']);
  const { nodes } = (await api(bob, `scene?uri=${kit.at('house')}`)).body;
  const shares = async (title) => {
    const { name } = nodes.find((node) => node.title === title);
    const { where } = await picture(bob, `${kit.at('house')}#${encodeURIComponent(name)}`);
    return where((r, g) => r > 1.5 * g).count / where().count;
  };
  expect(await shares('South roof')).toBeGreaterThan(0.98);
  expect(await shares('Upper floor')).toBeGreaterThan(0.3);
  expect(await shares('Ground floor')).toBeLessThan(0.05);
});

test('a picture is kept by content, and follows a change', async () => {
  const copy = await repository('bob/copy', { 'a/b/other-name.stp': PARTS['large.stp'] });
  const tagOf = async (...args) => (await ask(...args)).headers.get('etag');
  const tag = await tagOf(bob, kit.at('large.stp'));
  expect([await tagOf(bob, copy.at('a/b/other-name.stp')), await tagOf(bob, copy.at(''))]).toEqual([
    tag,
    tag,
  ]);
  expect((await ask(bob, copy.at(''), {}, { 'if-none-match': tag })).status).toBe(304);
  await copy.change({ 'a/b/other-name.stp': PARTS['small.stp'] });
  expect(coloursOf(await picture(bob, copy.at(''), {}, { 'if-none-match': tag }))).toEqual(['BLUE']);
});

test('a picture shows only what the caller may read at that moment', async () => {
  const lent = await repository('ann/lent', { 'part.stp': PARTS['middle.stp'] }, ...PUBLIC);
  const user = await repository('ann/user', { 'own.stp': PARTS['large.stp'] }, ...PUBLIC);
  await place('ann/user', 'rig.stp', user.at('own.stp'), 0);
  await place('ann/user', 'rig.stp', lent.at('part.stp'), 70);
  expect(coloursOf(await picture(bob, user.at('rig.stp')))).toEqual(['RED', 'GREEN']);
  expect((await ask(bob, lent.at('part.stp'))).status).toBe(200);
  await api(ann, 'PATCH repos/ann/lent', { public: false, allowBroken: true });
  expect(coloursOf(await picture(ann, user.at('rig.stp')))).toEqual(['RED', 'GREEN']);
  expect(coloursOf(await picture(bob, user.at('rig.stp')))).toEqual(['RED']);
  expect((await ask(bob, lent.at('part.stp'))).status).toBe(404);
});

test('what cannot be drawn is an error, or on request one clear pixel', async () => {
  for (const [path, status] of Object.entries({ 'empty/plain.stp': 422, empty: 422, 'absent.stp': 404 })) {
    expect((await ask(ann, kit.at(path))).status).toBe(status);
    const { width, at } = await picture(ann, kit.at(path), { blank: '1' });
    expect([width, at(0, 0)]).toEqual([1, [0, 0, 0, 0]]);
  }
});

test('a purge removes the picture', async () => {
  const work = await repository('ann/secret', { 'a.txt': 'a' });
  await work.change({ 'secret.stp': part('secret', 17, [1, 0, 1]) });
  const png = Buffer.from(await (await ask(ann, work.at('secret.stp'))).arrayBuffer());
  const isCached = () =>
    readdirSync(join(data, 'cache'), { recursive: true, withFileTypes: true }).some(
      (entry) => entry.isFile() && readFileSync(join(entry.parentPath, entry.name)).equals(png),
    );
  expect(isCached()).toBe(true);
  await work.git('reset', '--hard', 'HEAD~');
  await work.git('push', '--force', work.to, 'HEAD');
  const { plan } = (await api(ann, 'repos/ann/secret/purge')).body;
  expect((await api(ann, 'repos/ann/secret/purge', { plan })).status).toBe(200);
  expect(isCached()).toBe(false);
});

test("a repository's cover is a split model near its top, or else its largest model", async () => {
  const { at, change } = await repository('bob/covers', { 'a.txt': 'a' });
  const cover = async () => (await api(bob, 'repos/bob/covers/cover')).body.uri;
  expect(await cover()).toBeNull();
  await change({ 'x/y/ISO-10303.p21': PART, 'x/y/large.stp': PARTS['large.stp'] });
  expect(await cover()).toBe(at('x/y/ISO-10303.p21'));
  await change({ 'x/a.stp': PART, 'x/b.stp': PARTS['large.stp'] });
  expect(await cover()).toBe(at('x/b.stp'));
});
