import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { expose } from '../../../model/index.ts';
import { AS1, assemblyOf, reexported, resolver } from '../../support/exports.ts';
import { folderWith, model } from '../../support/folder.ts';

function exposing() {
  const { uri, write } = folderWith();
  return {
    write,
    async run(text, options = {}) {
      write({ 'export.stp': text });
      const exposed = await expose(resolver(), uri('export.stp'), { output: uri('face.stp'), ...options });
      write({ 'face.stp': exposed.text });
      return { ...exposed, names: exposed.anchors.map(({ name }) => name) };
    },
    resolve: (name) => resolver().resolve(uri(`face.stp#${name}`)),
  };
}
const withoutNumbers = ({ type, parameters, tags }) =>
  JSON.stringify({ type, parameters, tags }).replace(/#\d+/g, '#');

test('products, occurrences and named faces get names', async () => {
  const { names } = await exposing().run(
    assemblyOf([
      { title: 'bolt', face: 'Head top' },
      { title: 'nut', face: 'NONE' },
    ]),
  );
  expect(names.filter((name) => !/_(shape|wcs|pds)$/.test(name)).sort()).toEqual([
    'bolt',
    'bolt.head_top',
    'nut',
    'shape',
    'top',
    'top.bolt_1',
    'top.nut_1',
  ]);
});

test('after a re-export links fail, until a second run finds every anchor again with its tags', async () => {
  const { run, resolve, write } = exposing();
  const tags = [
    { anchor: 'bolt', tag: 'owner', text: 'ann' },
    { anchor: 'credentials', tag: 'status', text: 'released' },
  ];
  // A face, and one of hundreds of equal directions.
  const first = await run(AS1, { anchors: { face: '#1192', axis: '#13' }, tags });
  const linked = first.names.filter((name) => name !== 'credentials');
  const before = await Promise.all(linked.map(resolve));
  expect((await run(AS1)).text).toBe(first.text);

  write({ 'export.stp': reexported(AS1) });
  expect(await resolve('bolt')).toMatchObject({
    reason: 'refused',
    message: expect.stringContaining('has changed'),
  });
  const second = await run(reexported(AS1));
  expect([second.names, second.lost]).toEqual([first.names, []]);
  expect((await Promise.all(linked.map(resolve))).map(withoutNumbers)).toEqual(before.map(withoutNumbers));
  expect(second.anchors.at(-1)).toEqual({ name: 'credentials', item: null, tags: { status: 'released' } });
});

test('what is gone is reported and left open, and is found if it comes back', async () => {
  const { run, resolve } = exposing();
  const [bolt, nut] = [
    { title: 'bolt', face: 'top' },
    { title: 'nut', size: 3 },
  ];
  await run(assemblyOf([bolt, nut]), {
    anchors: { tip: '#107' },
    tags: [{ anchor: 'nut', tag: 't', text: 'x' }],
  });
  const { lost, anchors } = await run(assemblyOf([{ ...bolt, size: 2 }]));
  expect(lost.sort()).toEqual(['nut', 'nut_pds', 'nut_shape', 'nut_wcs', 'tip', 'top.nut_1']);
  expect(anchors).toContainEqual({ name: 'nut', item: null, tags: { t: 'x' } });
  expect(await resolve('bolt.top')).toMatchObject({ id: '#108' });
  expect((await run(assemblyOf([nut, bolt]))).lost).toEqual([]);
  expect([await resolve('nut'), await resolve('tip')]).toMatchObject([
    { id: '#103', tags: { t: 'x' } },
    { id: '#207' },
  ]);
});

test('of two parts with one name, the one that stays keeps its own anchor', async () => {
  const { run, resolve } = exposing();
  await run(
    assemblyOf([
      { title: 'pin', size: 1 },
      { title: 'pin', size: 2 },
    ]),
  );
  const second = (await resolve('pin')).id === '#203' ? 'pin' : 'pin-2';
  const { lost } = await run(assemblyOf([{ title: 'pin', size: 2 }]));
  expect(await resolve(second)).toMatchObject({ id: '#103' });
  expect(lost).toContain(second === 'pin' ? 'pin-2' : 'pin');
});

test('an interface file without fingerprints keeps its numbers only while its export is unchanged', async () => {
  const text = assemblyOf([{ title: 'bolt' }]);
  const old = model({
    header: `SCHEMA_POPULATION((('export.stp',$,'${createHash('sha256').update(text).digest('base64')}')));`,
    anchors: '<shape>=<export.stp#9004>;<bolt>=<export.stp#107>;',
  }).replace("((''),", "(('Interface of export.stp'),");
  const { run, resolve, write } = exposing();
  write({ 'face.stp': old });
  expect((await run(text)).lost).toEqual([]);
  expect(await resolve('bolt')).toMatchObject({ id: '#107' });
  write({ 'face.stp': old });
  expect((await run(reexported(text))).lost).toEqual(['bolt']);
  expect(await resolve('shape')).toMatchObject({ type: 'PRODUCT_DEFINITION_SHAPE' });
  expect((await run(text, { fresh: true })).names).not.toContain('bolt-2');
});
