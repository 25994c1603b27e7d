/** A piece goes out whole, and comes back changing only itself. */
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { audit, checkin, checkout, diff, inspect } from '../../../model/index.ts';
import { edited, globalId, house, ifcExport, machine, stepExport } from '../../support/designs.ts';
import { changedFiles, filesIn, flattened, reexported, resolver } from '../../support/exports.ts';
import { anchorage } from '../../support/programs.ts';
import { differenceOf, splitOf, titlesIn } from '../../support/revisions.ts';

async function modelOf(text) {
  const folder = await splitOf(text);
  const out = async (name) =>
    String(Buffer.concat([...(await checkout(resolver(), `${folder.uri('out')}#${name}`)).chunks()]));
  async function back(saved, name, { base = undefined, ...options } = {}) {
    const before = filesIn(folder.output);
    folder.write({ 'saved.stp': saved, 'base.stp': base ?? '' });
    const result = await checkin(resolver(), folder.uri('saved.stp'), `${folder.uri('out')}#${name}`, {
      base: base && folder.uri('base.stp'),
      ...options,
    });
    expect(await audit(resolver(), folder.uri('out'))).toMatchObject({ ok: true });
    return {
      ...result,
      changed: changedFiles(before, filesIn(folder.output)),
      codes: result.diagnostics.map(({ code }) => code),
    };
  }
  async function expectModel(expected) {
    folder.write({ 'expected.stp': expected });
    const { same, products, others } = await diff(resolver(), folder.uri('out'), folder.uri('expected.stp'));
    expect(same || JSON.stringify({ products, others })).toBe(true);
  }
  return { ...folder, out, back, expectModel };
}

const part =
  (name, change) =>
  ({ parts }) =>
    Object.assign(parts[name], change);
const armWith = (change, options?) => stepExport({ ...machine().parts.arm, ...change }, options);
const storeyAlone = (design, place) => ({ storeys: [design.storeys[place]] });

describe('checkout', () => {
  test('a part and a sub-assembly are as if exported alone', async () => {
    const { out } = await modelOf(stepExport(machine()));
    expect(await differenceOf(await out('frame'), stepExport(machine().parts.frame))).toMatchObject({
      same: true,
    });
    expect(await differenceOf(await out('machine.joint_1'), stepExport(machine().joint))).toMatchObject({
      same: true,
    });
  });

  test.each([0, 1])(
    'storey %i has its project, building, types, materials and properties, and nothing of the other',
    async (place) => {
      const { out } = await modelOf(ifcExport(house()));
      const text = await out(globalId(house().storeys[place].id));
      expect(await differenceOf(text, ifcExport(storeyAlone(house(), place)))).toMatchObject({ same: true });
    },
  );

  test('an unknown name is refused with examples', async () => {
    const { out } = await modelOf(stepExport(machine()));
    await expect(out('wheel')).rejects.toMatchObject({
      code: 'no-anchor',
      message: expect.stringContaining('such as'),
    });
  });
});

test('out and in with no edit changes no file', () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 9 }),
      fc.constantFrom(
        ...['arm', 'bolt', 'solid-2', 'joint', 'machine'].map((name) => [machine, stepExport, name]),
        ...['ground', 'upper', 'north', 'building'].map((name) => [house, ifcExport, globalId(name)]),
      ),
      async (seed, [make, write, name]) => {
        const { out, back } = await modelOf(write(make(), { seed }));
        expect(await back(reexported(await out(name), seed), name)).toMatchObject({ changed: [], codes: [] });
      },
    ),
    { seed: 10303, numRuns: 14 },
  ));

