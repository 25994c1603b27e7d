import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Matrix4, Vector3 } from 'three';
import { expect, test } from 'vitest';
import { runWorkplan, writeGcode } from '../../../model/index.ts';
import { resolver } from '../../support/exports.ts';
import { folderWith, model } from '../../support/folder.ts';
import { anchorage } from '../../support/programs.ts';
import { changed, example, gap, ran, ranAt, readBack, withScript } from '../../support/workplans.ts';

const [PLAN, MEASURED] = ['workplan', 'measured'].map((name) => example(`closed-loop/${name}.stp`));
const loop = (records = {}, measured = MEASURED) =>
  ran({ 'a.stp': changed(PLAN, records), 'measured.stp': measured });
/** Where the last cut ends. Uncorrected, that is (5, 5, 7). */
const endOf = ({ moves }) => moves.findLast(({ kind }) => kind === 'line').to;
const near = (point) => point.map((each) => expect.closeTo(each, 9));
const triple = (vector) => `(${[...vector].map((each) => each.toFixed(15))})`;

const FACES = [
  {
    normal: [0, 0, 1],
    points: [
      [1, 1, 10],
      [9, 1, 10],
      [5, 9, 10],
    ],
  },
  {
    normal: [0, 1, 0],
    points: [
      [1, 10, 8],
      [9, 10, 8],
    ],
  },
  { normal: [1, 0, 0], points: [[10, 5, 8]] },
];

/** What a device would find on a block that has been moved. */
const planesOf = (motion, sign = 1) =>
  model({
    anchors: '<top>=#10;<back>=#20;<right>=#30;',
    data: FACES.map(({ normal, points }, at) => {
      const [n, origin] = [at + 1, new Vector3(...points[0]).applyMatrix4(motion)];
      const turned = new Vector3(...normal).transformDirection(motion).multiplyScalar(sign);
      return `#${n}0=PLANE('',#${n}1);#${n}1=AXIS2_PLACEMENT_3D('',#${n}2,#${n}3,$);#${n}2=CARTESIAN_POINT('',${triple(origin)});#${n}3=DIRECTION('',${triple(turned)});`;
    }).join('\n'),
  });

/** Each probe starts 2 mm off its nominal face, and reports how much further than that it went. */
function probesOf(motion, faces = FACES) {
  const records = {
    21: "SIX_POINT_CORNER_MEASUREMENT('corner',#3,$,$,$,#30,$,#24,#25,#26,(#310,#320,#330),(#340,#350),#360)",
    300: 'TOLERANCED_LENGTH_MEASURE(2.,$)',
  };
  const probes = faces.flatMap(({ normal, points }) =>
    points.map((point) => [new Vector3(...normal), new Vector3(...point)]),
  );
  for (const [at, [normal, point]] of probes.entries()) {
    const [n, moved] = [310 + 10 * at, normal.clone().transformDirection(motion)];
    const offset = point.clone().sub(point.clone().applyMatrix4(motion)).dot(moved) / normal.dot(moved);
    Object.assign(records, {
      [n]: `WORKPIECE_PROBING('',#14,$,$,#${n + 1},#${n + 2},#3,#${n + 4},#300,$)`,
      [n + 1]: `NC_VARIABLE('',${offset.toFixed(15)})`,
      [n + 2]: `AXIS2_PLACEMENT_3D('',#${n + 3},$,$)`,
      [n + 3]: `CARTESIAN_POINT('',${triple(point.clone().addScaledVector(normal, 2))})`,
      [n + 4]: `DIRECTION('',${triple(normal.clone().negate())})`,
    });
  }
  return records;
}

test('random small displacements are recovered to 1e-6 mm, from planes and from probes', async () => {
  const within = (bound) => fc.integer({ min: -1000, max: 1000 }).map((each) => (each * bound) / 1000);
  const vector = (bound) => fc.tuple(within(bound), within(bound), within(bound));
  await fc.assert(
    fc.asyncProperty(vector(0.5), vector(0.02), fc.constantFrom(1, -1), async (shift, turn, sign) => {
      const axis = new Vector3(...turn);
      const motion = new Matrix4()
        .makeRotationAxis(axis.clone().normalize(), axis.length())
        .setPosition(...shift);
      const unbounded = { 20: "COMPENSATION_WORKINGSTEP('find',#14,#21,#22,$,$,#23)" };
      for (const run of [
        await loop(unbounded, planesOf(motion, sign)),
        await loop({ ...unbounded, ...probesOf(motion) }),
      ]) {
        expect(run.corrections[0].error).toBeCloseTo(
          gap([...new Vector3(10, 10, 10).applyMatrix4(motion)], [10, 10, 10]),
          7,
        );
        const cuts = run.moves.filter(({ kind }) => kind !== 'rapid');
        for (const [at, nominal] of [
          [6.25, 5, 7],
          [6.25, 5, 7],
          [5, 5, 7],
        ].entries())
          expect(gap(cuts[at].to, [...new Vector3(...nominal).applyMatrix4(motion)])).toBeLessThan(1e-6);
        expect(gap(readBack(run.gcode()).at(-2).to, endOf(run))).toBeLessThan(0.001);
      }
    }),
    { seed: 18, numRuns: 40 },
  );
});

