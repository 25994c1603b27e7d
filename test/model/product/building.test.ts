/** IFC models that are not plain houses: facilities without storeys, and objects with odd GlobalIds. */
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkin, checkout, expose, merge, split } from '../../../model/index.ts';
import { edited, globalId, house, ifcExport } from '../../support/designs.ts';
import { changedFiles, contentsOf, filesIn, flattened, resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { differenceOf, splitOf } from '../../support/revisions.ts';

const moved =
  (wall) =>
  ({ walls }) => {
    walls[wall].at[0] += 250;
  };
const checkedOut = async (uri) => String(Buffer.concat([...(await checkout(resolver(), uri)).chunks()]));
const expectWhole = async (folder, text) =>
  expect(await contentsOf(await flattened(folder.uri('out')))).toEqual(await contentsOf(text));

describe('facilities', () => {
  const facility = (design, whole = 'IFCBRIDGE', part = 'IFCBRIDGEPART') =>
    ifcExport(design)
      .replace("'IFC4'", "'IFC4X3_ADD2'")
      .replace(/IFCBUILDINGSTOREY(\(.*\.ELEMENT\.,)[^)]*/g, `${part}$1.VERTICAL.,$$`)
      .replace(/IFCBUILDING(\(.*\.ELEMENT\.,)[^)]*/, `${whole}$1$$`);
  const numberOf = (text, id) => new RegExp(`(#\\d+) ?= ?IFC\\w+\\('${globalId(id)}'`).exec(text)[1];

  test.each([
    ['IFCBRIDGE', 'IFCBRIDGEPART'],
    ['IFCROAD', 'IFCROADPART'],
    ['IFCRAILWAY', 'IFCRAILWAYPART'],
    ['IFCMARINEFACILITY', 'IFCMARINEPART'],
    ['IFCFACILITY', 'IFCFACILITYPARTCOMMON'],
  ])('%s gets a fragment for each %s, and an edit changes only that', async (...types) => {
    const folder = await splitOf(facility(house(), ...types));
    expect(folder.names()).toEqual(['ISO-10303.p21', 'ground.ifc', 'library.ifc', 'upper.ifc']);
    await expectWhole(folder, facility(house(), ...types));
    expect(await folder.changesBy(facility(edited(house, moved('gable')), ...types))).toEqual(['upper.ifc']);
  });

  test('a facility that holds elements itself has a fragment too', async () => {
    const bridge = facility(house());
    const text = bridge.replace(
      new RegExp(`(IFCRELCONTAINEDIN.*,)${numberOf(bridge, 'upper')}\\)`),
      `$1${numberOf(bridge, 'building')})`,
    );
    const folder = await splitOf(text);
    expect(filesIn(folder.output)['building.ifc']).toContain("'gable'");
    await expectWhole(folder, text);
  });

  test('a part inside another has its own fragment, and is not taken for the whole model', async () => {
    const design = house();
    design.storeys.push({ id: 'ramp', elevation: 9, walls: [] });
    const bridge = facility(design);
    const [whole, ground, upper, ramp] = ['building', 'ground', 'upper', 'ramp'].map((id) =>
      numberOf(bridge, id),
    );
    const text = bridge.replace(
      new RegExp(`(IFCRELAGGREGATES.*,${whole},)\\(.*`),
      (_, start) =>
        `${start}(${ground},${ramp}));#9000=IFCRELAGGREGATES('${globalId('nest')}',$,$,$,${ground},(${upper}));`,
    );
    const folder = await splitOf(text);
    expect(filesIn(folder.output)['upper.ifc']).toContain("'gable'");
    await expectWhole(folder, text);
    const piece = await checkedOut(`${folder.uri('out')}#${globalId('upper')}`);
    await expect(folder.again(piece.replace('Checked out', 'Saved'))).rejects.toThrow(
      `holds only <${globalId('upper')}>`,
    );
  });

  test('a part is checked out alone and checked in again', async () => {
    const folder = await splitOf(facility(house()));
    const address = `${folder.uri('out')}#${globalId('upper')}`;
    const alone = (design) => facility({ storeys: [design.storeys[1]] });
    expect(await differenceOf(await checkedOut(address), alone(house()))).toMatchObject({ same: true });
    const before = filesIn(folder.output);
    folder.write({ 'saved.ifc': alone(edited(house, moved('gable'))) });
    await checkin(resolver(), folder.uri('saved.ifc'), address);
    expect(changedFiles(before, filesIn(folder.output))).toEqual(['upper.ifc']);
  });

  test('edits of two parts are merged', async () => {
    const { uri, path } = folderWith({
      'base.ifc': facility(house()),
      'ours.ifc': facility(edited(house, moved('gable'))),
      'theirs.ifc': facility(edited(house, moved('north'))),
    });
    for (const side of ['base', 'ours', 'theirs'])
      for (const file of ['base', side])
        await split(resolver(), uri(`${file}.ifc`), { output: join(path, side) });
    const output = join(path, 'merged');
    await merge(resolver(), uri('base'), uri('ours'), uri('theirs'), { output });
    const both = facility(edited(house, moved('gable'), moved('north')));
    expect(await differenceOf(await flattened(uri('merged')), both)).toMatchObject({ same: true });
  });

  test("a diff names a part's attributes", async () => {
    const text = facility(house());
    const { products } = await differenceOf(text, text.replace('.VERTICAL.', '.LATERAL.'));
    expect(JSON.stringify(products)).toContain('UsageType');
  });
});

describe.each([
  ["'7d1f03aa-52be-4c19-8e07-0b3c9a61d2f4'", '7d1f03aa-52be-4c19-8e07-0b3c9a61d2f4'],
  ["'{7D1F03AA-52BE}'", '7d1f03aa-52be'],
  ["'0short'", '0short'],
  ["'0123456789abcdefghijklmn'", '0123456789abcdefghijklmn'],
  ["'Z123456789abcdefghijkl'", 'Z123456789abcdefghijkl'],
  ["'0123456789abcdefgh+/= '", '0123456789abcdefgh'],
  ["'4711'", '4711_'],
  ["''", 'object'],
  ['$', 'object'],
])('the GlobalId %s', (id, name) => {
  const withId = (design) => ifcExport(design).replace(`'${globalId('gable')}'`, () => id);
  const warned = {
    diagnostics: [{ code: 'malformed-globalid', message: expect.stringContaining(`<${name}>`) }],
  };

  test(`gives the anchor <${name}> and a warning, and the object is compared like any other`, async () => {
    const folder = await splitOf(withId(house()));
    expect(await folder.again(withId(house()))).toMatchObject(warned);
    expect(filesIn(folder.output)['upper.ifc']).toContain(`<${name}>`);
    const exposed = await expose(resolver(), folder.uri('export.stp'), { output: folder.uri('face.p21') });
    expect(exposed).toMatchObject(warned);
    expect(exposed.anchors.map((anchor) => anchor.name)).toContain(name);
    expect(await differenceOf(withId(house()), withId(edited(house, moved('gable'))))).toMatchObject({
      ...warned,
      products: { added: [], removed: [], moved: [{ name }] },
    });
  });
});

test.each(['$', "''"])('a model in which every GlobalId is %s loses nothing', async (id) => {
  const text = ifcExport(house()).replace(/'0\w{21}'/g, () => id);
  const folder = await splitOf(text);
  expect(folder.names()).toEqual(['ISO-10303.p21', 'ground.ifc', 'library.ifc', 'upper.ifc']);
  await expectWhole(folder, text);
  expect(await folder.changesBy(text)).toEqual([]);
});
