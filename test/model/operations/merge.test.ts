/** Independent edits merge to both, and two changes to one thing are a conflict. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { inspect, merge } from '../../../model/index.ts';
import { edited, globalId, house, ifcExport, machine, stepExport } from '../../support/designs.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { anchorage } from '../../support/programs.ts';
import { differenceOf } from '../../support/revisions.ts';

async function mergeTexts(base, ours, theirs, options = {}) {
  const { path, uri } = folderWith({ base, ours, theirs });
  const output = join(path, 'merged');
  const result = await merge(resolver(), uri('base'), uri('ours'), uri('theirs'), { output, ...options });
  expect(existsSync(output)).toBe(result.merged);
  if (result.merged) expect((await inspect(resolver(), output)).diagnostics).toEqual([]);
  return { ...result, text: result.merged ? readFileSync(output, 'latin1') : '' };
}

async function expectSame(text, expected) {
  const { same, products, others } = await differenceOf(text, expected);
  expect(same || JSON.stringify({ products, others })).toBe(true);
}

const part =
  (name, change) =>
  ({ parts }) =>
    Object.assign(parts[name], change);
const useOf = ({ uses, parts }, name) => uses.find((use) => use.part === parts[name]);
const use = (name, change) => (design) => Object.assign(useOf(design, name), change);
const without = (name) => (design) => design.uses.splice(design.uses.indexOf(useOf(design, name)), 1);
const added =
  (title, size, at = [1, 2, 3]) =>
  ({ uses }) =>
    uses.push({ part: { title, size, colour: [0, 1, 0] }, at });
const wall =
  (name, change) =>
  ({ walls }) =>
    Object.assign(walls[name], change);
const property =
  (name, change) =>
  ({ walls }) =>
    Object.assign(walls[name].properties, change);
const unbuilt =
  (name) =>
  ({ walls, storeys }) => {
    for (const storey of storeys) storey.walls = storey.walls.filter((each) => each !== walls[name]);
  };
const built =
  (id, storey, more = {}) =>
  ({ storeys }) =>
    storeys[storey].walls.push({
      id,
      at: [id.length * 100, 7, 0],
      size: [900, 100, 2000],
      type: 'outer',
      material: 'brick',
      ...more,
    });
const carried = (name, storey) => (design) => {
  unbuilt(name)(design);
  design.storeys[storey].walls.push(design.walls[name]);
};
const bare = (make) => () =>
  edited(make, wall('south', { properties: {} }), ({ storeys }) =>
    storeys.push({ id: 'roof', elevation: 6000, walls: [] }),
  );

const MACHINE_EDITS = [
  part('frame', { size: [100, 60, 8] }),
  part('frame', { material: 'iron' }),
  part('frame', { colour: [0, 1, 1] }),
  use('frame', { at: [0, 0, -3] }),
  part('arm', { size: [90, 10, 10] }),
  part('arm', { id: 'arm', title: 'lever' }),
  part('bolt', { colour: [1, 1, 0] }),
  ({ joint }) => Object.assign(joint.uses[1], { turned: true }),
  without('shortPin'),
  part('longPin', { colour: [1, 0, 1] }),
  added('washer', [6, 6, 1]),
  added('SOLID', [3, 1, 1], [40, 0, 0]),
  added('SOLID', [1, 5, 1], [50, 0, 0]),
  ({ uses, parts }) => uses.push({ part: parts.bolt, at: [50, 30, 5] }),
];
const HOUSE_EDITS = [
  wall('north', { size: [6000, 250, 2800] }),
  wall('north', { at: [0, 3100, 0] }),
  wall('north', { colour: [0, 0, 1] }),
  wall('north', { name: 'front' }),
  wall('north', { material: 'timber' }),
  property('north', { Fire: 'F90' }),
  property('north', { Finish: 'paint' }),
  property('north', { Sound: 'high' }),
  property('south', { Fire: 'F60' }),
  property('south', { Load: 'yes' }),
  unbuilt('hall'),
  carried('gable', 0),
  built('east', 0),
  built('parapet', 2, { type: 'low' }),
  built('chimney-breast', 2, { type: 'low', material: 'timber' }),
  built('dormer', 1, { type: 'inner' }),
  ({ storeys }) => Object.assign(storeys[1], { name: 'attic' }),
];

describe.each([
  ['STEP', machine, stepExport, MACHINE_EDITS],
  ['IFC', bare(house), ifcExport, HOUSE_EDITS],
])('%s', (kind, make, write, edits) => {
  const exported = (chosen, seed = 0) => write(edited(make, ...chosen), { seed });
  /** For each edit, whether ours makes it, theirs, both or neither. */
  const shares = fc.array(fc.constantFrom('', '', 'o', 't', 'o', 't', 'ot'), {
    minLength: edits.length,
    maxLength: edits.length,
  });
  const seeds = fc.tuple(fc.nat(99), fc.nat(99), fc.nat(99));
  const by = (share, side) => edits.filter((_, at) => share[at].match(side));
  // Taking a type from its last wall removes the type, which conflicts with a new use of it.
  const isIndependent = (share) => kind === 'STEP' || !share[10] || !share[15];

  test('independent edits merge to both, whichever side is ours', () =>
    fc.assert(
      fc.asyncProperty(shares.filter(isIndependent), seeds, async (share, [first, second, third]) => {
        const [base, ours, theirs] = [
          exported([], first),
          exported(by(share, /o/), second),
          exported(by(share, /t/), third),
        ];
        for (const sides of [
          [ours, theirs],
          [theirs, ours],
        ]) {
          const { text, conflicts } = await mergeTexts(base, ...sides);
          expect(conflicts).toEqual([]);
          await expectSame(text, exported(by(share, /./)));
        }
      }),
      { seed: 10303, numRuns: 12 },
    ));

  test('a side that equals the base gives the other', () =>
    fc.assert(
      fc.asyncProperty(shares, seeds, async (share, [first, second, third]) => {
        const other = exported(by(share, /./), third);
        await expectSame((await mergeTexts(exported([], first), exported([], second), other)).text, other);
      }),
      { seed: 10303, numRuns: 5 },
    ));
});

