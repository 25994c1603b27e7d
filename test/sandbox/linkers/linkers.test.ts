import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { inspect, population, split, tolerances } from '../../../model/index.ts';
import { survey } from '../../../model/resolve/survey.ts';
import { buildScene } from '../../../model/scene/scene.ts';
import { link } from '../../../sandbox/linkers/link.ts';
import { auditWithLinkers } from '../../../sandbox/linkers/recheck.ts';
import { AS1, assemblyOf, changedFiles, filesIn, flattened, resolver } from '../../support/exports.ts';
import { folderWith, model, scripted, WORKPLAN, workpiece } from '../../support/folder.ts';
import { sandboxWith } from '../../support/scripts.ts';

const sandbox = sandboxWith({ scriptMs: 30_000 });
const audited = async (uri) => {
  const reading = resolver();
  return (await auditWithLinkers(sandbox, reading, await survey(reading, uri), [])).diagnostics.map(
    ({ code }) => code,
  );
};

describe('the stock linker', () => {
  async function linking(piece, role = 'as-is', plan = WORKPLAN) {
    const folder = folderWith({ 'plan.stp': plan, 'piece.stp': piece });
    const request = {
      args: [{ model: folder.uri('plan.stp') }, { model: folder.uri('piece.stp') }, role],
      output: folder.uri('links/l.stp'),
    };
    return { ...folder, ...(await link(sandbox, resolver(), request)) };
  }

  test('writes a link file with relative addresses and a complete population', async () => {
    const { bytes, write, uri } = await linking(workpiece(), 'to-be');
    expect(bytes.toString()).toContain(
      "<exec>=<../plan.stp#executable>;\n<shape>=<../piece.stp#shape>;\n<role>='to-be';",
    );
    write({ 'links/l.stp': bytes });
    expect(await population(resolver(), uri('links/l.stp'))).toMatchObject({
      complete: true,
      instances: 4,
      diagnostics: [],
    });
  });

  test.each([
    ['with the record of its call', (text) => text],
    ['from before there were records', (text) => text.replace(/!LINK_ARGUMENTS.*\n/, '')],
  ])('is asked again by an audit of a link file %s', async (_, change) => {
    const { bytes, write, uri } = await linking(workpiece());
    write({ 'links/l.stp': change(String(bytes)) });
    expect(await audited(uri('links/l.stp'))).toEqual([]);
    write({ 'piece.stp': workpiece({ status: 'withdrawn' }) });
    expect(await audited(uri('links/l.stp'))).toEqual(['link-refused']);
  });

  test.each([
    ['not at stage manufacturing', workpiece({ stage: 'design' })],
    ['not released', workpiece({ status: 'draft' })],
    ['not a B-rep', workpiece({ geometry: 'tessellated' })],
    ['not a product_definition_shape', workpiece({ type: 'CARTESIAN_POINT' })],
    ['no credentials', model({})],
    ['as-is or to-be', workpiece(), 'scrap'],
    ['no executable', workpiece(), 'as-is', workpiece()],
    ['not a workplan', workpiece(), 'as-is', WORKPLAN.replace('MACHINING_WORKPLAN', 'PRODUCT')],
  ])('refuses: %s', async (reason, piece, role, plan) => {
    expect(await linking(piece, role, plan)).toMatchObject({
      linked: false,
      reason: expect.stringContaining(reason),
    });
  });
});

test("a linker in the 2013 draft's style, with open references, `with` and bare names, gives a published file", async () => {
  const source = `function link(workplan, workpiece, type) {
    with (workpiece.anchor.credentials.tag) { if (stage != 'manufacturing' || status != 'released') return null; }
    with (workpiece.anchor.shape) { if (tag.type != 'product_definition_shape' || tag.geometry != 'brep') return null; }
    exec = workplan.anchor.executable; shape = workpiece.anchor.shape; name = type;
    return model;
  }`;
  const { uri, write } = folderWith({
    'linker.stp': scripted(source, {
      references: '#exec=$;#shape=$;#name=$;',
      data: '#10=PROCESS(#name,#exec);#20=ASSOCIATION(#shape,#10);',
    }),
    'plan.stp': WORKPLAN,
    'piece.stp': workpiece(),
    'draft.stp': workpiece({ status: 'draft' }),
  });
  const linking = (piece) =>
    link(sandbox, resolver(), {
      linker: uri('linker.stp'),
      args: [{ model: uri('plan.stp') }, { model: uri(piece) }, 'to-be shape'],
      output: uri('link.stp'),
    });
  expect((await linking('draft.stp')).linked).toBe(false);
  write({ 'link.stp': (await linking('piece.stp')).bytes });
  expect(await audited(uri('link.stp'))).toEqual([]);
  expect(String(await flattened(uri('link.stp')))).toContain(
    "#1=PROCESS('to-be shape',#3);\n#2=ASSOCIATION(#4,#1);\n#3=MACHINING_WORKPLAN",
  );
});

