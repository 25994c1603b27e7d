import { join } from 'node:path';
import { expect, test } from 'vitest';
import { diff, split, tolerances } from '../../../model/index.ts';
import { pmiLines } from '../../../scripts/cli/pmi-lines.ts';
import { assemblyOf, resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { fileWith } from '../../support/p21-text.ts';
import { plateWith } from '../../support/pmi.ts';

const PMI = plateWith(`
#100=(GEOMETRIC_TOLERANCE('','',[0.],#33)GEOMETRIC_TOLERANCE_WITH_DATUM_REFERENCE((#101))
  GEOMETRIC_TOLERANCE_WITH_MODIFIERS((.MAXIMUM_MATERIAL_REQUIREMENT.))POSITION_TOLERANCE());
#101=DATUM_SYSTEM('','',#8,.F.,(#102,#105));#102=DATUM_REFERENCE_COMPARTMENT('','',#8,.F.,#41,$);
#105=DATUM_REFERENCE_COMPARTMENT('','',#8,.F.,#42,$);
#103=TOLERANCE_ZONE('','',#8,.F.,(#100),#104);#104=TOLERANCE_ZONE_FORM('cylindrical or circular');
#110=DIMENSIONAL_LOCATION('linear distance','',#31,#33);#111=PLUS_MINUS_TOLERANCE(#112,#110);#112=TOLERANCE_VALUE([0.],[0.1]);
#120=PROPERTY_DEFINITION('semantic text','',#8);#121=PROPERTY_DEFINITION_REPRESENTATION(#120,#122);#122=REPRESENTATION('',(#123,#124),#10);
#123=DESCRIPTIVE_REPRESENTATION_ITEM('','BREAK ALL');#124=DESCRIPTIVE_REPRESENTATION_ITEM('','EDGES');`);

test('a model lists the same PMI whole and split, with the addresses of its faces', async () => {
  const { path, uri } = folderWith({ 'plate.stp': fileWith(PMI) });
  await split(resolver(), uri('plate.stp'), { output: join(path, 'split') });
  for (const address of ['plate.stp', 'split']) {
    const found = await tolerances(resolver(), uri(address));
    expect(pmiLines(found).sort()).toEqual([
      'datum A: on 1 face of every plate',
      'datum B: on a feature of every plate',
      'datum C: on a feature of every plate',
      'linear distance +0.1/0 mm: from top to 2 faces of every plate',
      'note "BREAK ALL EDGES": on the whole shape of every plate',
      'position ⌀0 mm at MMC to A | B: on 2 faces of every plate',
    ]);
    const faces = await Promise.all(found.tolerances[0].faces.map((face) => resolver().resolve(face)));
    expect([faces.map(({ parameters }) => parameters[0]), found.diagnostics]).toEqual([
      ['bore 1', 'bore 2'],
      [],
    ]);
  }
});

test.each([
  ['the order of datums', '(#102,#105)', '(#105,#102)'],
  ['a modifier', '.MAXIMUM_MATERIAL', '.LEAST_MATERIAL'],
  ['a bound', 'LENGTH_MEASURE(0.1)', 'LENGTH_MEASURE(0.1001)'],
  ['the form of a zone', 'cylindrical or circular', 'spherical'],
  ['a face', '#31,#9,#21', '#31,#9,#22'],
])('diff sees a change of %s', async (_, before, after) => {
  const { uri } = folderWith({ 'a.stp': fileWith(PMI), 'b.stp': fileWith(PMI.replace(before, after)) });
  expect((await diff(resolver(), uri('a.stp'), uri('b.stp'))).same).toBe(false);
});

test('a distance between two occurrences applies to each of them', async () => {
  const { uri } = folderWith({
    'a.stp': assemblyOf(
      [{ title: 'arm' }, { title: 'pin' }, { title: 'nut' }],
      `#7001=SHAPE_ASPECT('end','',#104,.T.);#7002=COMPONENT_PATH_SHAPE_ASPECT('','',#9004,.T.,#110,#7001);
      #7003=SHAPE_ASPECT('head','',#204,.T.);#7004=COMPONENT_PATH_SHAPE_ASPECT('','',#9004,.T.,#210,#7003);
      #7005=DIMENSIONAL_LOCATION('gap','',#7002,#7004);`,
    ),
  });
  const lines = async (usage) =>
    pmiLines(await tolerances(resolver(), uri('a.stp'), { occurrence: [usage] }));
  const gap = ['gap without a value: from end of top.arm_1 to head of top.pin_1'];
  expect([await lines('top.arm_1'), await lines('top.pin_1'), await lines('top.nut_1')]).toEqual([
    gap,
    gap,
    ['No tolerance applies.'],
  ]);
});

test('what is not read has a warning with its place', async () => {
  const file = fileWith(plateWith("#100=SURFACE_TEXTURE_REPRESENTATION('',(),#10);"));
  const { uri } = folderWith({ 'a.stp': file });
  expect((await tolerances(resolver(), uri('a.stp'))).diagnostics).toMatchObject([
    {
      severity: 'warning',
      code: 'unread-pmi',
      uri: uri('a.stp'),
      line: file.split('\n').findIndex((line) => line.startsWith('#100=')) + 1,
      message: expect.stringContaining('#100 (SURFACE_TEXTURE_REPRESENTATION)'),
    },
  ]);
});
