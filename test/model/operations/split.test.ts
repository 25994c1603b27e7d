import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { collect } from '../../../model/content/content.ts';
import { diff, embed, inspect, population, split } from '../../../model/index.ts';
import {
  AS1,
  assemblyOf,
  contentsOf,
  filesIn,
  flattened,
  reexported,
  resolver,
  WITH_OTHER_BOLT,
} from '../../support/exports.ts';
import { folderWith, model } from '../../support/folder.ts';
import { splitOf } from '../../support/revisions.ts';

describe('AS1', async () => {
  const { uri, names, output } = await splitOf(AS1);

  test('gives a fragment per product, each of them strictly conforming', async () => {
    expect(names().join(' ')).toBe(
      'ISO-10303.p21 as1.stp bolt.stp l-bracket-assembly.stp l-bracket.stp nut-bolt-assembly.stp nut.stp plate.stp rod-assembly.stp rod.stp',
    );
    expect(await population(resolver(), uri('out'))).toMatchObject({ complete: true, diagnostics: [] });
    expect((await inspect(resolver(), uri('out/bolt.stp'))).references).toEqual([]);
  });

  test.each([
    ['bolt', 'PRODUCT_DEFINITION', 'bolt.stp'],
    ['bolt_shape', 'ADVANCED_BREP_SHAPE_REPRESENTATION', 'bolt.stp'],
    ['bolt_wcs', 'AXIS2_PLACEMENT_3D', 'bolt.stp'],
    ['shape', 'PRODUCT_DEFINITION_SHAPE', 'as1.stp'],
    ['rod-assembly.nut_2', 'NEXT_ASSEMBLY_USAGE_OCCURRENCE', 'rod-assembly.stp'],
  ])('#%s is a %s in %s', async (anchor, type, file) => {
    expect(await resolver().resolve(uri(`out#${anchor}`))).toMatchObject({ type, uri: uri(`out/${file}`) });
  });

  test('flattens to what it was, and splits again to the same files', async () => {
    expect(await contentsOf(await flattened(uri('out')))).toEqual(await contentsOf(AS1));
    const second = folderWith().path;
    await split(resolver(), uri('out'), { output: second });
    expect(filesIn(second)).toEqual(filesIn(output));
  });

  test('a re-export changes nothing, and a changed coordinate one line of one file', async () => {
    const { changesBy, output } = await splitOf(AS1);
    expect(await changesBy(reexported(AS1, 2))).toEqual([]);
    const before = filesIn(output)['bolt.stp'].split('\n');
    expect(await changesBy(WITH_OTHER_BOLT)).toEqual(['bolt.stp']);
    expect(
      filesIn(output)
        ['bolt.stp'].split('\n')
        .filter((line, at) => line !== before[at]),
    ).toEqual([expect.stringContaining('7.25')]);
  });

  test('a copy that was edited is not merged away', async () => {
    const { write, output, uri } = await splitOf(AS1);
    write({
      'out/bolt.stp': filesIn(output)
        ['bolt.stp'].replace("'mechanical'", "'mine'")
        .replace('automotive mechanical', 'my'),
    });
    const flat = String(await flattened(uri('out')));
    expect(flat.match(/=APPLICATION_CONTEXT/g).length).toBe(AS1.match(/= APPLICATION_CONTEXT/g).length + 1);
  });
});

test('names are safe everywhere and unique', async () => {
  const titles = [
    'Bolt',
    'bolt',
    'bolt_shape',
    '',
    'CON',
    '../a b#%?',
    '42',
    'Größe',
    '\\X2\\30DC30EB30C8\\X0\\',
    '\\X2\\30CA30C330C8\\X0\\',
    'ISO-10303',
    'x'.repeat(300),
  ];
  const text = assemblyOf(titles.map((title) => ({ title })));
  const { names, uri } = await splitOf(text);
  expect(new Set(names().map((name) => name.toLowerCase())).size).toBe(titles.length + 2);
  expect(names().filter((name) => !/^[a-z0-9][\w-]{0,79}\.stp$/.test(name) || /^con\./.test(name))).toEqual([
    'ISO-10303.p21',
  ]);
  expect(names()).toEqual(expect.arrayContaining(['bolt.stp', 'grosse.stp', 'part.stp', 'part_42.stp']));
  expect(await diff(resolver(), uri('export.stp'), uri('out'))).toMatchObject({
    other: false,
    products: { changed: [], added: [] },
  });
});

test('splitting over a folder removes its old fragments, and keeps what people added', async () => {
  const { again, write, output, names, uri } = await splitOf(
    assemblyOf([{ title: 'bolt' }, { title: 'nut' }]),
  );
  const root = filesIn(output)
    ['ISO-10303.p21'].replace('SCHEMA_POPULATION((', "$&('note.stp',$,$),")
    .replace('ANCHOR;', "ANCHOR;<credentials>=${project:'rig'};")
    .replace('#bolt>;', "#bolt>{owner:'ann'};");
  write({ 'out/ISO-10303.p21': root, 'out/note.stp': model({ data: '#1=NOTE();' }) });
  expect(await again(assemblyOf([{ title: 'bolt' }]))).toMatchObject({ removed: [join(output, 'nut.stp')] });
  expect(names()).toEqual(['ISO-10303.p21', 'bolt.stp', 'note.stp', 'top.stp']);
  expect(String(await flattened(uri('out')))).toContain('NOTE()');
  expect(filesIn(output)['ISO-10303.p21']).toMatch(
    /<credentials>=\$\{project:'rig'\};.*#bolt>\{owner:'ann'\};/s,
  );
});