const STEP = [machine, stepExport];
const IFC = [bare(house), ifcExport];
const moveToJoint = (design) => {
  without('shortPin')(design);
  design.joint.uses.push({ part: design.parts.shortPin, at: [1, 1, 1] });
};

test.each([
  [
    'two shapes',
    STEP,
    part('arm', { size: [90, 10, 10] }),
    part('arm', { size: [80, 10, 12] }),
    'arm',
    'geometry',
    '6 faces, 90 × 10 × 10 mm',
    '6 faces, 80 × 10 × 12 mm',
  ],
  [
    'two colours',
    STEP,
    part('arm', { colour: [0, 1, 0] }),
    part('arm', { colour: [0, 0, 1] }),
    'arm',
    'colour',
    '#00ff00',
    '#0000ff',
  ],
  [
    'two first colours',
    STEP,
    part('bolt', { colour: [0, 1, 0] }),
    part('bolt', { colour: [0, 0, 1] }),
    'bolt',
    'colour',
    '#00ff00',
    '#0000ff',
  ],
  [
    'two materials',
    STEP,
    part('frame', { material: 'iron' }),
    part('frame', { material: 'tin' }),
    'frame',
    'property',
    'iron',
    'tin',
  ],
  [
    'two first materials',
    STEP,
    part('arm', { material: 'iron' }),
    part('arm', { material: 'tin' }),
    'arm',
    'material name',
    'iron',
    'tin',
  ],
  [
    'two names',
    STEP,
    part('arm', { id: 'arm', title: 'lever' }),
    part('arm', { id: 'arm', title: 'beam' }),
    'arm',
    'name',
    'lever',
    'beam',
  ],
  [
    'two places',
    STEP,
    use('frame', { at: [1, 0, 0] }),
    use('frame', { at: [0, 2, 0] }),
    'machine.frame_1',
    'placement',
    'at (1, 0, 0)',
    'at (0, 2, 0)',
  ],
  [
    'a removal and a new shape',
    STEP,
    without('frame'),
    part('frame', { size: [100, 60, 8] }),
    'frame',
    'removal',
    'removed',
    'changed',
  ],
  [
    'a removal and a new use',
    STEP,
    without('frame'),
    ({ uses, parts }) => uses.push({ part: parts.frame, at: [0, 0, 50] }),
    'frame',
    'removal',
    'removed',
    'changed',
  ],
  [
    'a removal and a move',
    STEP,
    without('frame'),
    use('frame', { at: [1, 0, 0] }),
    'machine.frame_1',
    'removal',
    'removed',
    'changed',
  ],
  [
    'a removal and another assembly',
    STEP,
    without('shortPin'),
    moveToJoint,
    expect.stringMatching(/solid/),
    'occurrence',
    'removed',
    expect.stringMatching(/^replaced by joint/),
  ],
  [
    'two new parts of one name',
    STEP,
    added('washer', [6, 6, 1]),
    added('washer', [8, 8, 1]),
    'washer',
    'added on both sides, differently',
    'washer',
    'washer',
  ],
  [
    'two sizes of a wall',
    IFC,
    wall('hall', { size: [2500, 200, 2800] }),
    wall('hall', { size: [2000, 200, 2500] }),
    globalId('hall'),
    'geometry',
    'IFCRECTANGLEPROFILEDEF, XDim: 2500',
    'IFCEXTRUDEDAREASOLID, Depth: 2500',
  ],
  [
    'two values',
    IFC,
    property('hall', { Fire: 'F60' }),
    property('hall', { Fire: 'F90' }),
    globalId('hall'),
    'Common.Fire',
    'F60',
    'F90',
  ],
  [
    'two first values',
    IFC,
    property('south', { Fire: 'F60' }),
    property('south', { Fire: 'F90' }),
    globalId('south'),
    'Common.Fire',
    'F60',
    'F90',
  ],
  [
    'a removed and a changed value',
    IFC,
    wall('hall', { properties: { Finish: 'plaster' } }),
    property('hall', { Fire: 'F90' }),
    globalId('hall'),
    'Common.Fire',
    'removed',
    'F90',
  ],
  [
    'two storeys',
    IFC,
    carried('south', 1),
    carried('south', 2),
    globalId('south'),
    'container',
    'upper',
    'roof',
  ],
  [
    'two types',
    IFC,
    wall('south', { type: 'inner' }),
    wall('south', { type: undefined }),
    globalId('south'),
    'type',
    'inner',
    'removed',
  ],
  [
    'two names of a wall',
    IFC,
    wall('hall', { name: 'a' }),
    wall('hall', { name: 'b' }),
    globalId('hall'),
    'Name',
    'a',
    'b',
  ],
  [
    'a removed and a changed wall',
    IFC,
    unbuilt('north'),
    property('north', { Fire: 'F90' }),
    globalId('north'),
    'removal',
    'removed',
    'changed',
  ],
  [
    'two new walls of one id',
    IFC,
    built('east', 0),
    built('east', 1),
    globalId('east'),
    'added on both sides, differently',
    'east',
    'east',
  ],
])(
  '%s are a conflict, which either side can win',
  async (_, [make, write], our, their, name, what, ours, theirs) => {
    // Each side also makes an edit that must survive.
    const others =
      make === machine
        ? [part('longPin', { colour: [1, 0, 1] }), part('bolt', { description: 'M4' })]
        : [property('gable', { Fire: 'F0' }), wall('gable', { name: 'top' })];
    const textsWith = (seed) => [
      write(make()),
      write(edited(make, our, others[0]), { seed }),
      write(edited(make, their, others[1]), { seed: 2 * seed }),
    ];
    const { merged, conflicts } = await mergeTexts(...textsWith(0));
    expect([merged, conflicts[0]]).toEqual([false, { name, title: expect.any(String), what, ours, theirs }]);
    const texts = textsWith(1);
    for (const [side, edit] of [
      ['ours', our],
      ['theirs', their],
    ]) {
      const take = Object.fromEntries(conflicts.map((conflict) => [conflict.name, side]));
      const settled = await mergeTexts(...texts, { take });
      expect(settled.conflicts).toEqual([]);
      await expectSame(settled.text, write(edited(make, edit, ...others)));
    }
  },
);

