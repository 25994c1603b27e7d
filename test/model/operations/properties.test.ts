import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bom, diff, properties, split } from '../../../model/index.ts';
import { propertyValues } from '../../../model/operations/properties/across.ts';
import { partsAsCsv } from '../../../model/operations/properties/csv.ts';
import { localSummaries } from '../../../model/summary/store.ts';
import { partName } from '../../../scripts/bench/generate/assembly.ts';
import { storeyAnchor } from '../../../scripts/bench/generate/building.ts';
import { globalId, house, ifcExport, machine, stepExport } from '../../support/designs.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { countingResolver, generated } from '../../support/generated.ts';
import { releaseIn } from '../../support/releasing.ts';
import { shapes } from '../../support/shapes.ts';
import { near } from '../../support/splitting.ts';
import { guid, tradeModel } from '../../support/trades.ts';

const summaries = localSummaries();
const reading = () => resolver({ summaries });
const withData = (text, data) => text.replace(/ENDSEC;\nEND-ISO/, (end) => `${data}\n${end}`);
const idOf = (text, start) =>
  text
    .split('\n')
    .find((line) => line.includes(`=${start}`))
    .split('=')[0];
const groupsOf = ({ groups }) => Object.fromEntries(groups.map(({ name, ...rest }) => [name, rest]));

/** Gives what a plain export says of a name, once its split model has been seen to say the same. */
async function bothWays(text) {
  const folder = folderWith({ 'plain.stp': text });
  await split(resolver(), folder.uri('plain.stp'), { output: join(folder.path, 'm') });
  const describe = async (name, options = {}) => {
    const [plain, parted] = [
      await properties(reading(), folder.uri(`plain.stp#${name}`), options),
      await properties(reading(), folder.uri(`m#${name}`), options),
    ];
    const diagnostics = plain.diagnostics.map((each) => ({ ...each, uri: expect.any(String) }));
    expect(parted).toEqual({ ...plain, diagnostics, file: expect.stringContaining('/m/') });
    return plain;
  };
  return { ...folder, describe };
}

test('a part and its assembly have their measures, counts and uses', async () => {
  const { describe, uri } = await bothWays(stepExport(machine(), { unit: 10 }));
  const bolt = await describe('bolt');
  expect(bolt).toMatchObject({
    volume: expect.closeTo(320),
    area: expect.closeTo(352),
    count: 3,
    usedIn: [
      { name: 'joint', count: 1 },
      { name: 'machine', count: 2 },
    ],
    diagnostics: [],
  });
  expect(groupsOf(bolt).Material.values).toEqual({ Name: 'brass' });
  expect(await describe('machine.bolt_2')).toEqual(bolt);
  expect(await properties(reading(), uri('m/bolt.stp'))).toMatchObject({ count: 3, file: uri('m/bolt.stp') });
  expect(await describe('')).toMatchObject({
    name: 'machine',
    volume: expect.closeTo(30_000 + 8000 + 3 * 320 + 24 + 36),
    bounds: [near([0, 0, 0], 6), near([100, 60, 35], 6)],
  });
  const list = await bom(reading(), uri('plain.stp'));
  expect(list.parts.map(({ title, count }) => `${count} ${title}`)).toEqual([
    '1 arm',
    '3 bolt',
    '1 frame',
    '1 SOLID',
    '1 SOLID',
  ]);
  expect(await bom(reading(), uri('m'))).toEqual(list);
  for (const model of ['m', 'plain.stp'])
    await expect(properties(reading(), uri(`${model}#nut`))).rejects.toMatchObject({ code: 'no-anchor' });
});

test('a component that only wraps nameless bodies is listed in their place', async () => {
  const chip = { title: 'chip', uses: [{ part: { title: 'SOLID', size: [1, 2, 3] } }] };
  const { uri } = folderWith({ 'a.stp': stepExport({ title: 'board', uses: [{ part: chip }] }) });
  expect((await bom(reading(), uri('a.stp'))).parts).toMatchObject([{ title: 'chip', count: 1 }]);
});

