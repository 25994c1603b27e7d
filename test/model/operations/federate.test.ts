import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { federate, flatten, split } from '../../../model/index.ts';
import { buildScene } from '../../../model/scene/scene.ts';
import { drawnBoxes, misplaced } from '../../support/drawn.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { anchorage } from '../../support/programs.ts';
import { guid, recordsOf, repeatedIds, tradeModel, wallBox } from '../../support/trades.ts';

const folderOf = (trades) =>
  folderWith(
    Object.fromEntries(
      Object.entries(trades).map(([name, options]) => [`${name}.ifc`, tradeModel(name, options)]),
    ),
  );

async function flat(uri, options?) {
  const { chunks, diagnostics } = await flatten(resolver(), uri, options);
  return { text: Buffer.concat([...chunks()]).toString(), codes: diagnostics.map(({ code }) => code) };
}

async function federated(
  trades,
  { path, uri } = folderOf(trades),
  names = Object.keys(trades).map((name) => `${name}.ifc`),
) {
  const made = await federate(
    resolver(),
    names.map((name) => uri(name)),
    { output: uri('all.ifc') },
  );
  writeFileSync(join(path, 'all.ifc'), made.text);
  return { made, uri, ...(await flat(uri('all.ifc'))) };
}

const counts = (text, ...types) => types.map((type) => recordsOf(text, type).length);
const SPATIAL = ['IFCPROJECT', 'IFCSITE', 'IFCBUILDING', 'IFCBUILDINGSTOREY'];

function expectWalls(file, boxes) {
  const drawn = drawnBoxes(file);
  expect(
    misplaced(
      Object.entries(boxes).map(([name, box]) => [guid(name), box]),
      drawn,
    ),
  ).toEqual([]);
  expect(drawn.size).toBe(Object.keys(boxes).length);
}

const THREE = {
  arch: {},
  heat: { unit: 'millimetres', x: 10 },
  steel: { unit: 'feet', x: 20, own: 'S', storeyX: 1 },
};
const THREE_WALLS = { arch: wallBox(0), heat: wallBox(10), steel: wallBox(21) };

describe('models in metres, millimetres and feet', () => {
  test.each([
    ['arch', 'heat', 'steel'],
    ['heat', 'steel', 'arch'],
    ['steel', 'arch', 'heat'],
  ])('flatten to one project in the units of %s', async (...names) => {
    const { text, codes } = await federated(Object.fromEntries(names.map((name) => [name, THREE[name]])));
    expectWalls(text, THREE_WALLS);
    const single = [
      ...SPATIAL,
      'IFCUNITASSIGNMENT',
      'IFCGEOMETRICREPRESENTATIONCONTEXT',
      'IFCPROPERTYSET',
      'IFCRELCONTAINEDINSPATIALSTRUCTURE',
    ];
    expect(counts(text, ...single)).toEqual(single.map(() => 1));
    expect(counts(text, 'IFCRELAGGREGATES', 'IFCLOCALPLACEMENT')).toEqual([3, 6]);
    expect([repeatedIds(text), codes]).toEqual([[], []]);
    const area = expect.closeTo(names[0] === 'steel' ? 107.639104167 : 10, 6);
    expect(recordsOf(text, 'IFCQUANTITYAREA').map((record) => Number(record.split(',')[3]))).toEqual([
      area,
      area,
      area,
    ]);
  });

  test('are named by relative addresses in a file without instances', async () => {
    const { made, uri } = await federated(THREE);
    expect(made.files).toEqual(['arch.ifc', 'heat.ifc', 'steel.ifc'].map((name) => uri(name)));
    expect(made.text).toMatch(/SCHEMA_POPULATION.*'arch.ifc'.*'heat.ifc'.*'steel.ifc'.*DATA;\nENDSEC;/s);
  });

  test('may be split folders, and the first still gives the units', async () => {
    const folder = folderOf(THREE);
    for (const name of ['heat', 'steel'])
      await split(resolver(), folder.uri(`${name}.ifc`), { output: join(folder.path, name) });
    const { text } = await federated(THREE, folder, ['heat', 'arch.ifc', 'steel']);
    expectWalls(text, THREE_WALLS);
    expect(counts(text, ...SPATIAL)).toEqual([1, 1, 1, 1]);
    expect(recordsOf(text, 'IFCBUILDINGSTOREY')[0]).toContain(',3000.)');
  });

  test('are shown as one tree, at their right sizes', async () => {
    const files = [];
    const { nodes } = await buildScene(
      resolver(),
      (await federated(THREE)).uri('all.ifc'),
      async (_, file) => {
        files.push(file);
      },
    );
    expect(nodes.map(({ type }) => type)).toEqual([...SPATIAL, 'IFCWALL', 'IFCWALL', 'IFCWALL']);
    expect(files).toHaveLength(1);
    expectWalls(files[0], THREE_WALLS);
  });
});

