import { expect, test } from 'vitest';
import { AS1, WITH_OTHER_BOLT } from '../../support/exports.ts';
import { model, workpiece } from '../../support/folder.ts';
import { ALLOW_BROKEN, hosting, PUBLIC } from '../../support/hosting.ts';

const { url, api, repository, ann, bob } = await hosting({ demo: true });
const get = async (account, route, query) =>
  (await api(account, `${route}?${new URLSearchParams(query)}`)).body;
const SPLIT = '/admin/demo/at/main/assembly';

async function pages(route, query, list) {
  const found = [];
  for (let from = 0; from !== null; ) {
    const page = await get(ann, route, { ...query, from });
    found.push(page[list]);
    from = page.next;
  }
  return found;
}

test('search finds products, anchors and tags on default branches that the caller may read', async () => {
  const { change } = await repository('ann/pieces', {
    'done.stp': workpiece(),
    'draft.stp': workpiece({ status: 'draft' }),
    'Деталь 100%.stp': model({}),
  });
  const found = async (account, q) =>
    (await get(account, 'search', { q })).files
      .map(({ uri }) => decodeURIComponent(uri.split('/').at(-1)))
      .sort();
  expect(await found(ann, 'status:released geometry:brep')).toEqual(['done.stp', 'workpiece.stp']);
  expect(await found(bob, 'status:released')).toEqual(['workpiece.stp']);
  expect([await found(ann, 'деталь'), await found(ann, '%'), await found(ann, "' or 1=1 --")]).toEqual([
    ['Деталь 100%.stp'],
    ['Деталь 100%.stp'],
    [],
  ]);
  expect([await found(bob, 'anchor:executable anchor:rounding'), await found(bob, 'ROD')]).toEqual([
    ['ISO-10303.p21', 'workplan.stp'],
    expect.arrayContaining(['rod.stp']),
  ]);
  expect([
    (await get(ann, 'search', { q: 'pieces' })).repos.length,
    (await get(bob, 'search', { q: 'pieces' })).repos.length,
  ]).toEqual([1, 0]);
  await change({ 'done.stp': workpiece({ status: 'withdrawn' }) });
  expect(await found(ann, 'status:released')).toEqual(['workpiece.stp']);
});

test('pages of results, instances, references and lines leave nothing out', async () => {
  const numbers = Array.from({ length: 45 }, (_, at) => at + 1);
  const references = [...numbers, ...numbers]
    .map((n, at) => `#${at + 1}=<many${n}.stp#${at ? 'shape' : 'gone'}>;`)
    .join('');
  const { at } = await repository(
    'ann/many',
    {
      'as1.stp': AS1,
      'top.stp': model({ references }),
      ...Object.fromEntries(numbers.map((n) => [`many${n}.stp`, workpiece({ stage: 'paged' })])),
    },
    ...ALLOW_BROKEN,
  );
  const results = await pages('search', { q: 'stage:paged' }, 'files');
  expect([results.length, new Set(results.flat().map(({ uri }) => uri)).size]).toEqual([3, 45]);
  const faces = (await pages('instances', { uri: at('as1.stp'), type: 'ADVANCED_FACE' }, 'instances')).flat();
  expect(faces.map(({ id }) => id)).toEqual(AS1.match(/#\d+(?= = ADVANCED_FACE)/g));
  expect(
    (await pages('references', { uri: at('top.stp') }, 'references')).flat().map(({ state }) => state),
  ).toEqual(['no-anchor', ...Array(89).fill('resolved')]);
  expect((await pages('source', { uri: at('as1.stp') }, 'lines')).flat()).toEqual(
    AS1.trimEnd().split(/\r?\n/),
  );
  for (const route of ['instances', 'references', 'source', 'scene'])
    expect((await get(bob, route, { uri: at('as1.stp') })).status).toBe(404);
});

const partsOf = ({ nodes }) => nodes.filter(({ mesh }) => mesh);
const keysOf = (scene) => new Set(partsOf(scene).map(({ mesh }) => mesh.split('.')[0]));

test('AS1 is 18 placements of five meshes, whether split or whole, and a changed part changes one', async () => {
  const { at } = await repository('bob/whole', { 'as1.stp': AS1, 'other.stp': WITH_OTHER_BOLT }, ...PUBLIC);
  const [split, whole, other] = [
    await get(ann, 'scene', { uri: SPLIT }),
    await get(ann, 'scene', { uri: at('as1.stp') }),
    await get(ann, 'scene', { uri: at('other.stp') }),
  ];
  const placements = (scene) =>
    partsOf(scene)
      .map(({ name, matrix }) => `${name} ${matrix}`)
      .sort();
  expect([partsOf(split).length, keysOf(split).size, split.anchors.bolt]).toEqual([18, 5, 'bolt']);
  expect(placements(whole)).toEqual(placements(split));
  expect(keysOf(other).difference(keysOf(whole)).size).toBe(1);
});

test("a mesh is binary glTF, for the scene's caller alone", async () => {
  const [{ mesh }] = partsOf(await get(ann, 'scene', { uri: SPLIT }));
  const response = await fetch(`${url}/api/v1/meshes/${mesh}`, {
    headers: { authorization: `Bearer ${ann.token}` },
  });
  const bytes = Buffer.from(await response.arrayBuffer());
  expect([bytes.toString('latin1', 0, 4), bytes.readUInt32LE(8)]).toEqual(['glTF', bytes.length]);
  for (const [account, id] of [
    [bob, mesh],
    [undefined, mesh],
    [ann, mesh.split('.')[0]],
  ])
    expect((await api(account, `meshes/${id}`)).status).toBe(404);
});

test('meshing stops at its limits, and the server goes on', async () => {
  const tight = await hosting({ limits: { meshMs: 1, meshBytes: 60_000 } });
  const { at } = await tight.repository('ann/a', { 'a.stp': AS1 });
  const parts = partsOf((await tight.api(tight.ann, `scene?uri=${at('a.stp')}`)).body);
  const refusal = async (name) =>
    (await tight.api(tight.ann, `meshes/${parts.find((part) => part.name === name).mesh}`)).body.detail;
  expect([await refusal('plate'), await refusal('rod')]).toEqual([
    expect.stringContaining('meshBytes'),
    expect.stringContaining('meshMs'),
  ]);
});