test('the bounds of an assembly that stands askew are those of its parts, and not of its box', async () => {
  const cube = { title: 'cube', size: [10, 10, 10] };
  const diagonal = { title: 'diagonal', uses: [{ part: cube }, { part: cube, at: [90, 90, 0] }] };
  const text = stepExport({ title: 'top', uses: [{ part: diagonal, turned: true }] });
  const x = /AXIS2_PLACEMENT_3D\('',#\d+,#\d+,(#\d+)\);\n#\d+=\(GEOMETRIC/.exec(text)[1];
  const { describe } = await bothWays(
    text.replace(`${x}=DIRECTION('',(0.,1.,0.))`, `${x}=DIRECTION('',(1.,-1.,0.))`),
  );
  expect((await describe('')).size).toEqual(near([100 * Math.SQRT2, 10 * Math.SQRT2, 10], 5));
});

test('what the mesher cannot make is named for the part and for its assembly, and for no other part', async () => {
  const text = stepExport(machine()).replace(/(CLOSED_SHELL\('',\()#\d+,/, '$1');
  const { describe } = await bothWays(text);
  expect((await describe('frame')).volume).toBeNull();
  for (const name of ['frame', ''])
    expect((await describe(name)).diagnostics.map(({ code }) => code)).toContain('not-closed');
  expect((await describe('arm')).diagnostics).toEqual([]);
});

test('a warning about one part carries its subject, and is not told of another', async () => {
  const text = shapes((file) => {
    const [top, pin] = [file.product('top'), file.product('pin', [file.box().solid])];
    const kit = file.product('kit');
    file.use(kit, pin);
    file.use(top, kit, file.to([0, 0, 0]));
  });
  const { uri } = folderWith({ 'a.stp': text });
  const told = async (name) => (await properties(reading(), uri(`a.stp#${name}`))).diagnostics;
  expect(await told('kit')).toMatchObject([{ code: 'not-placed', subject: 'kit' }]);
  expect(await told('pin')).toEqual([]);
});

test('a stated quantity counts, whether its component is placed once, not placed or has no shape', async () => {
  const text = stepExport(machine());
  const definitionOf = (title) => `#${Number(idOf(text, `PRODUCT('${title}'`).slice(1)) + 2}`;
  const [top, joint, arm] = ['machine', 'joint', 'arm'].map(definitionOf);
  const shapeless = (n, title) =>
    `#${n}1=PRODUCT('${title}','${title}','',());#${n}2=PRODUCT_DEFINITION_FORMATION('','',#${n}1);#${n}3=PRODUCT_DEFINITION('','',#${n}2,$);`;
  const takes = (n, assembly, component, measure) =>
    `#${n}8=MEASURE_WITH_UNIT(${measure});#${n}9=QUANTIFIED_ASSEMBLY_COMPONENT_USAGE('${n}','','',${assembly},${component},$,#${n}8);`;
  const twice = text.replace(
    new RegExp(`NEXT_ASSEMBLY_USAGE_OCCURRENCE\\(([^;]*,${top},${joint}),\\$\\)`),
    '(ASSEMBLY_COMPONENT_USAGE($)NEXT_ASSEMBLY_USAGE_OCCURRENCE()PRODUCT_DEFINITION_RELATIONSHIP($1)PRODUCT_DEFINITION_USAGE()QUANTIFIED_ASSEMBLY_COMPONENT_USAGE(#9003))',
  );
  const units = `#9001=CONTEXT_DEPENDENT_UNIT($,'each');#9002=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT($,.GRAM.));#9003=MEASURE_WITH_UNIT(COUNT_MEASURE(2.),#9001);`;
  const counted = async (data) => {
    const { describe, uri } = await bothWays(withData(twice, units + data));
    const [plain, parted] = [await bom(reading(), uri('plain.stp')), await bom(reading(), uri('m'))];
    expect(parted.parts).toEqual(plain.parts);
    return {
      describe,
      uri,
      ...plain,
      counts: Object.fromEntries(plain.parts.map(({ title, count }) => [title, count])),
    };
  };
  expect((await counted('')).counts).toEqual({ arm: 2, bolt: 4, frame: 1, SOLID: 1 });
  const { counts, diagnostics, describe } = await counted(
    [
      shapeless(910, 'rivet'),
      shapeless(920, 'glue'),
      takes(910, joint, '#9103', 'COUNT_MEASURE(5000000.),#9001'),
      takes(920, top, '#9203', 'MASS_MEASURE(20.),#9002'),
      takes(930, top, arm, 'COUNT_MEASURE(3.),#9001'),
    ].join('\n'),
  );
  expect(counts).toEqual({ arm: 5, bolt: 4, frame: 1, glue: 1, rivet: 10_000_000, SOLID: 1 });
  expect(diagnostics).toMatchObject([
    { code: 'quantity-not-counted', message: expect.stringContaining('20 g of glue') },
  ]);
  expect((await describe('arm', { measures: false })).count).toBe(5);
  expect((await describe('joint')).diagnostics.map(({ code }) => code)).toContain('quantity-not-measured');

  const riveted = (rivets, arms) =>
    counted(
      shapeless(910, 'rivet') +
        takes(910, joint, '#9103', `COUNT_MEASURE(${rivets}.),#9001`) +
        takes(930, top, arm, `COUNT_MEASURE(${arms}.),#9001`),
    );
  const [few, many] = [await riveted(2, 1), await riveted(5, 3)];
  for (const name of ['plain.stp', 'm'])
    expect((await diff(reading(), few.uri(name), many.uri(name))).partsList).toEqual([
      { name: 'arm', title: 'arm', before: 3, after: 5 },
      { name: 'rivet', title: 'rivet', before: 4, after: 10 },
    ]);
});

test('materials and properties are read in the forms that exporters use, wherever a split puts them', async () => {
  const text = stepExport(machine());
  const definitionOf = (title) => `#${Number(idOf(text, `PRODUCT('${title}'`).slice(1)) + 2}`;
  const [arm, joint, context] = [definitionOf('arm'), definitionOf('joint'), idOf(text, '(GEOMETRIC_REP')];
  const property = (n, of, name, description, item) =>
    `#${n}1=PROPERTY_DEFINITION('${name}','${description}',${of});#${n}2=REPRESENTATION('',(#${n}3),${context});#${n}3=${item};#${n}4=PROPERTY_DEFINITION_REPRESENTATION(#${n}1,#${n}2);`;
  const { describe } = await bothWays(
    withData(
      text,
      [
        '#9001=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT($,.GRAM.));#9002=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.CENTI.,.METRE.));',
        '#9003=DERIVED_UNIT((#9004,#9005));#9004=DERIVED_UNIT_ELEMENT(#9001,3.);#9005=DERIVED_UNIT_ELEMENT(#9002,2.);',
        `#9006=MATERIAL_DESIGNATION('S235',(${arm},${joint}));`,
        property(
          901,
          arm,
          'material property',
          'density',
          "MEASURE_REPRESENTATION_ITEM('density measure',POSITIVE_RATIO_MEASURE(7.85),#9003)",
        ),
        property(
          902,
          arm,
          'Weight',
          'user defined attribute',
          "MEASURE_REPRESENTATION_ITEM('',MASS_MEASURE(62.8),#9001)",
        ),
        property(903, arm, '__proto__', '', "DESCRIPTIVE_REPRESENTATION_ITEM('','007')"),
        property(904, arm, 'Holes', '', "VALUE_REPRESENTATION_ITEM('',COUNT_MEASURE(4.))"),
        property(
          905,
          arm,
          'geometric validation property',
          'volume',
          "VALUE_REPRESENTATION_ITEM('',VOLUME_MEASURE(1.))",
        ),
      ].join('\n'),
    ),
  );
  const { Material, Properties } = groupsOf(await describe('arm', { measures: false }));
  expect(Material).toEqual({
    values: { Name: 'S235', Density: 7.85, Mass: 62.8 },
    units: { Density: 'g/cm³', Mass: 'g' },
  });
  expect(Object.entries(Properties.values)).toEqual([
    ['__proto__', '007'],
    ['Holes', 4],
    ['Weight', 62.8],
  ]);
});

test('an IFC object has its place, its layers, its quantities, and what its type adds', async () => {
  const design = house();
  design.walls.hall.material = undefined;
  const text = ifcExport(design);
  const [type, hall] = [
    idOf(text, `IFCWALLTYPE('${globalId('inner')}'`),
    idOf(text, `IFCWALL('${globalId('hall')}'`),
  ];
  const { describe, uri } = await bothWays(
    withData(
      text.replace("'inner',$,$,$", "'inner',$,$,(#9001)"),
      `#9001=IFCPROPERTYSET('${globalId('set')}',$,'Common',$,(#9002,#9003,#9004));#9002=IFCPROPERTYSINGLEVALUE('Fire',$,IFCLABEL('F0'),$);
#9003=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.F.),$);#9004=IFCPROPERTYBOUNDEDVALUE('Span',$,IFCLENGTHMEASURE(4000.),$,$,$);
#9010=IFCMATERIAL('Gypsum',$,$);#9011=IFCMATERIAL('Wool',$,$);#9012=IFCMATERIALLAYER(#9010,12.5,$,$,$,$,$);#9013=IFCMATERIALLAYER(#9011,175.,$,$,$,$,$);
#9014=IFCMATERIALLAYERSET((#9012,#9013,#9012),$,$);#9015=IFCRELASSOCIATESMATERIAL('${globalId('layers')}',$,$,$,(${type}),#9014);
#9020=IFCELEMENTQUANTITY('${globalId('qto')}',$,'Qto',$,$,(#9021));#9021=IFCQUANTITYAREA('Side',$,#9022,5.6,$);#9022=IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.);
#9023=IFCRELDEFINESBYPROPERTIES('${globalId('qtos')}',$,$,$,(${hall}),#9020);`,
    ),
  );
  const found = await describe(globalId('hall'));
  expect(found).toMatchObject({
    type: 'IFCWALL',
    size: near([2000, 200, 2800], 2),
    usedIn: [{ title: 'ground' }],
  });
  expect(groupsOf(found)).toMatchObject({
    Identity: { values: { 'Type object': 'inner' } },
    Location: { values: { Storey: 'ground', Building: 'Building' } },
    Material: {
      values: { Name: 'Gypsum, Wool', 'Layer 2': 'Wool', 'Layer 3 thickness': 12.5 },
      units: { 'Layer 3 thickness': 'mm' },
    },
    Common: {
      values: { Fire: 'F30', IsExternal: false, 'Span.Upper': 4000 },
      units: { 'Span.Upper': 'mm' },
      inherited: ['IsExternal', 'Span.Upper'],
    },
    Qto: { values: { Side: 5.6 }, units: { Side: 'm²' } },
  });
  expect(await describe('')).toMatchObject({
    type: 'IFCPROJECT',
    volume: expect.closeTo(19_000 * 200 * 2800, -4),
  });
  expect(await describe(globalId('inner'))).toMatchObject({ type: 'IFCWALLTYPE', volume: null });
  const counts = async (address) =>
    (await bom(reading(), uri(address))).parts.map(({ title, count }) => `${count} ${title}`);
  expect([await counts('m'), await counts(`plain.stp#${globalId('upper')}`)]).toEqual([
    ['1 inner', '3 outer'],
    ['1 outer'],
  ]);
  expect((await bom(reading(), uri('m'))).parts.map(({ storey }) => storey)).toEqual([
    'ground',
    'ground (2); upper (1)',
  ]);
});

test('a site has its latitude, a U-value its usual unit, and a property is found in any set', async () => {
  const set = (id, name, value) => `#${id}=IFCPROPERTYSINGLEVALUE('U',$,IFCREAL(${value}),#105);
#${id + 1}=IFCPROPERTYSET('${guid(name)}',$,'${name}',$,(#${id}));#${id + 2}=IFCRELDEFINESBYPROPERTIES('${guid(`has${name}`)}',$,$,$,(#68),#${id + 1});`;
  const more = `#100=IFCSIUNIT(*,.MASSUNIT.,.KILO.,.GRAM.);#101=IFCSIUNIT(*,.TIMEUNIT.,$,.SECOND.);#102=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.KELVIN.);
#105=IFCDERIVEDUNIT((#106,#107,#108),.THERMALTRANSMITTANCEUNIT.,$);#106=IFCDERIVEDUNITELEMENT(#100,1);#107=IFCDERIVEDUNITELEMENT(#101,-3);#108=IFCDERIVEDUNITELEMENT(#102,-1);
${set(110, 'One', 0.2)}${set(120, 'Two', 0.3)}${set(130, 'Three', 0.2)}`;
  const text = tradeModel('wall', { more }).replace(
    '.ELEMENT.,$,$,$,$,$',
    '.ELEMENT.,(51,30,0),(0,-7,-34,-450321),12.5,$,$',
  );
  const uri = folderWith({ 'm.ifc': text }).uri('m.ifc');
  expect(
    groupsOf(await properties(reading(), `${uri}#${guid('site')}`, { measures: false })).Identity,
  ).toMatchObject({
    values: { RefLatitude: '51° 30′ 0″ N', RefLongitude: '0° 7′ 34.450321″ W', RefElevation: 12.5 },
    units: { RefElevation: 'm' },
  });
  expect(await propertyValues(reading(), uri, { name: 'U' })).toMatchObject({
    values: { [guid('wall')]: [0.2, 0.3] },
    units: { [guid('wall')]: 'W/(m²·K)' },
  });
});

test('a release file describes the part that it releases', async () => {
  const folder = await bothWays(stepExport(machine()));
  await releaseIn(folder, 'plain.stp#joint', 'joint.p21');
  const release = { state: 'released', uri: folder.uri('joint.p21') };
  expect(await properties(reading(), release.uri, { measures: false })).toMatchObject({
    name: 'joint',
    release,
  });
  const asked = async (name) =>
    (
      await properties(reading(), folder.uri(`plain.stp#${name}`), {
        measures: false,
        releases: [release.uri],
      })
    ).release;
  expect([await asked('arm'), await asked('frame')]).toEqual([release, { state: 'none' }]);
});

test('a missing fragment is an error of the properties, and refuses the parts list', async () => {
  const { path, uri } = await bothWays(stepExport(machine()));
  rmSync(join(path, 'm/arm.stp'));
  expect((await properties(reading(), uri('m'))).diagnostics).toContainEqual(
    expect.objectContaining({ severity: 'error' }),
  );
  await expect(bom(reading(), uri('m'))).rejects.toMatchObject({ code: 'incomplete' });
});

test.each([
  [{ parts: 30, fanOut: 6 }, partName(7), `${partName(7)}.stp`],
  [{ storeys: 8, walls: 2 }, storeyAnchor(3), 'storey-3.ifc'],
])('after a change to one fragment of %j, only that is parsed', async (plan, name, file) => {
  const [{ path, uri, write }, own] = [await generated(plan), localSummaries()];
  const ask = async () => {
    const counting = countingResolver({ summaries: own });
    await properties(counting.resolver, uri(`m#${name}`), { measures: false });
    return new Set(counting.parsed);
  };
  await ask();
  expect(await ask()).toEqual(new Set());
  write({ [`m/${file}`]: `${readFileSync(join(path, 'm', file), 'latin1')}\n` });
  expect([...(await ask())].filter((each) => !/library/.test(each))).toEqual([
    expect.stringContaining(file.slice(0, -4)),
  ]);
});

test('in the CSV, names stay text', () => {
  const row = (title) =>
    partsAsCsv([{ name: 'a', title, count: 2, type: 'PRODUCT' }]).split('material,storey\r\n')[1];
  expect(['=1+1', ' @SUM(A1)', '-5', '007', 'M6, "hex"\nbolt'].map(row)).toEqual(
    [`"'=1+1"`, `"' @SUM(A1)"`, `"'-5"`, '"007"', '"M6, ""hex""\nbolt"'].map(
      (cell) => `"a",${cell},2,"PRODUCT",,,,,\r\n`,
    ),
  );
});