/** A corner that was measured `error` mm too high, as instances from `n` on. */
const corner = (n, error) => ({
  [n]: `THREE_FACE_CORNER_MEASUREMENT('c${n}',#3,$,$,$,#30,$,#${n + 1},#290,#291)`,
  [n + 1]: `PLANAR_SURFACE_MEASUREMENT_RESULT(#32,#${n + 2},.F.,(),())`,
  [n + 2]: `PLANE('',#${n + 3})`,
  [n + 3]: `AXIS2_PLACEMENT_3D('',#${n + 4},$,$)`,
  [n + 4]: `CARTESIAN_POINT('',${triple([0, 0, 10 + error])})`,
  290: 'PLANAR_SURFACE_MEASUREMENT_RESULT(#33,$,.T.,(),())',
  291: 'PLANAR_SURFACE_MEASUREMENT_RESULT(#35,$,.T.,(),())',
});
const testCut = (target, after, bounds = '0.,2.') => ({
  ...corner(200, 1),
  ...corner(210, after),
  23: `SEQUENCE_PASS(.T.,#21,0.4,${bounds},#220)`,
  220: `TEST_CUT(${target},#200,#210)`,
});

test.each([
  ['subtracted, the setup follows the block', {}, [5.3, 5.4, 7]],
  ['added, it goes the other way', { 23: 'SINGLE_PASS($,1.)' }, [4.7, 4.6, 7]],
  ['a pass takes its share', { 23: 'SINGLE_PASS(.T.,0.1)' }, [5.03, 5.04, 7]],
  [
    'below the lower bound nothing is done',
    { 20: "COMPENSATION_WORKINGSTEP('find',#14,#21,#22,0.6,1.,#23)" },
    [5, 5, 7],
  ],
  ['a face is assumed nominal', { 25: 'PLANAR_SURFACE_MEASUREMENT_RESULT(#33,$,.T.,(),())' }, [5.3, 5, 7]],
  ['a feature moves', { 22: "FEATURE_PLACEMENT_COMPENSATION('',$,(#51))" }, [5.3, 5.4, 7]],
  [
    'a toolpath moves as the workpiece does, however its feature is turned',
    { 22: "TOOLPATH_COMPENSATION('',$,(#71),$)", 52: "AXIS2_PLACEMENT_3D('',#53,$,#13)" },
    [5.3, 5.4, 7],
  ],
  [
    'kinds combine',
    { 22: "(COMPENSATION_DEFINITION('',$)FEATURE_PLACEMENT_COMPENSATION((#51))SETUP_COMPENSATION(#4))" },
    [5.6, 5.8, 7],
  ],
  ['passes add up', { 2: "WORKPLAN('',(#20,#20,#50),$,#4,$)", 23: 'SINGLE_PASS(.T.,0.25)' }, [5.15, 5.2, 7]],
  [
    'a sequence corrects its own error',
    { ...corner(200, 1), 23: 'SEQUENCE_PASS(.T.,#200,0.4,0.,1.,$)' },
    [5, 5, 7.4],
  ],
  ['8% achieved against 10% adds a quarter', testCut(0.1, 0.92), [5.15, 5.2, 7]],
  ['10% achieved against 20% doubles', testCut(0.2, 0.9), [5.24, 5.32, 7]],
  [
    'a reference frame places the device',
    { ...corner(200, 0.25), 21: "THREE_FACE_CORNER_MEASUREMENT('',#3,#200,$,$,#30,$,#24,#25,#26)" },
    [5.3, 5.4, 6.75],
  ],
])('%s', async (_, records, end) => {
  const run = await loop(records);
  expect([run.diagnostics, endOf(run)]).toEqual([[], near(end)]);
});

test.each([{ 2: "WORKPLAN('',(#50,#20),$,#4,$)" }, { 22: "TOOLPATH_COMPENSATION('',$,(#71),(#31))" }])(
  'a correction that moves nothing is a warning: %j',
  async (records) => {
    const run = await loop(records);
    expect([run.diagnostics.map(({ code }) => code), endOf(run)]).toEqual([['idle-correction'], [5, 5, 7]]);
  },
);

test('a run that can ask no script writes no uncorrected G-code', async () => {
  const { uri } = folderWith({ 'a.stp': PLAN, 'measured.stp': MEASURED });
  const events = await Array.fromAsync(runWorkplan(resolver(), uri('a.stp')));
  expect(() => writeGcode(events)).toThrow('was passed over');
});

test('a step that is run alone keeps its setup and its correction', async () => {
  const { uri } = folderWith({
    'a.stp': changed(PLAN, { 4: "SETUP('vice',#15,#14,(#5))" }),
    'measured.stp': MEASURED,
  });
  expect(endOf(await ranAt(`${uri('a.stp')}#50`))).toEqual(near([5.3, 5.4, 27]));
});

