import { expect, test, vi } from 'vitest';
import { Meshes } from '../../../server/work/meshes/meshes.ts';
import { edited, globalId, house, ifcExport, machine, stepExport } from '../../support/designs.ts';
import { hostedModel, MASTER } from '../../support/hosted-models.ts';
import { hosting } from '../../support/hosting.ts';
import { near } from '../../support/splitting.ts';

const site = await hosting();
const { api, ann } = site;
const [assembly, building] = [
  await hostedModel(site, stepExport(machine())),
  await hostedModel(site, ifcExport(house()), 'file'),
];
const ask = async (route, uri, more = {}) =>
  (await api(ann, `${route}?${new URLSearchParams({ uri, ...more })}`)).body;
const meshOf = vi.spyOn(Meshes.prototype, 'meshOf');

test('a part of a split model is described, and a second request meshes nothing', async () => {
  const bolt = `${assembly.at(MASTER)}#bolt`;
  expect(await ask('properties', bolt, { measures: '0' })).toMatchObject({ count: 3, volume: null });
  expect(meshOf).not.toHaveBeenCalled();
  const first = await ask('properties', bolt);
  expect(first).toMatchObject({
    title: 'bolt',
    file: assembly.at('m/bolt.stp'),
    volume: expect.closeTo(320),
    size: near([4, 4, 20], 6),
    release: { state: 'none' },
    diagnostics: [],
  });
  expect(meshOf).toHaveBeenCalledTimes(1);
  expect(await ask('properties', bolt)).toEqual(first);
  expect(meshOf).toHaveBeenCalledTimes(1);
});

test('a release file is found by its link, covers the parts of its assembly, and lapses with their geometry', async () => {
  const made = await api(ann, `repos/${assembly.name}/releases`, {
    model: MASTER,
    anchor: 'joint',
    path: 'joint.p21',
  });
  expect(made.status).toBe(201);
  const releaseOf = async (name) =>
    (await ask('properties', `${assembly.at(MASTER)}#${name}`, { measures: '0' })).release;
  const released = { state: 'released', uri: assembly.at('joint.p21') };
  expect([await releaseOf('joint'), await releaseOf('arm'), await releaseOf('frame')]).toEqual([
    released,
    released,
    { state: 'none' },
  ]);
  const longer = stepExport(edited(machine, ({ parts }) => (parts.arm.size[0] = 85)));
  await assembly.send(ann, longer, { base: made.body.commit, allowBroken: true });
  expect((await releaseOf('arm')).state).not.toBe('released');
});

test('the parts list comes as JSON and as CSV', async () => {
  const { parts } = await ask('bom', `${assembly.at(MASTER)}#joint`);
  expect(parts.map(({ name, count }) => [name, count])).toEqual([
    ['arm', 1],
    ['bolt', 1],
  ]);
  const csv = await fetch(`${site.url}/api/v1/bom/csv?uri=${assembly.at(MASTER)}`);
  expect(csv.headers.get('content-disposition')).toContain('m.csv');
  expect(await csv.text()).toContain('\r\n"bolt","bolt",3,"PRODUCT","bolt",,,"brass",\r\n');
});

test("a building's properties are listed, and one of them is given by the names of the scene", async () => {
  const uri = building.at('m.stp');
  expect((await ask('properties/names', uri)).properties).toContainEqual({
    group: 'Common',
    name: 'Fire',
    count: 4,
  });
  const { values } = await ask('properties/values', uri, { group: 'Material', name: 'Name' });
  const walls = (await ask('scene', uri)).nodes.filter(({ type }) => type === 'IFCWALL');
  expect(Object.fromEntries(walls.map(({ name, title }) => [title, values[name]]))).toEqual({
    north: 'brick',
    south: 'brick',
    gable: 'brick',
    hall: 'timber',
  });
  expect(await ask('properties', `${uri}#${globalId('hall')}`)).toMatchObject({
    volume: expect.closeTo(2000 * 200 * 2800, -3),
  });
  expect(await ask('properties', `${uri}#nothing`)).toMatchObject({ code: 'no-anchor' });
});