describe('the tolerance linker', async () => {
  const { uri, path, write } = folderWith({ 'as1.stp': AS1 });
  await split(resolver(), uri('as1.stp'), { output: join(path, 'as1') });
  const before = filesIn(join(path, 'as1'));
  const faceOn = (file, surface) =>
    [...before[file].matchAll(/#(\d+)=ADVANCED_FACE.*#(\d+),\.\w\.\);/g)].find((face) =>
      before[file].includes(`#${face[2]}=${surface}`),
    )[1];
  const bolts = [1, 2].flatMap((side) =>
    [1, 2, 3].map((place) => [
      `as1.l-bracket-assembly_${side}`,
      `l-bracket-assembly.nut-bolt-assembly_${place}`,
      'nut-bolt-assembly.bolt_1',
    ]),
  );
  const linking = (change = {}) =>
    link(sandbox, resolver(), {
      linker: 'tolerance',
      args: [
        { model: uri('as1') },
        { occurrence: bolts[4], face: faceOn('bolt.stp', 'PLANE'), flatness: 0.05, ...change },
      ],
      output: uri('pmi/flat.stp'),
    });
  const counts = (address, also?) =>
    Promise.all(
      bolts.map(
        async (occurrence) =>
          (await tolerances(resolver(), uri(address), { occurrence, also })).tolerances.length,
      ),
    );

  test('puts flatness on one of six bolts, and changes neither bolt nor assembly', async () => {
    write({ 'pmi/flat.stp': (await linking()).bytes });
    expect([await audited(uri('pmi/flat.stp')), changedFiles(before, filesIn(join(path, 'as1')))]).toEqual([
      [],
      [],
    ]);
    write({ 'whole.stp': await flattened(uri('pmi/flat.stp')) });
    const one = [0, 0, 0, 0, 1, 0];
    expect([
      await counts('pmi/flat.stp'),
      await counts('whole.stp'),
      await counts('as1', [uri('pmi/flat.stp')]),
    ]).toEqual([one, one, one]);
    expect((await tolerances(resolver(), uri('pmi/flat.stp'))).tolerances).toMatchObject([
      {
        type: 'FLATNESS_TOLERANCE',
        name: 'flatness',
        magnitude: 0.05,
        unit: 'millimetre',
        product: 'bolt',
        occurrence: bolts[4],
        feature: 'toleranced face',
        faces: [`${uri('as1/bolt.stp')}#${faceOn('bolt.stp', 'PLANE')}`],
      },
    ]);
    expect((await inspect(resolver(), uri('pmi/flat.stp'))).functions).toMatchObject([{ name: 'link' }]);
  });

  test('a chain that starts in a sub-assembly holds in each use of that', async () => {
    write({ 'pmi/flat.stp': (await linking({ occurrence: bolts[0].slice(1) })).bytes });
    expect(await counts('pmi/flat.stp')).toEqual([1, 0, 0, 1, 0, 0]);
  });

  test('a tolerance refers to datums on other parts, and shares its system with the next', async () => {
    const add = async (name, files, request) => {
      const args = [...['as1', ...files].map((file) => ({ model: uri(file) })), request];
      const verdict = await link(sandbox, resolver(), { linker: 'tolerance', args, output: uri(name) });
      if (verdict.linked) write({ [name]: verdict.bytes });
      return verdict.reason;
    };
    const plate = { occurrence: ['as1.plate_1'], face: faceOn('plate.stp', 'PLANE') };
    const shank = (at) => ({ occurrence: bolts[at], face: faceOn('bolt.stp', '(BOUNDED_SURFACE') });
    const position = { kind: 'position', value: 0.2, diameter: true, material: 'maximum' };
    await add('a.stp', [], { kind: 'datum', letter: 'A', ...plate });
    await add('b.stp', [], { kind: 'datum', letter: 'B', ...shank(0) });
    await add('first.stp', ['b.stp', 'a.stp'], { ...position, ...shank(1) });
    await add('second.stp', ['b.stp', 'a.stp', 'first.stp'], { kind: 'total runout', value: 1, ...shank(2) });
    const found = await tolerances(resolver(), uri('second.stp'));
    expect(
      [...found.tolerances, ...found.datums].map(({ text, occurrence }) => [text, occurrence]).sort(),
    ).toEqual([
      ['datum A', plate.occurrence],
      ['datum B', bolts[0]],
      ['position ⌀0.2 mm at MMC to B | A', bolts[1]],
      ['total runout 1 mm to B | A', bolts[2]],
    ]);
    expect([found.diagnostics, await audited(uri('second.stp'))]).toEqual([[], []]);
    expect(String(await flattened(uri('second.stp'))).match(/=DATUM_SYSTEM\(/g)).toHaveLength(1);

    const { nodes } = await buildScene(resolver(), uri('a.stp'), async () => {});
    expect(nodes.filter((node) => node.tolerances)).toMatchObject([
      { usage: 'as1.plate_1', tolerances: ['datum A'], toleranceFaces: [[expect.any(Number)]] },
    ]);

    await add('own.stp', [], { kind: 'datum', letter: 'C', part: 'plate', face: plate.face });
    expect([
      await add('no.stp', ['a.stp'], { kind: 'cylindricity', value: 1, ...shank(1) }),
      await add('no.stp', ['a.stp', 'a.stp'], { ...position, ...shank(1) }),
      await add('no.stp', ['own.stp'], { ...position, ...shank(1) }),
      await add('no.stp', ['as1/nut.stp'], { ...position, ...shank(1) }),
    ]).toEqual(
      ['has no datums', 'a letter of its own', 'another product', 'has no datum at'].map((words) =>
        expect.stringContaining(words),
      ),
    );
  });

  test.each([
    ['needs a datum', { kind: 'parallelism' }],
    ['has no roundness', { kind: 'roundness' }],
    ['hold for an axis', { kind: 'position', diameter: true }],
    ['no kind constructor', { kind: 'constructor' }],
    ['three capitals', { kind: 'datum', letter: 'a' }],
    ['not inside', { occurrence: bolts[0].toReversed() }],
    ['not an occurrence', { occurrence: ['bolt'] }],
    ['is not a face.', { face: 1 }],
    ['does not lie on a PLANE', { face: faceOn('bolt.stp', '(BOUNDED_SURFACE') }],
    ['above zero', { flatness: 0 }],
  ])('refuses: %s', async (reason, change) => {
    expect(await linking(change)).toMatchObject({ linked: false, reason: expect.stringContaining(reason) });
  });
});

test('tolerances on a part, and on nested usages, are found too', async () => {
  const more = `#7000=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','inner','',#103,#203,$);#7001=SPECIFIED_HIGHER_USAGE_OCCURRENCE('','','',#9003,#203,$,#110,#7000);
#7002=PRODUCT_DEFINITION_SHAPE('','',#7001);#7003=SHAPE_ASPECT('','',#7002,.T.);#7004=FLATNESS_TOLERANCE('nested','',$,#7003);
#7005=SHAPE_ASPECT('','',#204,.T.);#7006=(GEOMETRIC_TOLERANCE('own','',$,#7005)POSITION_TOLERANCE());`;
  const { uri } = folderWith({ 'a.stp': assemblyOf([{ title: 'arm' }, { title: 'pin' }], more) });
  const names = async (...occurrence) =>
    (await tolerances(resolver(), uri('a.stp'), { occurrence })).tolerances.map(({ name }) => name);
  expect([
    await names('top.arm_1', 'arm.pin_inner'),
    await names('top.pin_1'),
    await names('top.arm_1'),
  ]).toEqual([['nested', 'own'], ['own'], []]);
  await expect(names('top.pin_1', 'arm.pin_inner')).rejects.toThrow('not inside');
});

test.each([
  ['this.slot = new P21.URI(plan.uri() + "#nope")', 'no anchor'],
  ['this.slot = new P21.EID(1)', '#1 broken'],
  ['this.size = plan.anchor.executable', '@2 broken'],
])('a link file that would be broken is refused: %s', async (line, reason) => {
  const parts = { anchors: '<slot>=$;<size>=$;', references: '#1=<#slot>;@2=<#size>;', data: '#3=A(#1,@2);' };
  const { uri } = folderWith({
    'plan.stp': WORKPLAN,
    'linker.stp': scripted(`function link(plan) { ${line}; return this; }`, parts),
  });
  expect(
    await link(sandbox, resolver(), {
      linker: uri('linker.stp'),
      args: [{ model: uri('plan.stp') }],
      output: uri('l.stp'),
    }),
  ).toMatchObject({ linked: false, reason: expect.stringContaining(reason) });
});