describe('checkin of a part', () => {
  const size = [95, 12, 10];

  test.each([
    ['as it was', {}, {}, []],
    ['that has lost its name', { title: 'Open CASCADE STEP translator 7.6 1' }, {}, []],
    ['that has the name of its file', { title: 'saved' }, {}, []],
    ['that has lost its colour', { colour: undefined }, {}, ['kept-unsaved']],
    ['in another protocol', {}, { schema: 'CONFIG_CONTROL_DESIGN' }, ['other-protocol']],
  ])('a part %s changes its own file alone', async (_, change, options, codes) => {
    const { back, expectModel } = await modelOf(stepExport(machine()));
    expect(await back(armWith({ size, ...change }, { seed: 3, ...options }), 'arm')).toMatchObject({
      changed: ['arm.stp'],
      codes,
    });
    await expectModel(stepExport(edited(machine, part('arm', { size }))));
  });

  test('a part in other units keeps its size and its place', async () => {
    const { back, uri, write } = await modelOf(stepExport(machine()));
    expect((await back(armWith({ size }, { unit: 1000 }), 'arm')).changed).toEqual(['arm.stp']);
    write({ 'before.stp': stepExport(machine()) });
    const difference = await diff(resolver(), uri('before.stp'), uri('out'));
    expect(difference.products.moved).toEqual([]);
    expect(difference.products.changed.find(({ name }) => name === 'arm').details).toContainEqual({
      what: 'size',
      before: [80, 10, 10],
      after: size,
    });
  });

  test('a part that was saved inside an assembly of its own stays a part', async () => {
    const { back, expectModel } = await modelOf(stepExport(machine()));
    await back(stepExport({ title: 'wrapper', uses: [{ part: { ...machine().parts.arm, size } }] }), 'arm');
    await expectModel(stepExport(edited(machine, part('arm', { size }))));
  });

  test('a part whose definition is of another type keeps its occurrences and its name', async () => {
    const { back, uri } = await modelOf(stepExport(machine()));
    await back(
      armWith({ size }).replace(
        /=PRODUCT_DEFINITION\((.*)\);/,
        '=PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS($1,());',
      ),
      'arm',
    );
    expect(titlesIn(await diff(resolver(), uri('export.stp'), uri('out')))).toEqual({
      changed: expect.arrayContaining(['arm']),
    });
    expect(await resolver().resolve(uri('out#arm'))).toMatchObject({
      type: 'PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS',
    });
  });

  test("a body keeps its colour when the file arranges its representations otherwise, and a face's lost colour is reported", async () => {
    const arm = armWith({ size, colour: undefined });
    const [, tie, shape] = /(#\d+=SHAPE_DEFINITION_REPRESENTATION\(#\d+),(#\d+)\);/.exec(arm);
    const context = new RegExp(`${shape}=.*,(#\\d+)\\);`).exec(arm)[1];
    const saved = arm.replace(
      `${tie},${shape});`,
      `${tie},#9000);#9000=SHAPE_REPRESENTATION('',(#9002),${context});#9001=SHAPE_REPRESENTATION_RELATIONSHIP('','',#9000,${shape});
#9002=AXIS2_PLACEMENT_3D('',#9003,$,$);#9003=CARTESIAN_POINT('',(0.,0.,0.));`,
    );
    const { back, output } = await modelOf(stepExport(machine()));
    expect((await back(saved, 'arm')).codes).toEqual(['kept-unsaved']);
    expect(filesIn(output)['arm.stp']).toContain("COLOUR_RGB('',1.,0.,0.)");

    const whole = stepExport(machine());
    const byFace = await modelOf(
      whole.replace(/(STYLED_ITEM.*,)#\d+\);/, `$1${/(#\d+)=ADVANCED_FACE/.exec(whole)[1]});`),
    );
    expect(
      (
        await byFace.back(
          stepExport({ title: 'frame', size: [9, 9, 9], material: 'steel' }).replaceAll(
            'ADVANCED_FACE',
            'FACE_SURFACE',
          ),
          'frame',
        )
      ).codes,
    ).toEqual(['lost-colours']);
  });

  test('a sub-assembly gains and loses parts, and a part that is used elsewhere stays', async () => {
    const { back, expectModel } = await modelOf(stepExport(machine()));
    const change = ({ joint }) =>
      joint.uses.splice(1, 1, { part: { title: 'rivet', size: [3, 3, 12] }, at: [60, 3, 10] });
    const { changed } = await back(stepExport(edited(machine, change).joint, { seed: 2 }), 'joint');
    expect(changed).toEqual(['ISO-10303.p21', 'joint.stp', 'rivet.stp']);
    await expectModel(stepExport(edited(machine, change)));
  });

  test('what the assembly says of a face that is gone is removed, and reported', async () => {
    const text = stepExport(machine());
    const usage = /(#\d+)=NEXT_ASSEMBLY_USAGE_OCCURRENCE\('1'/.exec(text)[1];
    const face = /(#\d+)=ADVANCED_FACE/.exec(text)[1];
    const { back, uri } = await modelOf(text.replace('ENDSEC;\nEND', `#9000=NOTE_ON(${usage},${face});\n$&`));
    const faceless = stepExport(machine().parts.frame).replaceAll('ADVANCED_FACE', 'FACE_SURFACE');
    const { diagnostics } = await back(faceless, 'frame');
    expect(diagnostics.map(({ message }) => message)).toEqual([
      expect.stringMatching(/^1 NOTE_ON in <machine> referred/),
      expect.stringContaining('<advanced_face.'),
    ]);
    expect(String(await flattened(uri('out')))).not.toContain('NOTE_ON');
  });

  test('another part of the model is refused', async () => {
    const { back } = await modelOf(stepExport(machine()));
    await expect(back(armWith({}), 'bolt')).rejects.toMatchObject({
      code: 'wrong-piece',
      message: expect.stringContaining('<arm>'),
    });
    await expect(back(ifcExport(house()), 'bolt')).rejects.toMatchObject({ code: 'wrong-piece' });
  });

  test('with a base, what others changed meanwhile stays, and two shapes are a conflict', async () => {
    const { out, back, again, expectModel } = await modelOf(stepExport(machine()));
    const base = await out('arm');
    await again(stepExport(edited(machine, part('arm', { colour: [0, 1, 0], material: 'tin' }))));
    await back(armWith({ size, title: 'Part1' }, { seed: 4 }), 'arm', { base });
    await expectModel(stepExport(edited(machine, part('arm', { size, colour: [0, 1, 0], material: 'tin' }))));

    const other = armWith({ size: [70, 10, 10] });
    expect(await back(other, 'arm', { base })).toMatchObject({
      merged: false,
      changed: [],
      conflicts: [{ name: 'arm', what: 'geometry' }],
    });
    await back(other, 'arm', { base, take: { arm: 'theirs' } });
    await expectModel(
      stepExport(edited(machine, part('arm', { size: [70, 10, 10], colour: [0, 1, 0], material: 'tin' }))),
    );
  });
});

describe('checkin of a storey', () => {
  const ground = globalId('ground');
  const rebuilt = ({ walls, storeys }) => {
    Object.assign(walls.north, { at: [0, 3500, 0], material: 'timber' });
    storeys[0].walls = [
      walls.north,
      walls.hall,
      { id: 'east', at: [3000, 0, 0], size: [200, 6000, 2800], type: 'outer', material: 'brick' },
    ];
  };

  test.each([{ seed: 5 }, { unit: 1000 }])(
    'saved with %j, it changes the storey and leaves the other',
    async (options) => {
      const { back, expectModel } = await modelOf(ifcExport(house()));
      const { changed } = await back(ifcExport(storeyAlone(edited(house, rebuilt), 0), options), ground);
      expect(changed).not.toContain('upper.ifc');
      await expectModel(ifcExport(edited(house, rebuilt)));
    },
  );

  test('a change to a shared type is left out with a warning, and a change to a shared material makes a copy', async () => {
    const { out, back, uri } = await modelOf(ifcExport(house()));
    const saved = (await out(ground)).replace(",'outer',", ",'renamed',").replace("'brick'", "'stone'");
    const { diagnostics } = await back(saved, ground);
    expect(diagnostics).toMatchObject([
      { code: 'not-checked-in', message: expect.stringContaining('outer') },
    ]);
    const { products } = await diff(resolver(), uri('export.stp'), uri('out'));
    expect(titlesIn({ products })).toEqual({ changed: ['north', 'south'] });
  });

  test('an object of another class keeps its anchor', async () => {
    const { out, back, uri } = await modelOf(ifcExport(house()));
    expect(
      (
        await back(
          (await out(ground)).replace(`IFCWALL('${globalId('hall')}'`, `IFCRAILING('${globalId('hall')}'`),
          ground,
        )
      ).codes,
    ).toEqual([]);
    expect(await resolver().resolve(uri(`out#${globalId('hall')}`))).toMatchObject({ type: 'IFCRAILING' });
  });

  test('an edit to a wall that others have moved to another storey is a conflict that says so', async () => {
    const { out, back, again } = await modelOf(ifcExport(house()));
    const base = await out(ground);
    await again(ifcExport(edited(house, ({ storeys }) => storeys[1].walls.push(storeys[0].walls.shift()))));
    const saved = base.replace("'north'", "'front'");
    expect((await back(saved, ground, { base })).conflicts).toMatchObject([
      { what: 'container', ours: 'moved out of ground' },
    ]);
    await expect(back(saved, ground, { base, take: { [globalId('north')]: 'theirs' } })).rejects.toThrow(
      'has been moved out of ground',
    );
  });

  test('another storey is refused', async () => {
    const { out, back } = await modelOf(ifcExport(house()));
    await expect(back(await out(globalId('upper')), ground)).rejects.toMatchObject({ code: 'wrong-piece' });
  });

  test('with a base, a wall that others added meanwhile stays', async () => {
    const { out, back, again, expectModel } = await modelOf(ifcExport(house()));
    const base = await out(ground);
    const pantry = ({ storeys }) =>
      storeys[0].walls.push({ id: 'pantry', at: [9, 9, 0], size: [900, 100, 2000], type: 'inner' });
    await again(ifcExport(edited(house, pantry)));
    await back(ifcExport(storeyAlone(edited(house, rebuilt), 0), { seed: 6 }), ground, { base });
    await expectModel(ifcExport(edited(house, rebuilt, pantry)));
  });
});

test.each([
  ['a part', stepExport(machine()), armWith({ size: [9, 9, 9] }), 'arm'],
  ['a sub-assembly', stepExport(machine()), stepExport(machine().joint), 'joint'],
  ['a storey', ifcExport(house()), ifcExport(storeyAlone(house(), 1)), globalId('upper')],
])('split refuses %s of the model in the folder, and names checkin', async (_, whole, piece, name) => {
  const { again, output } = await splitOf(whole);
  const before = filesIn(output);
  await expect(again(piece)).rejects.toMatchObject({
    code: 'piece-of-model',
    message: expect.stringContaining(`checkin FILE FOLDER#${name}`),
  });
  expect(filesIn(output)).toEqual(before);
  expect((await again(piece, { replace: true })).removed).not.toEqual([]);
});

test('the commands take a part out and put it back', async () => {
  const { path, write, output } = await splitOf(stepExport(machine()));
  const out = await anchorage(path, ['checkout', 'out#arm', '-o', 'arm.stp', '--json']);
  const { instances, anchors, level } = await inspect(resolver(), join(path, 'arm.stp'));
  expect([JSON.parse(out.stdout).instances, anchors, level]).toEqual([instances, [], '2;1']);
  write({ 'edited.stp': armWith({ size: [95, 12, 10] }) });
  const back = await anchorage(path, ['checkin', 'edited.stp', 'out#arm', '--base', 'arm.stp', '--json']);
  expect(JSON.parse(back.stdout)).toMatchObject({ written: [join(output, 'arm.stp')], removed: [] });
});