test('taking a side settles only what conflicts', async () => {
  const [make, write] = IFC;
  const { text } = await mergeTexts(
    write(make()),
    write(edited(make, property('hall', { Fire: 'F60', Finish: 'paint' }))),
    write(edited(make, property('hall', { Fire: 'F90' }))),
    { take: { [globalId('hall')]: 'theirs' } },
  );
  await expectSame(text, write(edited(make, property('hall', { Fire: 'F90', Finish: 'paint' }))));
});

test('numbers in other units are never mixed', async () => {
  const ofHouse = await mergeTexts(
    ifcExport(house()),
    ifcExport(house(), { unit: 1000 }),
    ifcExport(edited(house, built('east', 0))),
  );
  expect(ofHouse.conflicts).toMatchObject([{ name: '(model)', what: 'schema and units' }]);
  const ofMachine = await mergeTexts(
    stepExport(machine()),
    stepExport(machine(), { unit: 10 }),
    stepExport(edited(machine, added('washer', [6, 6, 1]))),
  );
  expect(ofMachine.conflicts).toMatchObject([{ name: 'machine', ours: '10 mm', theirs: '1 mm' }]);
});

test('two assemblies cannot each be put into the other', async () => {
  const pair = (inner?) => {
    const [a, b] = ['a', 'b'].map((title, at) => ({
      title,
      uses: [{ part: { title: `${title} body`, size: [1 + at, 1, 1] } }],
    }));
    if (inner) (inner === 'a' ? b : a).uses.push({ part: inner === 'a' ? a : b });
    return stepExport({ title: 'top', uses: [{ part: a }, { part: b }] });
  };
  expect((await mergeTexts(pair(), pair('a'), pair('b'))).conflicts).toMatchObject([
    { what: expect.stringContaining('contain itself') },
  ]);
});

