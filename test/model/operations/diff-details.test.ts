/** A diff says what changed, with the old and the new value. */
import { expect, test } from 'vitest';
import { edited, globalId, house, ifcExport, machine, stepExport } from '../../support/designs.ts';
import { folderWith } from '../../support/folder.ts';
import { anchorage } from '../../support/programs.ts';
import { differenceOf, titlesIn } from '../../support/revisions.ts';

const ofMachine = (...edits) => differenceOf(stepExport(machine()), stepExport(edited(machine, ...edits)));
const ofHouse = (...edits) => differenceOf(ifcExport(house()), ifcExport(edited(house, ...edits)));
const detail = (what, before, after) => ({ what, before, after });

test.each([
  [{ colour: [0, 1, 0] }, [detail('colour', '#808080', '#00ff00')]],
  [{ material: 'iron' }, [detail('material', 'steel', 'iron')]],
  [{ material: undefined }, [detail('material', 'steel', null)]],
  [{ description: 'welded' }, [detail('description', '', 'welded')]],
  [
    { size: [100, 60, 8] },
    [detail('faces removed', 5, 0), detail('faces added', 0, 5), detail('size', [100, 60, 5], [100, 60, 8])],
  ],
])('a part with %j', async (change, details) => {
  const { products, others } = await ofMachine(({ parts }) => Object.assign(parts.frame, change));
  expect([products.changed, others]).toEqual([
    [{ name: 'frame', title: 'frame', type: 'PRODUCT', details }],
    [],
  ]);
});

test('a move has its distance and angle, and is not reported for what it carries', async () => {
  const difference = await ofMachine(({ uses }) => Object.assign(uses[1], { at: [13, 24, 5], turned: true }));
  expect(titlesIn(difference)).toEqual({ moved: ['joint'] });
  expect(difference.products.moved).toMatchObject([
    {
      occurrence: 'machine.joint_1',
      distance: 5,
      angle: 90,
      details: [detail('position', [10, 20, 5], [13, 24, 5]), detail('x axis', [1, 0, 0], [0, 1, 0])],
    },
  ]);
});

test('a rename is a rename and nothing else', async () => {
  const difference = await ofMachine(({ parts }) => Object.assign(parts.arm, { id: 'arm', title: 'lever' }));
  expect(titlesIn(difference)).toEqual({ renamed: ['lever'] });
  expect(difference).toMatchObject({
    products: { renamed: [{ name: 'arm', details: [detail('name', 'arm', 'lever')] }] },
    aliases: { lever: 'arm' },
  });
});

test('the parts list counts through sub-assemblies', async () => {
  const { partsList } = await ofMachine(({ uses, joint }) =>
    uses.splice(4, 1, { part: joint, at: [10, 40, 5] }),
  );
  expect(partsList.map(({ title, before, after }) => [title, before, after]).sort()).toEqual([
    ['SOLID', 1, 0],
    ['arm', 1, 2],
    ['bolt', 3, 4],
  ]);
});

test('another protocol is named once, by type, and changes no product', async () => {
  const difference = await differenceOf(
    stepExport(machine()),
    stepExport(machine(), { schema: 'CONFIG_CONTROL_DESIGN' }),
  );
  expect([titlesIn(difference), difference.header]).toEqual([{}, ['schema']]);
  expect(difference.others.map(({ type, changed }) => [type, changed])).toEqual([
    ['APPLICATION_CONTEXT', 1],
    ['APPLICATION_PROTOCOL_DEFINITION', 1],
  ]);
});

test.each([
  [
    { properties: { Fire: 'F90', Sound: 'high' } },
    [
      detail('Common.Fire', 'F30', 'F90'),
      detail('Common.Finish', 'plaster', null),
      detail('Common.Sound', null, 'high'),
    ],
  ],
  [{ material: 'timber' }, [detail('material', 'brick', 'timber')]],
  [{ type: 'inner' }, [detail('type', 'outer', 'inner')]],
  [{ colour: [0, 0, 1] }, [detail('colour', '#ff0000', '#0000ff')]],
  [{ size: [6000, 200, 3000] }, [detail('IFCEXTRUDEDAREASOLID, Depth', 2800, 3000)]],
])('a wall with %j', async (change, details) => {
  const { products } = await ofHouse(({ walls }) => Object.assign(walls.north, change));
  expect(products.changed).toEqual([{ name: globalId('north'), title: 'north', type: 'IFCWALL', details }]);
});

test('a raised storey has moved, and its walls have not', async () => {
  const { products } = await ofHouse(({ storeys }) => Object.assign(storeys[1], { elevation: 3200 }));
  expect(products).toMatchObject({
    moved: [{ title: 'upper', distance: 200, angle: 0 }],
    changed: [{ title: 'upper', details: [detail('Elevation', 3000, 3200)] }],
  });
});

test('the command prints the values, and checks its flags', async () => {
  const changed = edited(machine, ({ parts, uses }) => {
    parts.frame.material = 'iron';
    uses[0].at = [0, 0, 0.01];
  });
  const { path } = folderWith({ 'a.stp': stepExport(machine()), 'b.stp': stepExport(changed) });
  const run = (...flags) => anchorage(path, ['diff', 'a.stp', 'b.stp', ...flags]);
  const { code, stdout } = await run();
  expect([code, ...stdout.split('\n').slice(0, 4)]).toEqual([
    1,
    'moved      product frame as machine.frame_1, by 0.01 mm',
    '             position: (0, 0, 0) -> (0, 0, 0.01)',
    'changed    product frame',
    '             material: "steel" -> "iron"',
  ]);
  expect((await run('--tolerance', '0.1')).stdout).not.toContain('moved');
  expect(await run('--tolerance', '-1')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('millimetres'),
  });
});

test("a cutting plane's x axis is told in words, and its normal in numbers", async () => {
  const cut = (normal, x) =>
    ifcExport(house()).replace(
      /'SweptSolid',\((#\d+)\)\);/,
      `'Clipping',(#9007));#9001=IFCCARTESIANPOINT((0.,0.,900.));#9002=IFCDIRECTION((${normal}));#9003=IFCDIRECTION((${x}));
#9004=IFCAXIS2PLACEMENT3D(#9001,#9002,#9003);#9005=IFCPLANE(#9004);#9006=IFCHALFSPACESOLID(#9005,.F.);#9007=IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,$1,#9006);`,
    );
  const detailsAfter = async (...axes) =>
    (await differenceOf(cut('0.,0.,1.', '1.,0.,0.'), cut(...axes))).products.changed.flatMap(
      ({ details }) => details,
    );
  expect(await detailsAfter('0.,0.,1.', '-1.,0.,0.')).toEqual([
    detail(expect.stringContaining('changes no shape'), null, null),
  ]);
  expect(await detailsAfter('0.,0.,-1.', '1.,0.,0.')).toEqual([
    detail('IFCAXIS2PLACEMENT3D, Axis', [0, 0, 1], [0, 0, -1]),
  ]);
});
