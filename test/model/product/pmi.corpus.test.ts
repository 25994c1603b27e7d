import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { tolerances } from '../../../model/index.ts';
import { assemble } from '../../../model/resolve/assemble.ts';
import { annotationsOf, pointsOf } from '../../support/annotations.ts';
import { CASES, CORPUS } from '../../support/corpus.ts';
import { resolver } from '../../support/exports.ts';
import { near, splitOf } from '../../support/splitting.ts';

const NIST = join(CORPUS, 'step/nist');
const uriOf = (path) => pathToFileURL(path).href;

/** Prints a line of fields for each tolerance and dimension, and the box of each annotation's lines. */
const SCRIPT = `
set dump [XDumpDGTs D all]
foreach l [Children D 0:1:4] {
  set on [regexp -all "$l (GeomTolerance|Dimension)" $dump]
  if {[XGetTypeOfTolerance D $l] ne ""} {
    set datums {}
    foreach d [split [string map {, {}} [XGetDatum D $l]]] {
      if {$d ne ""} {lappend datums "[XGetDatumPosition D $d][XGetDatumName D $d][string index [XGetDatumModifiers D $d] 0]"}
    }
    puts "tolerance|[GetName D $l]|[XGetTypeOfTolerance D $l]|[XGetTypeOfToleranceValue D $l]|[XGetTolMaterialReq D $l]|[lsort -unique $datums]|$on|[XGetToleranceValue D $l]"
  } elseif {[regexp {^(Size|Location)} [XGetDimensionType D $l]]} {
    puts "dimension|$on|[XGetDimensionValue D $l] [XGetDimensionPlusMinusTol D $l] [XGetDimensionRange D $l]"
  }
  catch {XGetGDTPresentation D $l drawn$l; puts "box|[bounding drawn$l]"}
}`;

async function judged(file) {
  const script = `pload MODELING XDE OCAF; ReadStep D ${file};${SCRIPT}`;
  const { stdout } = await promisify(execFile)('occt-draw', ['-b', '-c', script], { cwd: NIST });
  const rows = stdout.split('\n').map((line) => line.split('|').map((field) => field.trim()));
  return (kind) => rows.filter(([first]) => first === kind).map((row) => row.slice(1));
}

const KINDS = { SURFACE_PROFILE: 'PROFILEOFSURFACE', LINE_PROFILE: 'PROFILEOFLINE' };
const materialOf = (modifiers) => modifiers.find((each) => each.endsWith('_MATERIAL_REQUIREMENT'))?.[0] ?? '';
const extentOf = (feature) => (feature ? [...feature.faces, ...feature.edges] : []);
const numbersIn = (text) => text.match(/-?\d[-+\d.e]*/g).map(Number);
const rounded = (numbers) => numbers.map((number) => Number(number.toFixed(6))).join(' ');

/** What is left of `ours` when each of `theirs` has taken its equal. It fails if one has none. */
function beyond(ours, theirs) {
  const left = [...ours];
  for (const each of theirs) {
    expect(left).toContain(each);
    left.splice(left.indexOf(each), 1);
  }
  return left;
}