test('a file that split did not write is never replaced', async () => {
  const text = assemblyOf([{ title: 'bolt' }]);
  const { path, uri } = folderWith({ 'TOP.stp': text });
  await expect(split(resolver(), uri('TOP.stp'), { output: path })).rejects.toMatchObject({
    code: 'not-a-fragment',
  });
  expect(filesIn(path)).toEqual({ 'TOP.stp': text });
});

test("a model's own anchors lead where they did", async () => {
  const text = assemblyOf([{ title: 'bolt' }]).replace('DATA;', 'ANCHOR;<tip>=#107{t:1};<n>=5;ENDSEC;DATA;');
  const { uri } = await splitOf(text);
  expect(await resolver().resolve(uri('out#tip'))).toMatchObject({
    type: 'CARTESIAN_POINT',
    uri: uri('out/bolt.stp'),
    tags: { t: 1 },
  });
  expect(await resolver().resolve(uri('out#n'))).toMatchObject({ value: 5 });
});

test('unknown instances, in any tangle, survive and split canonically', () => {
  const targets = ['#1', '#2', '#101', '#103', '#106', '#107', '#206', '#207', '#307', '#9999'];
  const extra = fc.array(
    fc.tuple(
      fc.constantFrom('X', 'Y'),
      fc.array(
        fc.oneof(
          fc.constantFrom(...targets),
          fc.nat(11).map((at) => `#${5000 + at}`),
        ),
        { maxLength: 3 },
      ),
    ),
    { minLength: 12, maxLength: 12 },
  );
  return fc.assert(
    fc.asyncProperty(extra, fc.boolean(), async (records, cycles) => {
      const lines = records.map(
        ([type, links], at) =>
          `#${5000 + at}=${type}(${links.filter((link) => cycles || link < `#${5000 + at}` || link === '#9999')});`,
      );
      const text = assemblyOf([{ title: 'a' }, { title: 'a' }, { title: 'b' }], lines.join('\n'));
      const { uri, write, changesBy } = await splitOf(text);
      write({ 'flat.stp': await flattened(uri('out')) });
      expect(await diff(resolver(), uri('export.stp'), uri('flat.stp'))).toMatchObject({ same: true });
      if (cycles) return;
      expect(await contentsOf(readFileSync(new URL(uri('flat.stp'))))).toEqual(await contentsOf(text));
      expect(await changesBy(reexported(text))).toEqual([]);
    }),
    { seed: 10303, numRuns: 120 },
  );
});

/** One bolt, at these places. */
const bolts = (...uses) =>
  assemblyOf(uses.map((use) => ({ title: 'bolt', ...use }))).replace(/#9003,#\d03/g, '#9003,#103');

test("an occurrence keeps a person's name for it; where two separate splits count differently, diff says so", async () => {
  const anchorsOf = async (text) =>
    (await inspect(resolver(), (await splitOf(text)).uri('out/top.stp'))).anchors
      .map(({ name }) => name)
      .slice(4);
  expect(await anchorsOf(bolts({ label: 'Left' }, { label: 'Right', at: 1 }))).toEqual([
    'bolt_left',
    'bolt_right',
  ]);
  expect(await anchorsOf(bolts({ label: 'Bolt:7' }))).toEqual(['bolt_7']);
  const [both, one] = [
    await splitOf(bolts({ label: 'NAUO1' }, { label: 'NAUO2', at: 1 })),
    await splitOf(bolts({ label: 'NAUO1', at: 1 })),
  ];
  expect((await diff(resolver(), both.uri('out'), one.uri('out'))).anchors.retargeted).toContain(
    'top.bolt_1',
  );
});

test('a guessed encoding is reported, since the fragments no longer show it', async () => {
  const { again } = await splitOf(AS1);
  const { diagnostics } = await again(Buffer.from(assemblyOf([{ title: '\xe1\xee\xeb\xf2' }]), 'latin1'));
  expect(diagnostics).toMatchObject([{ code: 'guessed-encoding' }]);
});

test('scripts that were put into a split outlast a re-export', async () => {
  const { uri, write, changesBy } = await splitOf(AS1);
  write({ 'status.js': 'function status() {}' });
  const files = ['out/ISO-10303.p21', 'out/bolt.stp'];
  for (const file of files)
    write({ [file]: await collect((await embed(resolver(), uri(file), uri('status.js'))).chunks) });
  await changesBy(WITH_OTHER_BOLT);
  for (const file of files)
    expect((await inspect(resolver(), uri(file))).functions).toMatchObject([{ name: 'status' }]);
  expect(await changesBy(reexported(WITH_OTHER_BOLT))).toEqual([]);
});
