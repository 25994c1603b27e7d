import { globSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { MeshoptDecoder } from 'meshoptimizer/decoder';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { expect, test, vi } from 'vitest';
import { split } from '../../../model/index.ts';
import { excerptKey, meshKey } from '../../../server/work/meshes/keys.ts';
import { DiskCache } from '../../../storage/blobs/cache.ts';
import { filesIn, resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { complaintsAbout, jsonOf, parsed } from '../../support/gltf.ts';
import { hosting } from '../../support/hosting.ts';
import { shapes } from '../../support/shapes.ts';

const { url, api, repository, ann, bob, places } = await hosting({ limits: { meshesAhead: 100 } });
const cache = new DiskCache(join(places.data, 'cache'));
const folder = folderWith({
  'm.stp': shapes((file) => {
    const top = file.product('top');
    file.use(top, file.product('pin', [file.cylinder()]), file.to([10, 0, 0]));
    file.use(
      top,
      file.product('egg', [file.add(`SPHERE('',1.,${file.point([0, 0, 0])})`)]),
      file.to([0, 0, 0]),
    );
  }),
});
await split(resolver(), folder.uri('m.stp'), { output: join(folder.path, 'split') });
const { at } = await repository('ann/rig', filesIn(join(folder.path, 'split')));

const sceneOf = async (query = '') => (await api(ann, `scene?uri=${at('ISO-10303.p21')}${query}`)).body;
const meshIn = async (name) => (await sceneOf()).nodes.find((node) => node.name === name).mesh;
const keyOf = (pass) => pass.split('.')[0];
const call = (account, route, body?) =>
  fetch(`${url}/api/v1/${route}`, {
    headers: { authorization: `Bearer ${account.token}`, 'content-type': 'application/json' },
    ...(body && { method: 'POST', body: JSON.stringify(body) }),
  });
const bytesOf = async (response) => Buffer.from(await response.arrayBuffer());

test('meshing starts when a commit lands, before anyone asks', async () => {
  const meshes = () =>
    globSync(join(cache.root, '**/*.*')).filter(
      (path) => readFileSync(path).toString('latin1', 0, 4) === 'glTF',
    );
  await vi.waitFor(() => expect(meshes()).toHaveLength(2), { timeout: 100_000, interval: 200 });
  expect(meshes()).toContain(cache.pathOf(meshKey(keyOf(await meshIn('pin')), 'compressed')));
});

test('a scene comes by levels, and its further pieces are of the same commit', async () => {
  const first = await sceneOf('&depth=1');
  expect(first).toMatchObject({
    nodes: [{ name: 'top', more: 2 }],
    uri: expect.stringMatching(/at\/[0-9a-f]{40}\/ISO/),
  });
  const branches = [
    { path: ['gone'], skip: 0 },
    { path: ['top'], skip: 1 },
  ];
  expect((await api(ann, 'scene/branches', { uri: first.uri, branches })).body).toMatchObject({
    nodes: [{ parent: -2, usage: 'top.pin_1', box: [-5, -5, 0, 5, 5, 10] }],
    more: [0, 0],
  });
  expect((await api(ann, `scene?uri=${first.uri}&depth=0`)).status).toBe(400);
});

test('a mesh is plain unless it is asked for compressed, and both have the same positions', async () => {
  const pass = await meshIn('pin');
  const [plain, small] = await Promise.all(
    ['', '?compressed=1'].map(async (query) => bytesOf(await call(ann, `meshes/${pass}${query}`))),
  );
  expect([await complaintsAbout(plain), await complaintsAbout(small), jsonOf(plain).extensionsUsed]).toEqual([
    [],
    [],
    undefined,
  ]);
  const decoded = await new GLTFLoader()
    .setMeshoptDecoder(MeshoptDecoder)
    .parseAsync(new Uint8Array(small).buffer, '');
  const [ours, theirs] = [await parsed(plain), decoded.scene].map(
    (scene) => scene.getObjectByProperty('isMesh', true).geometry.attributes,
  );
  expect(theirs.position.array).toEqual(ours.position.array);
  const errors = [...ours.normal.array].map((value, index) =>
    Math.abs(value - theirs.normal.getComponent(Math.floor(index / 3), index % 3)),
  );
  expect(Math.max(...errors)).toBeLessThan(0.02);
  expect(small.length).toBeLessThan(plain.length * 0.7);
});

test("a batch has the meshes that the caller's passes open, and the cause for each of the others", async () => {
  const ids = [await meshIn('pin'), await meshIn('egg')];
  const batch = async (account, id) => {
    const bytes = gunzipSync(await bytesOf(await call(account, 'meshes', { ids: [id] })));
    return [
      JSON.parse(bytes.toString('utf8', 0, bytes.indexOf('\n'))),
      bytes.subarray(bytes.indexOf('\n') + 1),
    ];
  };
  const single = await bytesOf(await call(ann, `meshes/${ids[0]}?compressed=1`));
  expect(await batch(ann, ids[0])).toEqual([[{ id: ids[0], bytes: single.length }], single]);
  expect((await batch(ann, ids[1]))[0]).toEqual([
    { id: ids[1], failure: 'OpenCASCADE made no shape of a SPHERE.' },
  ]);
  expect(await batch(bob, ids[0])).toEqual([
    [{ id: ids[0], failure: expect.stringContaining('no such mesh') }],
    Buffer.alloc(0),
  ]);
});

test('an excerpt that has been pruned or torn is made again by the next scene', async () => {
  const key = keyOf(await meshIn('pin'));
  const forget = () => ['plain', 'compressed'].map((form) => rmSync(cache.pathOf(meshKey(key, form))));
  const status = async () => (await call(ann, `meshes/${await meshIn('pin')}`)).status;
  forget();
  rmSync(cache.pathOf(excerptKey(key)));
  expect(await status()).toBe(200);
  forget();
  writeFileSync(cache.pathOf(excerptKey(key)), '');
  expect([await status(), await status()]).toEqual([404, 200]);
});