test('only the chosen points of a toolpath move', async () => {
  const { moves } = await loop({ 22: "TOOLPATH_COMPENSATION('',$,(#71),(#85))" });
  expect(moves.slice(3, 5).map(({ to }) => to)).toEqual([near([6.25, 5, 7]), near([5.3, 5.4, 7])]);
});

const STILL = new Matrix4();
test.each([
  [
    { 20: "COMPENSATION_WORKINGSTEP('find',#14,#21,#22,0.01,0.4,#23)" },
    '0.5000 mm is above the upper bound of 0.4 mm',
  ],
  [
    { 25: 'PLANAR_SURFACE_MEASUREMENT_RESULT(#33,$,.F.,(),())' },
    'The second face of "corner" has not been measured',
  ],
  [{ 25: 'PLANAR_SURFACE_MEASUREMENT_RESULT(#33,#101,.F.,(),())' }, 'do not meet in one corner'],
  [{ ...probesOf(STILL), 321: "NC_VARIABLE('',$)" }, 'needs 3 probed points, and has 2'],
  [
    probesOf(
      STILL,
      FACES.with(0, {
        ...FACES[0],
        points: [
          [1, 1, 10],
          [2, 2, 10],
          [3, 3, 10],
        ],
      }),
    ),
    'The first face of "corner" has probed points that fix no plane',
  ],
  [
    probesOf(
      STILL,
      FACES.with(1, {
        ...FACES[1],
        points: [
          [1, 10, 8],
          [1, 10, 2],
        ],
      }),
    ),
    'The second face of "corner" has probed points',
  ],
  [{ 30: "AXIS2_PLACEMENT_3D('',#31,$,#13)" }, 'turned by over 10 degrees'],
  [{ 23: 'SINGLE_PASS(.T.,100.)' }, 'Give a fraction'],
  [{ ...corner(200, 50), 23: 'SEQUENCE_PASS(.T.,#200,0.4,0.,1.,$)' }, '50.0000 mm is above the upper bound'],
  [{ 20: "COMPENSATION_WORKINGSTEP('find',#14,#21,#22,2.,1.,#23)" }, 'is above the upper. Correct them'],
  [{ 13: "DIRECTION('',(0.,1.,0.5))" }, 'over 10 degrees from its nominal'],
  [testCut(0.1, -0.92), 'went past the reference'],
  [testCut(0.1, 1.1), 'which is no less'],
  [testCut(0.1, 0.92, '0.,0.45'), 'ratio 0.5000, outside 0 to 0.45'],
  [testCut(0.1, 0.5, '0.1,1.'), 'ratio 0.0800, outside'],
  [{ 22: "TOOLPATH_COMPENSATION('',$,(#71),(#83))" }, 'one end of an arc'],
  [{ 22: "SETUP_COMPENSATION('',$,#3)" }, 'cannot be read'],
  [{ 21: "THREE_FACE_CORNER_MEASUREMENT('',#3,#21,$,$,#30,$,#24,#25,#26)" }, 'cannot be read'],
])('the run stops before it cuts: %#', async (records, reason) => {
  const run = await loop(records);
  expect(run).toMatchObject({ ok: false, moves: [], stopped: expect.stringContaining(reason) });
  expect(run.gcode).toThrow(reason);
});

test('a measurement that has not arrived stops the run, and is named', async () => {
  const { stopped, diagnostics } = await ran({ 'a.stp': PLAN });
  expect([stopped, diagnostics[0].message]).toEqual([
    expect.stringContaining('has not been measured'),
    expect.stringContaining('measured.stp'),
  ]);
});

test("a workplan's own script takes the stock one's place", async () => {
  const script =
    'function compensate() { return { error: 1, correction: { origin: [0, 0, 2], z: [0, 0, 1], x: [1, 0, 0] } }; }';
  expect(endOf(await ran({ 'a.stp': withScript(PLAN, script), 'measured.stp': MEASURED }))).toEqual([
    5, 5, 9,
  ]);
});

test('the correction is a new fragment, which repeats the run until a measurement changes', async () => {
  const { path, uri } = folderWith({ 'a.stp': PLAN, 'measured.stp': MEASURED });
  expect((await anchorage(path, ['nc', 'a.stp', '--correction', 'fixed.stp'])).code).toBe(0);
  expect(readFileSync(join(path, 'a.stp'), 'utf8')).toBe(PLAN);
  expect(readFileSync(join(path, 'fixed.stp'), 'utf8')).toMatch(
    /\{error:0.5.*CARTESIAN_POINT\('',\(0.30*\d,0.40*\d+,0.\)\)/s,
  );
  expect(endOf(await ranAt(uri('fixed.stp')))).toEqual(near([5.3, 5.4, 7]));
  appendFileSync(join(path, 'measured.stp'), '\n');
  expect((await ranAt(uri('fixed.stp'))).diagnostics.map(({ code }) => code)).toContain('digest-mismatch');
});
