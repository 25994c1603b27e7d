import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { rebuild } from '../../../server/rebuild.ts';
import { ModelWorkers } from '../../../server/work/models/workers.ts';
import { edited, globalId, house, ifcExport, machine, stepExport } from '../../support/designs.ts';
import { hostedModel, MASTER } from '../../support/hosted-models.ts';
import { eventually, hosting } from '../../support/hosting.ts';

const site = await hosting({ limits: { searchedParts: 1000 } });
const { api, ann, bob } = site;
const run = vi.spyOn(ModelWorkers.prototype, 'run');
const filesRead = () =>
  run.mock.calls.flatMap(([, { operation, files }]) =>
    operation === 'search-parts' ? files.map(({ uri }) => uri.replace(/.*\//, '')) : [],
  );

const search = (account, q, more = {}) =>
  eventually(async () => {
    const { body } = await api(account, `search?${new URLSearchParams({ q, ...more })}`);
    expect(body).not.toHaveProperty('indexing');
    return body;
  });
const titles = async (q, account = ann) => (await search(account, q)).parts.map(({ title }) => title).sort();

const [assembly, building] = [
  await hostedModel(site, stepExport(machine())),
  await hostedModel(site, ifcExport(house())),
];

test('parts and objects are found by the start of a name, a type or a value, and open in their master', async () => {
  expect(await titles('wall')).toEqual(['gable', 'hall', 'north', 'south']);
  // A type's name finds its objects, and not the type, which no view could select.
  expect(await titles('inner')).toEqual(['hall']);
  expect(await titles('WALL f30 bri')).toEqual(['gable', 'north', 'south']);
  expect(await titles('all')).toEqual([]);
  expect((await search(undefined, 'timb')).parts).toEqual([
    {
      uri: `${building.at(MASTER)}#${globalId('hall')}`,
      name: globalId('hall'),
      title: 'hall',
      type: 'IFCWALL',
      matches: [{ group: 'Material', name: 'Name', value: 'timber' }],
    },
  ]);
  expect((await search(bob, 'brass')).parts).toMatchObject([{ uri: `${assembly.at(MASTER)}#bolt` }]);
  expect((await search(ann, 'upper')).parts.map(({ title }) => title)).toEqual(['upper', 'gable']);
  for (const q of ['"', "' | zz:* & (", 'NEAR(a b) OR *', '%_', '\0'])
    expect((await search(ann, q)).parts).toEqual([]);
});

test('a property is found by its name, and words that stand together rank first', async () => {
  const wall = (id, properties) => ({ id, at: [0, 0, 0], size: [1, 1, 1], properties });
  const storeys = [
    { id: 'one', name: 'Level 1', elevation: 0, walls: [wall('cabinet', { Front: 'door', Shelves: '2' })] },
    { id: 'top', name: 'Level 20', elevation: 9, walls: [wall('door high', { SoundRating: 'door high' })] },
    {
      id: 'two',
      name: 'Level 2',
      elevation: 3,
      walls: [wall('hatch', { Use: 'door' }), wall('door low', {})],
    },
  ];
  const work = await site.repository('bob/levels', { 'levels.ifc': ifcExport({ storeys }) });
  expect((await search(bob, 'door level 2')).parts.map(({ title }) => title)).toEqual([
    'door low',
    'hatch',
    'door high',
    'cabinet',
  ]);
  expect((await search(bob, 'rating')).parts).toMatchObject([
    { uri: expect.stringContaining(work.at('levels.ifc')), matches: [{ name: 'SoundRating' }] },
  ]);
});

test('a change costs only its own files, and its old values are found no more', async () => {
  await search(ann, 'brass');
  run.mockClear();
  await assembly.send(ann, stepExport(edited(machine, ({ parts }) => (parts.bolt.material = 'bronze'))));
  expect([await titles('bronze'), await titles('brass')]).toEqual([['bolt'], []]);
  expect(filesRead()).toEqual(['bolt.stp']);
});

test('the storeys follow a change that is only in their library', async () => {
  await building.git('pull', building.to, 'main');
  const library = readFileSync(join(building.path, 'm/library.ifc'), 'latin1');
  await building.change({ 'm/library.ifc': library.replace("IFCMATERIAL('brick'", "IFCMATERIAL('clinker'") });
  expect(await titles('clinker')).toEqual(['gable', 'north', 'south']);
});

test('a plain export is found by those who may read it, page by page, and a purge leaves none of its words', async () => {
  const uses = Array.from({ length: 25 }, (_, at) => ({
    part: { title: `Z\\X\\E4hlerGear${at}`, size: [1, 2, 3], material: 'unobtainium' },
  }));
  const work = await site.repository('ann/private', { 'README.md': 'Gears' });
  await work.change({ 'gears.stp': stepExport({ title: 'box', uses }) });
  const first = await search(ann, 'zahler gear');
  const second = await search(ann, 'zahler gear', { partsFrom: first.nextParts });
  const uris = new Set([...first.parts, ...second.parts].map(({ uri }) => uri));
  expect([uris.size, second.nextParts]).toEqual([25, null]);
  const { nodes } = (await api(ann, `scene?uri=${work.at('gears.stp')}`)).body;
  expect(uris).toEqual(new Set(nodes.slice(1).map(({ name }) => `${work.at('gears.stp')}#${name}`)));
  expect(await titles('gear', bob)).toEqual([]);

  const stored = () =>
    ['', '-wal'].map((ending) => readFileSync(join(site.data, `catalog.sqlite${ending}`), 'latin1')).join();
  await work.git('reset', '--hard', 'HEAD~');
  await work.change({ 'README.md': 'No gears' }, '--force');
  const { plan } = (await api(ann, 'repos/ann/private/purge')).body;
  expect(await titles('unobtainium')).toEqual([]);
  expect((await api(ann, 'repos/ann/private/purge', { plan })).status).toBe(200);
  if (!site.places.database) expect(stored()).not.toContain('obtainium');
});

test('reindexing reads every file again, and finds each part once', async () => {
  run.mockClear();
  expect((await rebuild(site.places)).failed).toEqual([]);
  expect(await titles('bronze')).toEqual(['bolt']);
  expect(filesRead()).toContain('frame.stp');
});