describe('map positions', () => {
  const arch = { map: [500_000, 5_700_000, 1, 0] };

  test("a model with another origin and north is moved into the first one's coordinates", async () => {
    const heat = { unit: 'millimetres', x: 10, map: [500_100, 5_700_020, 0, 1] };
    const { text } = await federated({ arch, heat });
    expectWalls(text, { arch: wallBox(0), heat: [99.5, 30, 3, 100, 34, 5.5] });
    expect(recordsOf(text, 'IFCMAPCONVERSION')).toEqual([expect.stringContaining(',500000.,5700000.,')]);
    expect(counts(text, 'IFCPROJECTEDCRS')).toEqual([1]);
  });

  test('a model without one stays where it is, with a warning, and takes that of the next', async () => {
    const { text, codes } = await federated({ heat: { unit: 'millimetres', x: 10 }, arch });
    expectWalls(text, { arch: wallBox(0), heat: wallBox(10) });
    expect(codes).toEqual(['no-map-position']);
    expect(recordsOf(text, 'IFCMAPCONVERSION')).toEqual([
      expect.stringContaining(',500000.,5700000.,0.,1.,0.,0.001)'),
    ]);
  });

  test.each([
    ['another map', { ...arch, crs: 'EPSG:25833' }],
    ['another scale', { map: [...arch.map, 0.9996] }],
    ['a scale that fits no unit', { map: [...arch.map, 5] }],
  ])('%s is refused', async (_, heat) => {
    await expect(federated({ arch, heat })).rejects.toThrow(/IFCMAPCONVERSION #27 of .*heat.ifc/);
  });
});

describe('what several models have', () => {
  test('an object that is the same in both is there once, with nothing left of its copy', async () => {
    const { text, codes } = await federated({ arch: {}, steel: { unit: 'feet', wall: 'arch' } });
    expectWalls(text, { arch: wallBox(0) });
    const types = ['IFCWALL', 'IFCEXTRUDEDAREASOLID', 'IFCELEMENTQUANTITY', 'IFCPRESENTATIONLAYERASSIGNMENT'];
    expect([counts(text, ...types), codes]).toEqual([[1, 1, 1, 1], []]);
  });

  const opening = `#90=IFCOPENINGELEMENT('${guid('hole')}',$,$,$,$,#60,$,$,$);
#91=IFCRELVOIDSELEMENT('${guid('i')}',$,$,$,#68,#90);`;

  test.each([
    ['place', { x: 10 }],
    ['openings', { more: opening }],
  ])('two objects with one GlobalId that differ in their %s are both kept', async (_, difference) => {
    const { text, codes } = await federated({ arch: {}, steel: { wall: 'arch', ...difference } });
    expect([counts(text, 'IFCWALL'), repeatedIds(text), codes]).toEqual([[2], [], ['global-id-renewed']]);
  });

  test.each([
    ['a name stay apart', 'H', 2],
    ['a GlobalId are merged', '', 1],
  ])(
    'storeys at different heights that share %s, with a warning, and no wall moves',
    async (_, own, storeys) => {
      const { text, codes } = await federated({ arch: {}, heat: { own, level: 4 } });
      expectWalls(text, { arch: wallBox(0), heat: wallBox(0, 4) });
      expect([counts(text, ...SPATIAL), codes]).toEqual([[1, 1, 1, storeys], ['storey-height']]);
    },
  );

  test.each([
    ['$', 1],
    ["'Garage'", 2],
  ])('a building whose name is %s leaves %i in all', async (name, buildings) => {
    const heat = tradeModel('heat', { own: 'H' }).replace("'House'", () => name);
    const { text } = await federated(
      { arch: {}, heat: {} },
      folderWith({ 'arch.ifc': tradeModel('arch'), 'heat.ifc': heat }),
    );
    expect(counts(text, ...SPATIAL)).toEqual([1, 1, buildings, buildings]);
  });

  test('property sets of one name with different values are both kept, under different names', async () => {
    const { text } = await federated({ arch: {}, heat: { phase: 'old' } });
    expect(recordsOf(text, 'IFCPROPERTYSET').map((record) => record.split("'")[3])).toEqual([
      'Planning',
      'Planning (2, heat.ifc)',
    ]);
    expect([counts(text, 'IFCPROPERTYSINGLEVALUE'), repeatedIds(text)]).toEqual([[2], []]);
  });
});

describe('a population that is written by hand', () => {
  const population = (data = '') =>
    tradeModel('all').replace(
      /ENDSEC;\nDATA;.*ENDSEC;/s,
      `SCHEMA_POPULATION((('arch.ifc',$,$),('heat.ifc',$,$)));\nENDSEC;\nDATA;\n${data}ENDSEC;`,
    );
  const written = (heat, data?) =>
    folderWith({
      'all.ifc': population(data),
      'arch.ifc': tradeModel('arch'),
      'heat.ifc': tradeModel('heat', heat),
    }).uri('all.ifc');

  test('is a federation too', async () => {
    const { text } = await flat(written(THREE.heat));
    expectWalls(text, { arch: wallBox(0), heat: wallBox(10) });
    expect(counts(text, ...SPATIAL)).toEqual([1, 1, 1, 1]);
  });

  test('is refused if it has a length that belongs to no project', async () => {
    await expect(flat(written(THREE.heat, '#1=IFCCARTESIANPOINT((1.,2.));\n'))).rejects.toThrow(
      /#1 of .*all.ifc belongs to no one project/,
    );
  });

  test('is refused if it mixes schemas, even in part', async () => {
    await expect(flat(written({ schema: 'IFC2X3' }), { partial: true })).rejects.toThrow(
      /heat.ifc.*IFC2X3.*IFC4/,
    );
  });
});

test('one file with two projects is flattened with a warning', async () => {
  const more = `#90=IFCPROJECT('${guid('other')}',$,'other',$,$,$,$,$,#1);`;
  expect((await flat(folderOf({ arch: { more } }).uri('arch.ifc'))).codes).toEqual(['several-projects']);
});

test('one file with two projects in different units is flattened only in part', async () => {
  const more = `#90=IFCPROJECT('${guid('other')}',$,'other',$,$,$,$,$,#91);
#91=IFCUNITASSIGNMENT((#92));
#92=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);`;
  const uri = folderOf({ arch: { more } }).uri('arch.ifc');
  await expect(flat(uri)).rejects.toMatchObject({
    diagnostics: [{ code: 'several-projects', severity: 'error' }],
  });
  expect((await flat(uri, { partial: true })).codes).toEqual(['several-projects']);
});

test('IFC2X3 models that give different map positions as properties are refused', async () => {
  const at = (east) => ({
    schema: 'IFC2X3',
    more: `#90=IFCPROPERTYSINGLEVALUE('Eastings',$,IFCLENGTHMEASURE(${east}.),$);
#91=IFCPROPERTYSET('${guid('map')}',$,'ePSet_MapConversion',$,(#90));`,
  });
  await expect(federated({ arch: at(1), heat: at(2) })).rejects.toThrow(/IFCPROPERTYSET #91 of .*heat.ifc/);
  expect(counts((await federated({ arch: at(1), heat: at(1) })).text, 'IFCPROJECT')).toEqual([1]);
});

test('a model with another world coordinate system is moved by the difference, with a warning', async () => {
  const more = '#90=IFCAXIS2PLACEMENT3D(#91,$,$);\n#91=IFCCARTESIANPOINT((7000.,0.,0.));';
  const heat = tradeModel('heat', { unit: 'millimetres', more }).replace(',#22,$);', ',#90,$);');
  const { text, codes } = await federated(
    { arch: {}, heat: {} },
    folderWith({ 'arch.ifc': tradeModel('arch'), 'heat.ifc': heat }),
  );
  expectWalls(text, { arch: wallBox(0), heat: wallBox(7) });
  expect(codes).toEqual(['other-origin']);
});

test.each([
  ['mixed schemas', ['arch.ifc', 'old.ifc'], 'all.ifc', 'incomplete'],
  ['a file without a project', ['arch.ifc', 'none.ifc'], 'all.ifc', 'not-federable'],
  ['a part of a model', ['arch.ifc#wall'], 'all.ifc', 'not-federable'],
  ['a missing file', ['arch.ifc', 'gone.ifc'], 'all.ifc', 'no-file'],
  ['to write over a model', ['arch.ifc'], 'arch.ifc', 'same-file'],
  ['no models', [], 'all.ifc', 'bad-argument'],
])('federate refuses %s', async (_, names, output, code) => {
  const { path } = folderWith({
    'arch.ifc': tradeModel('arch'),
    'old.ifc': tradeModel('old', { schema: 'IFC2X3' }),
    'none.ifc': tradeModel('none').replace('IFCPROJECT(', 'IFCPROJECTLIBRARY('),
  });
  const models = names.map((name) => join(path, name));
  await expect(federate(resolver(), models, { output: join(path, output) })).rejects.toMatchObject({ code });
});

test('the command writes the federation, and never over a model', async () => {
  const { path, uri } = folderOf(THREE);
  const run = (output) => anchorage(path, ['federate', 'arch.ifc', 'heat.ifc', '-o', output, '--json']);
  const { code, stdout } = await run('all.ifc');
  expect([code, JSON.parse(stdout)]).toEqual([
    0,
    { files: [uri('arch.ifc'), uri('heat.ifc')], diagnostics: [] },
  ]);
  expect((await run('heat.ifc')).code).toBe(1);
  expectWalls((await flat(uri('all.ifc'))).text, { arch: wallBox(0), heat: wallBox(10) });
});
