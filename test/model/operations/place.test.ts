import { readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { prismFile } from '../../../examples/prism.ts';
import { collect } from '../../../model/content/content.ts';
import { audit, expose, lock, pack, place, population, split, unplace } from '../../../model/index.ts';
import { buildScene } from '../../../model/scene/scene.ts';
import { AS1, assemblyOf, contentsOf, flattened, reexported, resolver } from '../../support/exports.ts';
import { folderWith, model, PART } from '../../support/folder.ts';
import { anchorage } from '../../support/programs.ts';

const prism = (name, more = {}) =>
  prismFile({ name, corners: 4, radius: 1, height: 2, placements: {}, ...more });
const inSchema = (text, schema) => text.replace(/FILE_SCHEMA[^;]*/, `FILE_SCHEMA(('${schema}'))`);

function workshop(files = {}) {
  const folder = folderWith({ 'pin.stp': prism('pin'), 'nut.stp': prism('nut'), ...files });
  const save = (file, result) => {
    if (result.text) folder.write({ [file]: result.text });
    return result;
  };
  return {
    ...folder,
    text: () => readFileSync(join(folder.path, 'rig.stp'), 'utf8'),
    place: async (address, name, options = {}, file = 'rig.stp') =>
      save(
        file,
        await place(resolver(), folder.uri(file), folder.uri(address), { name, at: [0, 0, 0], ...options }),
      ),
    unplace: async (name) => save('rig.stp', await unplace(resolver(), folder.uri('rig.stp'), name)),
    split: () => split(resolver(), folder.uri('as1.stp'), { output: folder.uri('as1') }),
    expose: async (file, output) =>
      save(output, await expose(resolver(), folder.uri(file), { output: folder.uri(output) })),
    audit: async () => (await audit(resolver(), folder.uri('rig.stp'))).diagnostics.map(({ code }) => code),
    scene: async () => (await buildScene(resolver(), folder.uri('rig.stp'), async () => {})).nodes,
    files: async () =>
      (await population(resolver(), folder.uri('rig.stp'))).files
        .map(({ uri, digest }) => uri.slice(folder.uri('').length) + (digest === 'match' ? ' pinned' : ''))
        .slice(1)
        .sort(),
  };
}

const newLines = (before, after) => after.split('\n').filter((line) => !before.split('\n').includes(line));

test('a model is shown where it was put, in millimetres whatever its own unit', async () => {
  const shop = workshop({ 'inch.stp': prism('inch', { inInches: true }) });
  const placed = await shop.place('inch.stp', 'left', { at: [10, 20, 30], z: [0, 2, 0], x: [0, 5, 5] });
  expect(placed).toMatchObject({ change: 'added', title: 'inch', diagnostics: [] });
  expect(await shop.scene()).toMatchObject([
    { title: 'rig' },
    {
      title: 'inch',
      matrix: [0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 10, 20, 30, 1].map((n) => expect.closeTo(n)),
    },
  ]);
  expect(await shop.audit()).toEqual([]);
});

test('a move changes one line, a repeat none, and a removal restores the file', async () => {
  const shop = workshop();
  await shop.place('pin.stp', 'a');
  const alone = shop.text();
  await shop.place('nut.stp', 'b');
  const before = shop.text();
  expect(await shop.place('nut.stp', 'b')).toMatchObject({ change: 'unchanged', text: undefined });
  expect((await shop.place('nut.stp', 'b', { at: [1, 2, 3] })).change).toBe('moved');
  expect(newLines(before, shop.text())).toEqual(["#122=CARTESIAN_POINT('',(1.,2.,3.));"]);
  await shop.unplace('b');
  expect(shop.text()).toBe(alone);
});

test('a replaced model leaves the population, and the data stays as it is', async () => {
  const shop = workshop();
  await shop.place('pin.stp', 'a');
  const [, data] = shop.text().split('DATA;');
  expect((await shop.place('nut.stp', 'a')).change).toBe('replaced');
  expect(shop.text().split('DATA;')[1]).toBe(data);
  expect(await shop.files()).toEqual(['nut.stp pinned']);
});

test('a new export is noticed, and placing it again mends every occurrence of it', async () => {
  const shop = workshop();
  await shop.place('pin.stp', 'a');
  await shop.place('pin.stp', 'b', { at: [5, 0, 0] });
  const meaning = await contentsOf(await flattened(shop.uri('rig.stp')));
  shop.write({ 'pin.stp': reexported(prism('pin')) });
  expect(await shop.audit()).toContain('digest-mismatch');
  await expect(lock(resolver(), shop.uri('rig.stp'))).rejects.toMatchObject({ code: 'digest-mismatch' });
  expect(await shop.place('pin.stp', 'a')).toMatchObject({
    change: 'updated',
    diagnostics: [{ code: 'new-revision', message: expect.stringContaining('for a, b') }],
  });
  expect(await contentsOf(await flattened(shop.uri('rig.stp')))).toEqual(meaning);
});

test('an interface file is linked by its anchors, so the assembly outlives a new export', async () => {
  const shop = workshop();
  await shop.expose('pin.stp', 'named.stp');
  await shop.place('named.stp#shape', 'a');
  shop.write({ 'pin.stp': reexported(prism('pin')) });
  await shop.expose('pin.stp', 'named.stp');
  expect(await shop.audit()).toEqual([]);
  expect(await shop.scene()).toMatchObject([{ title: 'rig' }, { title: 'pin' }]);
});

test('a piece of a split model brings only its own files, whose pins come and go with it', async () => {
  const shop = workshop({ 'as1.stp': AS1 });
  await shop.split();
  await shop.place('as1#bolt', 'one');
  expect(await shop.files()).toEqual(['as1/bolt.stp']);
  const pinned = ['as1/bolt.stp pinned', 'as1/nut-bolt-assembly.stp pinned', 'as1/nut.stp pinned'];
  await shop.place('as1#nut-bolt-assembly', 'pair', { pin: true });
  await shop.place('as1#nut-bolt-assembly', 'pair', { at: [1, 0, 0] });
  expect(await shop.files()).toEqual(pinned);
  expect((await shop.scene()).filter(({ parent }) => parent === -1)).toMatchObject([{ title: 'rig' }]);
  await shop.place('as1#nut-bolt-assembly', 'pair', { pin: false });
  expect(await shop.files()).toEqual(['as1/bolt.stp pinned', 'as1/nut-bolt-assembly.stp', 'as1/nut.stp']);
  shop.write({ 'rig.stp': await collect((await lock(resolver(), shop.uri('rig.stp'))).content.chunks()) });
  await shop.unplace('pair');
  expect(await shop.files()).toEqual(['as1/bolt.stp pinned']);
});

test('an assembly can be placed in another, and so can an archive of it', async () => {
  const shop = workshop();
  await shop.place('pin.stp', 'a', { at: [1, 0, 0] }, 'inner.stp');
  shop.write({ 'kit.zip': await collect((await pack(resolver(), shop.uri('inner.stp'))).chunks()) });
  await shop.place('inner.stp', 'loose', { at: [10, 0, 0] });
  await shop.place('kit.zip', 'packed', { at: [20, 0, 0] });
  expect((await shop.scene()).flatMap(({ mesh, matrix }) => (mesh ? matrix[12] : [])).sort()).toEqual([
    11, 21,
  ]);
  expect(await shop.audit()).toEqual([]);
});

test('tags and link files that someone added stay, and a missing model can be taken out', async () => {
  const shop = workshop({ 'note.stp': model({ references: '#1=<rig.stp#a>;', data: '#2=NOTE(#1);' }) });
  await shop.place('pin.stp', 'a');
  await shop.place('nut.stp', 'b');
  const edited = shop
    .text()
    .replace('<a>=#100', "$&{torque:'5 Nm'}")
    .replace('SCHEMA_POPULATION((', "$&('note.stp',$,$),");
  shop.write({ 'rig.stp': edited.replaceAll('\n', '\r\n') });
  rmSync(join(shop.path, 'nut.stp'));
  await shop.unplace('b');
  expect(await shop.files()).toEqual(['note.stp', 'pin.stp pinned']);
  expect(shop.text()).toContain("<a>=#100{torque:'5 Nm'}{model:<pin.stp>};\r\n");
});

test('an assembly cannot contain itself, by any way', async () => {
  const shop = workshop();
  await expect(shop.place('rig.stp', 'self')).rejects.toMatchObject({ code: 'loop' });
  await shop.place('pin.stp', 'a');
  await shop.place('rig.stp', 'inner', {}, 'outer.stp');
  symlinkSync('rig.stp', join(shop.path, 'alias.stp'));
  for (const address of ['rig.stp#rig', 'outer.stp', 'alias.stp'])
    await expect(shop.place(address, 'self')).rejects.toMatchObject({ code: 'loop' });
});

const refusing = workshop({
  'as1.stp': AS1,
  'house.ifc': inSchema(PART, 'IFC4'),
  'board.stp': inSchema(prism('board'), 'AP210_ELECTRONIC_ASSEMBLY_INTERCONNECT_AND_PACKAGING_DESIGN_MIM_LF'),
  'empty.stp': PART,
});

test.each([
  ['house.ifc', {}, 'not-placeable', 'IFC'],
  ['empty.stp', {}, 'not-placeable', 'holds no product'],
  ['empty.stp#part', {}, 'not-placeable', 'names no product'],
  ['empty.stp#other', {}, 'no-anchor', 'other'],
  ['absent.stp', {}, 'no-file', 'absent.stp'],
  ['as1.stp#bolt', {}, 'not-placeable', 'Split it'],
  ['board.stp', {}, 'incomplete', 'cannot share a file'],
  ['pin.stp', { z: [1, 1, 0], x: [-2, -2, 0] }, 'bad-axes', 'parallel'],
  ['pin.stp', { x: [0, 0, 1] }, 'bad-axes', 'parallel'],
  ['pin.stp', { z: [0, 0, 0] }, 'bad-axes', 'no direction'],
  ['pin.stp', { name: '12' }, 'invalid-name', 'digits'],
  ['pin.stp', { name: 'shape' }, 'invalid-name', 'no occurrence'],
])('%s with %j is refused', async (address, options, code, cause) => {
  await expect(refusing.place(address, 'a', options)).rejects.toMatchObject({
    code,
    message: expect.stringContaining(cause),
  });
});

test.each([
  ['an export', () => prism('rig')],
  ['an added instance', (text) => text.replace('#100=', '#99=NOTE(#8);\n$&')],
  ['a changed instance', (text) => text.replace('.MILLI.', '$')],
  ['a comment', (text) => text.replace('#100=', '/* left */$&')],
])('%s is never written over', async (_, edit) => {
  const shop = workshop();
  await shop.place('pin.stp', 'a');
  shop.write({ 'rig.stp': edit(shop.text()) });
  await expect(shop.place('nut.stp', 'b')).rejects.toMatchObject({ code: 'not-an-assembly' });
  await expect(shop.unplace('a')).rejects.toMatchObject({ code: 'not-an-assembly' });
});

test('a model without a unit is placed with a warning', async () => {
  const shop = workshop({ 'bare.stp': inSchema(assemblyOf([{ title: 'bare' }]), 'AUTOMOTIVE_DESIGN') });
  expect((await shop.place('bare.stp', 'a')).diagnostics).toMatchObject([{ code: 'no-unit' }]);
});

test('the commands write the file, and tell wrong usage from a refusal', async () => {
  const shop = workshop();
  const run = (...args) => anchorage(shop.path, args);
  const placed = await run('place', 'rig.stp', 'pin.stp', '--name', "Jo's pin", '--at', '-1,2,3e1', '--json');
  expect(JSON.parse(placed.stdout).occurrences).toMatchObject([{ name: "Jo's pin", at: [-1, 2, 30] }]);
  expect((await run('place', 'rig.stp', 'pin.stp', '--name', 'a', '--at', '1,,2')).code).toBe(2);
  expect(await run('unplace', 'rig.stp', 'a')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Jo's pin"),
  });
  expect((await run('unplace', 'rig.stp', "Jo's pin")).code).toBe(0);
  expect(await shop.files()).toEqual([]);
});