// OpenCASCADE 7.6 passes over dimensions without a value, and over one pattern of the third file. In the first two
// files it reads every magnitude as 0, and draws no annotation.
describe.each([
  ['nist_ctc_01_asme1_ap242-e1.stp', { isReadWell: false, passedOver: [0, 4] }],
  ['nist_ctc_02_asme1_ap242-e2.stp', { isReadWell: false, passedOver: [0, 0] }],
  ['nist_ctc_04_asme1_ap242-e1.stp', { isReadWell: true, passedOver: [1, 1] }],
])('%s', (file, { isReadWell, passedOver }) => {
  const uri = uriOf(join(NIST, file));

  test('has the PMI that OpenCASCADE reads', async () => {
    const [found, rows] = await Promise.all([tolerances(resolver(), uri), judged(file)]);
    const frames = found.tolerances.map((each) => {
      const kind = each.type.replace('_TOLERANCE', '');
      const datums = each.datumReferences.map(
        ({ name, modifiers }, at) => at + 1 + name + materialOf(modifiers),
      );
      const isRound = each.zone?.form === 'cylindrical or circular';
      const magnitude = isReadWell ? each.magnitude : 0;
      return [
        each.name,
        KINDS[kind] ?? kind,
        isRound,
        materialOf(each.modifiers),
        datums.join(' '),
        extentOf(each).length,
        magnitude,
      ].join();
    });
    const theirFrames = rows('tolerance').map(([name, kind, zone, material, datums, on, magnitude]) =>
      [
        name,
        kind.toUpperCase(),
        zone === 'Diameter',
        material.replace('modifier is absent', ''),
        datums,
        on,
        Number(magnitude),
      ].join(),
    );
    // OpenCASCADE gives the lower bound without its sign, and either bounds or a range.
    const limits = found.dimensions.map(({ nominal, lower, upper, minimum, maximum, text, to, ...on }) => {
      const numbers = text.includes(' to ')
        ? [nominal, 0, 0, minimum, maximum]
        : [nominal ?? 0, -lower, upper ?? 0, 0, 0];
      return `${new Set([...extentOf(on), ...extentOf(to)]).size}: ${rounded(numbers)}`;
    });
    const theirLimits = rows('dimension').map(([on, numbers]) => `${on}: ${rounded(numbersIn(numbers))}`);
    expect([beyond(frames, theirFrames).length, beyond(limits, theirLimits).length]).toEqual(passedOver);

    const { products } = await annotationsOf((await assemble(resolver(), uri)).graph);
    const boxes = Object.values(products)[0].geometry.placed.map((piece) => {
      const ends = pointsOf(piece, 'lines');
      return [Math.min, Math.max].flatMap((end) =>
        [0, 1, 2].map((axis) => end(...ends.map((point) => point[axis]))),
      );
    });
    expect(rows('box').length > 0).toBe(isReadWell);
    for (const [box] of rows('box')) expect(boxes).toContainEqual(near(numbersIn(box), 2));
  });

  test('has the same PMI and annotations when it is split', async () => {
    const summaryOf = async (address) => {
      const found = await tolerances(resolver(), address);
      const { products, omissions } = await annotationsOf((await assemble(resolver(), address)).graph);
      return {
        entries: [found.tolerances, found.dimensions, found.datums, found.notes]
          .flat()
          .map((each) => `${each.text} ${each.product} ${extentOf(each).length}`)
          .sort(),
        drawn: Object.values(products).map(({ annotations, views, geometry }) => ({
          annotations: annotations.map((each) => ({ ...each, faces: each.faces.length })),
          views,
          omissions: [...omissions, ...geometry.omissions],
        })),
      };
    };
    expect(await summaryOf((await splitOf(join(NIST, file))).root)).toEqual(await summaryOf(uri));
  });
});

test.each([
  ['nist_ctc_02_asme1_ap203.stp', 46, ['MBD_A', 'MBD_B', 'MBD_C']],
  ['nist_ftc_08_asme1_ap242-e1-tg.stp', 60, ['MBD_A', 'MBD_B', 'MBD_C', 'MBD_D']],
])('%s has only drawn PMI, which is drawn whole and is warned of', async (file, count, views) => {
  const uri = uriOf(join(NIST, file));
  const { products, omissions } = await annotationsOf((await assemble(resolver(), uri)).graph);
  const [{ geometry, views: saved }] = Object.values(products);
  expect([geometry.placed.length, saved.map(({ name }) => name), omissions, geometry.omissions]).toEqual([
    count,
    views,
    [],
    [],
  ]);
  expect(await tolerances(resolver(), uri)).toMatchObject({
    tolerances: [],
    diagnostics: [{ code: 'drawn-only-pmi' }],
  });
});

test('a tolerance per area, one at MMC and a size without a nominal value are listed in full', async () => {
  expect(await tolerances(resolver(), uriOf(join(CASES, 'machining/tolerances.stp')))).toMatchObject({
    tolerances: [
      { text: 'flatness 0.2 mm', feature: 'top' },
      { text: 'flatness 0.05 mm per 25 × 25 mm', feature: 'top' },
      { magnitude: 0, datums: ['A'], modifiers: ['MAXIMUM_MATERIAL_REQUIREMENT'], feature: 'hole' },
    ],
    dimensions: [
      { name: 'diameter', nominal: null, lower: 0, upper: 0.1, unit: 'millimetre', feature: 'hole' },
    ],
    diagnostics: [],
  });
});

test('the first NIST part has the tolerances that its annotations show', async () => {
  const found = await tolerances(resolver(), uriOf(join(NIST, 'nist_ctc_01_asme1_ap242-e1.stp')));
  expect(found.tolerances.map(({ text }) => text).sort()).toEqual([
    'flatness 0.2 mm',
    'perpendicularity 1.5 mm to A',
    'position 0.75 mm to A | B | C',
    'position 0.75 mm to A | B | C',
    'surface profile 0.5 mm to A, all around',
    'surface profile 1.25 mm to A | B | C',
  ]);
});
