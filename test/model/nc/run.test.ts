import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { pack, split } from '../../../model/index.ts';
import { contentsOf, flattened, resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { anchorage } from '../../support/programs.ts';
import { changed, example, gap, ran, ranAt, readBack, sweepOf, withScript } from '../../support/workplans.ts';

const AP238 = example('workplan.stp');
/** The closed-loop example without its measuring step. */
const BORE = changed(
  example('closed-loop/workplan.stp')
    .replace(/REFERENCE;.*?ENDSEC;\n/s, '')
    .replace(/#10[123]/g, '$'),
  {
    2: "WORKPLAN('bore',(#50),$,#4,$)",
  },
);
const bore = (records = {}, limits?) => ran({ 'a.stp': changed(BORE, records) }, limits);
const ap238 = (records = {}) => ran({ 'a.stp': changed(AP238, records) });
const trajectory = (curve, { speed = '$', direction = '$', axes = '$' } = {}) =>
  `CUTTER_LOCATION_TRAJECTORY(.T.,$,${speed},$,$,${direction},${curve},${axes},$)`;
const cuts = ({ moves }) => moves.filter(({ kind }) => kind !== 'rapid');
const rounded = (moves) =>
  moves.map(({ kind, to }) => [kind, ...to.map((each) => +each.toFixed(6) + 0)].join(' '));

describe('ISO 14649', () => {
  test('gives a step its feature, tool and speeds, and travels by the security plane', async () => {
    const run = await bore();
    expect(run).toMatchObject({ ok: true, project: 'bored block', diagnostics: [] });
    expect(run.tools).toEqual([{ name: 'T2', type: 'ENDMILL', diameter: 3, length: 40, teeth: 2 }]);
    expect(run.steps).toMatchObject([
      {
        setup: 'vice',
        feature: { name: 'hole' },
        operation: { process: 'milling' },
        speeds: [{ feed: 300, spindle: -9000 }],
      },
    ]);
    expect(rounded(run.moves)).toEqual([
      'rapid 6.25 5 30',
      'rapid 6.25 5 11',
      'arc 6.25 5 7',
      'arc 6.25 5 7',
      'line 5 5 7',
      'rapid 5 5 30',
    ]);
    expect(cuts(run).map(({ sweep }) => sweep / Math.PI)).toEqual([8, 2, Number.NaN]);
  });

  test('places a feature in its workpiece, that in its setup, and that on the machine', async () => {
    const run = await bore({
      4: "SETUP('vice',#200,#14,(#5))",
      5: 'WORKPIECE_SETUP(#3,#202,$,$,())',
      200: "AXIS2_PLACEMENT_3D('',#201,$,#13)",
      201: "CARTESIAN_POINT('',(100.,0.,0.))",
      202: "AXIS2_PLACEMENT_3D('',#203,$,$)",
      203: "CARTESIAN_POINT('',(1.,0.,2.))",
    });
    expect(rounded(cuts(run)).at(-1)).toBe('line 95 6 9');
  });

  test('runs nested workplans in order, and changes between tools that share a name', async () => {
    const run = await bore({
      2: "WORKPLAN('all',(#200,#203,#204,#50),$,#4,$)",
      200: "WORKPLAN('inner',(#50,#201),$,$,$)",
      201: "MACHINING_WORKINGSTEP('wider',#14,#51,#202,$)",
      202: "FREEFORM_OPERATION(#70,$,'bore',5.,$,#205,#63,#64,$,$,$,$)",
      203: "DISPLAY_MESSAGE('say','Clear the chips')",
      204: "OPTIONAL_STOP('wait')",
      205: "ENDMILL('T2',(#62),40.,4.,8.,.RIGHT.,.F.,2,0.,$)",
    });
    expect(run.steps.map(({ name, workplans, tool }) => [name, workplans.length, tool])).toEqual([
      ['bore', 2, 'T2'],
      ['wider', 2, 'T2-2'],
      ['say', 1, null],
      ['wait', 1, null],
      ['bore', 1, 'T2'],
    ]);
    expect(run.gcode()).toMatch(
      /T2 M6.*Z30.\n\(step: wider\)\nM5\nM9\nT1 M6.*\(MSG, Clear the chips\).*\nM1\nS9000. M3\n.*T2 M6/s,
    );
  });

  test.each([
    [
      'by the first edition',
      {
        61: "MILLING_CUTTING_TOOL('a',#200,(#62),40.,$,$)",
        200: 'BALL_ENDMILL(#201,3,$,$,$)',
        201: 'MILLING_TOOL_DIMENSION(6.,$,$,$,$,$,$)',
      },
      { tools: [{ type: 'BALL_ENDMILL', diameter: 6, teeth: 3 }] },
    ],
    [
      'speeds from the tool',
      { 63: 'MILLING_TECHNOLOGY($,.TCP.,-1.,$,0.01,.F.,.F.,.F.,$)' },
      { steps: [{ speeds: [{ spindle: expect.closeTo(-6366.2, 1), feed: expect.closeTo(127.3, 1) }] }] },
    ],
    [
      'a feed ratio',
      { 71: trajectory('#72', { speed: 'POSITIVE_RATIO_MEASURE(0.5)' }) },
      { steps: [{ speeds: [{ feed: 150 }] }] },
    ],
    [
      'turning',
      {
        60: "FACING_ROUGH($,$,'face',$,$,#61,#63,$,$,$,$,$,$,$)",
        61: "GENERAL_TURNING_TOOL('t',120.,25.,$,$,$,$,.LEFT.)",
        63: 'TURNING_TECHNOLOGY($,.TCP.,#200,0.2,.F.,.F.,.F.)',
        200: 'CONST_CUTTING_SPEED(2.5,$)',
      },
      {
        tools: [{ length: 120 }],
        steps: [
          {
            status: 'no-toolpath',
            operation: { process: 'turning' },
            technology: { cuttingSpeed: 150_000, feedPerRevolution: 0.2 },
          },
        ],
      },
    ],
    [
      'sink EDM',
      {
        60: "SINK_EDM_MACHINING_OPERATION($,$,'sink',$,$,#61,#63,#64,$,$,$,$)",
        61: "SINK_EDM_TOOL('electrode',$,$,$,$,$,())",
        63: 'SINK_EDM_TECHNOLOGY(0.0001,.TCP.,$,.F.,())',
        64: 'SINK_EDM_MACHINE_FUNCTIONS(.T.,.F.,$,())',
      },
      { steps: [{ tool: 'electrode', operation: { process: 'sink EDM' }, technology: { feed: 6 } }] },
    ],
  ])('reads %s', async (_, records, expected) => {
    expect(await bore(records)).toMatchObject({ diagnostics: [], ...expected });
  });

  test('reverses a trajectory, and trims by parameters in degrees', async () => {
    const back = cuts(await bore({ 71: trajectory('#72', { direction: '.F.' }) }));
    expect(rounded(back)).toEqual(['line 6.25 5 7', 'arc 6.25 5 7', 'arc 6.25 5 11']);
    expect(back[2].axis[2]).toBe(-1);
    const [arc] = cuts(
      await bore({
        72: "TRIMMED_CURVE('',#81,(PARAMETER_VALUE(0.)),(PARAMETER_VALUE(90.)),.F.,.PARAMETER.)",
      }),
    );
    expect([rounded([arc]), arc.sweep]).toEqual([['arc 5 6.25 7'], expect.closeTo(1.5 * Math.PI)]);
  });

  test.each([
    [
      { 72: "B_SPLINE_CURVE_WITH_KNOTS('',1,(#83,#84),$,$,$,$,$,$)" },
      '#72 (B_SPLINE_CURVE_WITH_KNOTS) stands where a polyline',
    ],
    [{ 71: 'CUTTER_CONTACT_TRAJECTORY(.T.,$,$,$,$,$,#72,$,$)' }, 'a cutter location trajectory'],
    [
      { 63: 'MILLING_TECHNOLOGY(0.005,.TCP.,-150.)' },
      'has 3 attributes, and the editions that are known have 9',
    ],
    [{ 60: "FREEFORM_OPERATION('bore',#70,$,5.,$,#61,#63,#64,$,$,$,$)" }, 'in an order that is not known'],
    [{ 80: "HELIX('',#82,1.25,0.9)" }, 'has ends that do not fit its helix'],
    [{ 81: "CIRCLE('',#82,2.)" }, 'do not fit its circle'],
    [{ 78: "POLYLINE('',(#83,#85))" }, 'starts 4.00 mm from the end'],
    [{ 78: "POLYLINE('',(#84,#999))" }, 'needs an instance that exists'],
    [{ 75: 'COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#72)' }, 'holds itself'],
    [{ 2: "WORKPLAN('loop',(#50,#2),$,#4,$)" }, 'holds itself'],
    [{ 50: "IF_STATEMENT('maybe',$,$,$)" }, 'is an executable that is not run'],
    [
      {
        4: "SETUP('vice',#10,#14,(#5,#200))",
        200: 'WORKPIECE_SETUP(#1,#52,$,$,())',
        51: "TOOLPATH_FEATURE('hole',$,(#60),#52,#32)",
      },
      'on which workpiece',
    ],
    [{ 85: "CARTESIAN_POINT('',(0.,0.))" }, 'three coordinates'],
  ])('reports what it does not understand, and writes no G-code: %j', async (records, message) => {
    const run = await bore(records);
    const [fault] = run.diagnostics.filter(({ code }) => code === 'not-understood');
    expect([run.ok, fault]).toEqual([
      false,
      expect.objectContaining({ message: expect.stringContaining(message) }),
    ]);
    expect(fault.line).toBeGreaterThan(9);
    expect(run.gcode).toThrow('No G-code was written');
  });

  test.each([
    [{ 64: 'MILLING_MACHINE_FUNCTIONS(.F.,$,.T.,.F.,$,(),.T.,$,$,())' }, 'coolant other than flood'],
    [{ 63: 'MILLING_TECHNOLOGY(0.005,.CCP.,$,-150.,$,.F.,.F.,.F.,$)' }, 'at the contact point'],
  ])('warns of %j', async (records, message) => {
    expect(await bore(records)).toMatchObject({
      ok: true,
      diagnostics: [{ message: expect.stringContaining(message) }],
    });
  });

  test('workplans and curves that double at each level meet a limit', async () => {
    const levels = (record) =>
      Object.fromEntries(Array.from({ length: 40 }, (_, at) => record(1000 + 2 * at, at === 39)).flat());
    const plans = levels((n, isLast) => [
      [n, `WORKPLAN('w',(${isLast ? '' : `#${n + 2},#${n + 2}`}),$,$,$)`],
    ]);
    await expect(
      bore({ ...plans, 2: "WORKPLAN('w',(#1000),$,$,$)" }, { workplanSteps: 999 }),
    ).rejects.toThrow('workplanSteps');
    const curves = levels((n, isLast) => [
      [n, `COMPOSITE_CURVE('',(#${n + 1},#${n + 1}),.F.)`],
      [n + 1, `COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#${isLast ? 77 : n + 2})`],
    ]);
    await expect(bore({ ...curves, 71: trajectory('#1000') }, { workplanMoves: 999 })).rejects.toThrow(
      'workplanMoves',
    );
  });
});

describe('AP238', () => {
  test('goes by sequence positions, and converts each measure from its own unit', async () => {
    const run = await ap238({
      11: "MACHINING_PROCESS_SEQUENCE_RELATIONSHIP('','',#10,#100,3.)",
      21: "(CONVERSION_BASED_UNIT('inch',#300)LENGTH_UNIT()NAMED_UNIT(#28))",
      300: 'LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(2.54),#301)',
      301: '(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.CENTI.,.METRE.))',
      34: 'DERIVED_UNIT((#31,#302))',
      302: 'DERIVED_UNIT_ELEMENT(#24,-1.)',
    });
    expect(run).toMatchObject({
      diagnostics: [],
      tools: [{ name: 'T1', diameter: expect.closeTo(152.4) }],
      steps: [
        {
          name: 'rough the round',
          speeds: [{ feed: expect.closeTo(10_160), spindle: expect.closeTo(-480_000) }],
        },
        { name: 'face the top' },
      ],
    });
    expect(rounded(run.moves.slice(0, 3))).toEqual([
      'rapid 279.4 -127 508',
      'rapid 279.4 -127 228.6',
      'line 279.4 381 228.6',
    ]);
  });

  test("reads a setup's origin and a dwell", async () => {
    const run = await ap238({
      300: "PRODUCT_DEFINITION_PROCESS('setup','',#10,'')",
      301: "PROCESS_PRODUCT_ASSOCIATION('','',#302,#300)",
      302: "PRODUCT_DEFINITION('','',#303,#3)",
      303: "PRODUCT_DEFINITION_FORMATION('','',#304)",
      304: "MACHINING_SETUP('vice','',$,(#2))",
      305: "PRODUCT_DEFINITION_SHAPE('orientation','',#302)",
      306: 'SHAPE_DEFINITION_REPRESENTATION(#305,#307)',
      307: "SHAPE_REPRESENTATION('',(#308),#20)",
      308: "AXIS2_PLACEMENT_3D('orientation',#73,$,$)",
      310: "MACHINING_TOOLPATH('wait','feedstop','','')",
      311: "MACHINING_TOOLPATH_SEQUENCE_RELATIONSHIP('','',#110,#310,2.5)",
      312: "ACTION_PROPERTY('dwell','',#310)",
      313: "ACTION_PROPERTY_REPRESENTATION('','',#312,#314)",
      314: "MACHINING_DWELL_TIME_REPRESENTATION('dwell time',(#315),#20)",
      315: "MEASURE_REPRESENTATION_ITEM('',TIME_MEASURE(1.5),#24)",
    });
    expect(run.steps[0].setup).toBe('vice');
    expect(run.gcode()).toContain('G1 X15. Y9. Z30.\nG4 P1.5\n');
  });

  test.each([
    [{ 300: "ACTION_PROPERTY('enabled','',#100)" }, 'gives "enabled", which is not read'],
    [{ 12: "MACHINING_PROCESS_SEQUENCE_RELATIONSHIP('','',#10,#200,1.)" }, 'the same position'],
    [
      { 58: "MEASURE_REPRESENTATION_ITEM('feed speed',NUMERIC_MEASURE(400.),#34)" },
      'a unit of the wrong kind',
    ],
    [
      { 12: "MACHINING_PROCESS_SEQUENCE_RELATIONSHIP('','',#999,#200,2.)" },
      'an instance that does not exist',
    ],
    [{ 73: "CARTESIAN_POINT('',(0.,0.,1.))" }, 'cuts above its security plane'],
    [{ 202: "DIRECTION('',(1.,0.,0.))" }, 'no security plane to travel on'],
  ])('reports %j', async (records, message) => {
    expect((await ap238(records)).gcode).toThrow(message);
  });
});

describe('G-code', () => {
  test('reads back as the same path, for any arc or helix', async () => {
    const thousandths = (min, max) =>
      fc.integer({ min: min * 1000, max: max * 1000 }).map((each) => each / 1000);
    await fc.assert(
      fc.asyncProperty(
        thousandths(0.5, 200),
        thousandths(-3, 3),
        thousandths(0.05, 20),
        fc.boolean(),
        async (radius, start, sweep, sense) => {
          const end = start + (sense ? sweep : -sweep);
          const point = (angle, z) =>
            `CARTESIAN_POINT('',(${[radius * Math.cos(angle), radius * Math.sin(angle), z].map((each) => each.toFixed(9))}))`;
          const run = await bore({
            72: `TRIMMED_CURVE('',#80,(#83),(#84),${sense ? '.T.' : '.F.'},.CARTESIAN.)`,
            80: `HELIX('',#82,${radius.toFixed(3)},1.)`,
            83: point(start, 0),
            84: point(end, -sweep / 2 / Math.PI),
          });
          const arcs = readBack(run.gcode()).filter(({ centre }) => centre);
          expect(arcs.map(sweepOf).reduce((a, b) => a + b)).toBeCloseTo(end - start, 2);
          expect(gap(arcs.at(-1).to, cuts(run)[0].to)).toBeLessThan(0.001);
          for (const { centre } of arcs) expect(gap(centre.slice(0, 2), [5, 5])).toBeLessThan(0.001);
        },
      ),
      { seed: 14_649, numRuns: 60 },
    );
  });

  test('follows an upright arc by short lines', async () => {
    const run = await bore({
      72: "TRIMMED_CURVE('',#81,(#84),(#84),.T.,.CARTESIAN.)",
      82: "AXIS2_PLACEMENT_3D('',#85,#13,#12)",
    });
    const lines = readBack(run.gcode()).filter(({ motion }) => motion === 'G1');
    const strays = lines.map(({ from, to }) =>
      Math.abs(
        gap(
          from.map((each, at) => (each + to[at]) / 2),
          [5, 5, 7],
        ) - 1.25,
      ),
    );
    expect([lines.length > 50, Math.max(...strays) < 0.001]).toEqual([true, true]);
  });

  test('moves nothing before a tool is loaded', async () => {
    const run = await bore({
      2: "WORKPLAN('all',(#200,#50),$,#4,$)",
      200: "RAPID_MOVEMENT('go',#14,#201,$)",
      201: 'TOOLPATH_LIST((#202))',
      202: trajectory('#78'),
    });
    expect([run.steps[0].moves.length, /^[GT][0-3] .*/m.exec(run.gcode())[0]]).toEqual([4, 'T2 M6']);
  });

  test('keeps names inside comments', async () => {
    const name = 'a) G0 Z-99 (\\X2\\000A\\X0\\M30;%#<x>';
    const [plain, odd] = [await bore(), await bore({ 50: `MACHINING_WORKINGSTEP('${name}',#14,#51,#60,$)` })];
    expect(odd.gcode()).toContain('\n(step: a_ G0 Z-99 __M30____x_)\n');
    expect(readBack(odd.gcode())).toEqual(readBack(plain.gcode()));
  });

  test.each([
    [{ 60: "DRILLING($,$,'d',5.,$,#61,#63,#64,$,$,$,$,$,$)" }, 'has no toolpath, and none is generated'],
    [{ 52: "AXIS2_PLACEMENT_3D('',#53,#13,$)" }, 'tilts the tool'],
    [{ 71: trajectory('#72', { axes: '#200' }), 200: "POLYLINE('',(#16,#31))" }, 'tilts the tool'],
    [{ 60: "FACING_ROUGH(#70,$,'face',$,$,#61,#63,$)" }, 'is turning work'],
    [{ 60: "TAPPING(#70,$,'tap',$,$,#61,#63,$)" }, 'cuts a thread'],
    [{ 63: 'MILLING_TECHNOLOGY($,.TCP.,$,-150.,$,.F.,.F.,.F.,$)' }, 'without a feed'],
    [
      {
        2: "WORKPLAN('all',(#50,#200),$,#4,$)",
        200: "WORKPLAN('turned',(#50),$,#201,$)",
        201: "SETUP('vice',#10,#14,(#5))",
      },
      'is in another setup',
    ],
    [{ 2: "WORKPLAN('none',(),$,#4,$)" }, 'cuts nothing'],
  ])('is refused for %j', async (records, message) => {
    const run = await bore(records);
    expect(run.ok).toBe(true);
    expect(run.gcode).toThrow(message);
  });
});

describe('modules', () => {
  const course = ({ steps }) => steps.map(({ uri, ...step }) => step);

  test.each([
    ['AP238', AP238, ['face_the_top', 'rough_the_round']],
    ['ISO 14649', BORE, ['bore']],
  ])(
    'of %s run the same from a folder and a ZIP, and flatten to the same instances',
    async (_, text, names) => {
      const { path, uri } = folderWith({ 'a.stp': text });
      await split(resolver(), uri('a.stp'), { output: join(path, 'parts') });
      expect(readdirSync(join(path, 'parts'))).toEqual(
        expect.arrayContaining(names.flatMap((name) => [`${name}.stp`, `${name}.toolpaths.stp`])),
      );
      expect(readFileSync(join(path, 'parts', `${names[0]}.toolpaths.stp`), 'utf8')).toContain('POLYLINE');
      writeFileSync(
        join(path, 'kit.zip'),
        Buffer.concat(await Array.fromAsync((await pack(resolver(), uri('parts'))).chunks())),
      );
      const whole = await ranAt(uri('a.stp'));
      for (const form of ['parts', 'kit.zip']) {
        const run = await ranAt(uri(form));
        expect([course(run), run.gcode()]).toEqual([course(whole), whole.gcode()]);
      }
      expect((await ranAt(uri(`parts/${names.at(-1)}.stp`))).steps.map(({ name }) => name)).toEqual([
        whole.steps.at(-1).name,
      ]);
      expect((await ranAt(uri(`parts/${names.at(-1)}.stp`))).gcode).toThrow('its setup is not known');
      expect(await contentsOf(await flattened(uri('parts')))).toEqual(await contentsOf(Buffer.from(text)));
    },
  );

  test("a module's script decides for its own step, and the master's for the others", async () => {
    const { path, uri } = folderWith({
      'a.stp': withScript(AP238, 'function workingstep() { return { skip: true }; }'),
    });
    await split(resolver(), uri('a.stp'), { output: join(path, 'parts') });
    const module = join(path, 'parts/rough_the_round.stp');
    writeFileSync(
      module,
      withScript(
        readFileSync(module, 'utf8'),
        'function workingstep({ pass }) { return { repeat: pass < 2 }; }',
      ),
    );
    expect((await ranAt(uri('parts'))).steps.map(({ status, pass }) => `${status} ${pass}`)).toEqual([
      'skipped 1',
      'run 1',
      'run 2',
    ]);
  });

  const decided = (result, limits?) =>
    ran(
      {
        'a.stp': withScript(
          changed(BORE, { 200: "ENDMILL('spare',(#62),50.,3.,8.,$,$,2,0.,$)" }),
          `function workingstep(step) { return ${result}; }`,
        ),
      },
      limits,
    );

  test('a script chooses the tool and sets the compensation', async () => {
    const run = await decided(
      'console.log(step.tool), { tool: step.tools.find(({ length }) => length > 45).name, compensation: { length: 0.25, offset: [1, 0, 0] } }',
    );
    expect([run.steps[0].tool, run.logs, rounded(cuts(run)).at(-1)]).toEqual([
      'spare',
      ['T2'],
      'line 6 5 7.25',
    ]);
  });

  test.each([
    ['{ repeat: true }', 'more than 3 passes'],
    ['{ tool: "none" }', 'Choose one of T2, spare'],
    ['{ skpi: true }', 'has "skpi"'],
    ['{ compensation: { radius: 1 } }', 'any of length, offset'],
    ['{ compensation: { length: 0 / 0 } }', 'is not a number'],
    ['{ stop: "Worn out." }', 'bore: Worn out.'],
    ['missing()', 'missing is not defined (test.js:1)'],
  ])('the run stops at %s', async (result, reason) => {
    const run = await decided(result, { stepPasses: 3 });
    expect(run).toMatchObject({ ok: false, stopped: expect.stringContaining(reason) });
    expect(run.gcode).toThrow(reason);
  });
});

test('the command lists, streams and writes, and never over its input or in part', async () => {
  const { path } = folderWith({
    'a.stp': AP238,
    'bare.stp': changed(BORE, { 60: "DRILLING($,$,'d',5.,$,#61,#63,#64)" }),
  });
  const nc = (...args) => anchorage(path, ['nc', ...args]);
  expect(JSON.parse((await nc('a.stp', '--json', '--gcode', 'a.ngc')).stdout).steps[0]).toMatchObject({
    name: 'face the top',
    tool: 'T1',
  });
  expect(
    readBack(readFileSync(join(path, 'a.ngc'), 'utf8')).filter(({ motion }) => motion === 'G1'),
  ).toHaveLength(12);
  const events = (await nc('a.stp', '--events')).stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).event);
  expect([...new Set(events)]).toEqual(['start', 'step', 'tool', 'speeds', 'move', 'end']);
  expect(await nc('bare.stp')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('bore [T2]: no toolpath'),
  });
  expect([(await nc('bare.stp', '--gcode', 'b.ngc')).code, existsSync(join(path, 'b.ngc'))]).toEqual([
    1,
    false,
  ]);
  expect([(await nc('a.stp', '--gcode', 'a.stp')).code, readFileSync(join(path, 'a.stp'), 'utf8')]).toEqual([
    1,
    AP238,
  ]);
});