test('new occurrences get ids of their own, and the lines of the base stay', async () => {
  const base = stepExport(machine());
  const { text } = await mergeTexts(
    base,
    stepExport(edited(machine, added('a', [1, 1, 1]))),
    stepExport(edited(machine, added('b', [2, 2, 2]))),
  );
  const ids = text.match(/(?<=OCCURRENCE\(')\d+/g);
  expect([ids.length, new Set(ids).size]).toEqual([10, 10]);
  const lines = new Set(text.split('\n'));
  const moved = base
    .split('\n')
    .filter((line) => /^#\d+=(PRODUCT|ADVANCED_FACE|EDGE_CURVE)\(/.test(line) && !lines.has(line));
  expect(moved).toEqual([]);
});

test('the command names a conflict, exits with 1, and takes a side', async () => {
  const sized = (height) => stepExport(edited(machine, part('frame', { size: [100, 60, height] })));
  const { path } = folderWith({
    'b.stp': sized(5),
    'o.stp': sized(6),
    't.stp': sized(7),
    'linked.stp': sized(7).replace('DATA;', 'ANCHOR;<a>=#1;ENDSEC;DATA;'),
  });
  const run = (theirs, ...flags) =>
    anchorage(path, ['merge', 'b.stp', 'o.stp', theirs, '-o', 'o.stp', ...flags]);
  expect(await run('t.stp')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^conflict frame: geometry\n.*ours: .*× 6 mm.*\n.*theirs: .*× 7 mm/),
  });
  expect(await run('linked.stp')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('has anchors, links or scripts'),
  });
  expect(readFileSync(join(path, 'o.stp'), 'latin1')).toBe(sized(6));
  const { code, stdout } = await run('t.stp', '--take', 'frame=theirs', '--take', 'fram=ours', '--json');
  expect([code, JSON.parse(stdout)]).toMatchObject([
    0,
    { merged: true, conflicts: [], diagnostics: [{ code: 'idle-take' }] },
  ]);
  await expectSame(readFileSync(join(path, 'o.stp'), 'latin1'), sized(7));
});

test("a move merges with a side that has written the occurrence's place anew", async () => {
  const base = stepExport(machine());
  // The frame is at the origin, so an exporter may place it at the assembly's own.
  const target = /TRANSFORMATION\('','',#\d+,(#\d+)\)/.exec(base)[1];
  const origin = new RegExp(`SHAPE_REPRESENTATION\\('',\\((#\\d+),${target},`).exec(base)[1];
  const rewritten = base
    .replace(`,${target});`, `,${origin});`)
    .replace(`${origin},${target},`, `${origin},`)
    .replace(new RegExp(`${target}=.*\\n`), '');
  const moved = stepExport(edited(machine, use('frame', { at: [10, 0, 0] })));
  for (const sides of [
    [moved, rewritten],
    [rewritten, moved],
  ]) {
    const { text, conflicts } = await mergeTexts(base, ...sides);
    expect(conflicts).toEqual([]);
    expect((await differenceOf(base, text)).products.moved).toMatchObject([
      { occurrence: 'machine.frame_1', distance: 10 },
    ]);
  }
});

describe('a wall that one side has removed, leaving its placement and shape unused', () => {
  const base = ifcExport(edited(house, wall('south', { properties: {} })));
  const [, south, placement] = new RegExp(
    `(#\\d+)=IFCWALL\\('${globalId('south')}',#\\d+,'south',\\$,\\$,(#\\d+)`,
  ).exec(base);
  const removed = base
    .replace(new RegExp(`${south}=.*\\n`), '')
    .replaceAll(new RegExp(`,${south}(?=[,)])`, 'g'), '');

  test('conflicts with a move', async () => {
    const moved = ifcExport(edited(house, wall('south', { properties: {}, at: [0, -4000, 0] })));
    expect((await mergeTexts(base, removed, moved)).conflicts).toMatchObject([
      { title: 'south', what: 'removal' },
    ]);
    await expectSame(
      (await mergeTexts(base, removed, moved, { take: { [globalId('south')]: 'theirs' } })).text,
      moved,
    );
  });

  test('takes a new opening in it along', async () => {
    const opening = `#9001=IFCOPENINGELEMENT('${globalId('hole')}',$,'hole',$,$,#9002,$,$,$);#9002=IFCLOCALPLACEMENT(${placement},#9003);
#9003=IFCAXIS2PLACEMENT3D(#9004,$,$);#9004=IFCCARTESIANPOINT((1.,0.,0.));#9005=IFCRELVOIDSELEMENT('${globalId('cut')}',$,$,$,${south},#9001);`;
    const { text, diagnostics } = await mergeTexts(
      base,
      removed,
      base.replace('ENDSEC;\nEND', `${opening}\n$&`),
      { take: { [globalId('south')]: 'ours' } },
    );
    expect(diagnostics).toMatchObject([{ code: 'left-out' }]);
    await expectSame(text, removed);
  });
});

test('the merge of a signed file says that it is not signed', async () => {
  const base = stepExport(machine());
  const { text, diagnostics } = await mergeTexts(
    base,
    `${base}SIGNATURE;\nAAAA\nENDSEC;\n`,
    stepExport(edited(machine, without('frame'))),
  );
  expect([text.includes('SIGNATURE'), diagnostics.at(-1).code]).toEqual([false, 'signature-dropped']);
});
