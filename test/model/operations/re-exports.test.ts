/** Noise is no change, and the smallest real change is always seen. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { diff } from '../../../model/index.ts';
import { edited, house, ifcExport, machine, PRECISION, stepExport } from '../../support/designs.ts';
import { filesIn, resolver } from '../../support/exports.ts';
import { differenceOf, splitOf, titlesIn } from '../../support/revisions.ts';

const seeds = fc.integer({ min: 1, max: 9999 });
const forAll = (numRuns, ...args) => fc.assert(fc.asyncProperty(...args), { seed: 10303, numRuns });
const STEP = 10 * PRECISION;

describe.each([
  ['STEP', machine, stepExport],
  ['IFC', house, ifcExport],
])('%s', (_, make, write) => {
  test('noise changes no file, and the models are the same', () =>
    forAll(5, seeds, seeds, async (first, second) => {
      const [before, after] = [write(make(), { seed: first }), write(make(), { seed: second })];
      expect(await (await splitOf(before)).changesBy(after)).toEqual([]);
      expect(await differenceOf(before, after)).toMatchObject({ same: true, diagnostics: [] });
    }));

  test('with exact, noise is a change, and the folder becomes the new export to the last digit', async () => {
    const [before, after] = [write(make()), write(make(), { seed: 3 })];
    expect(await differenceOf(before, after, { exact: true })).toMatchObject({ same: false, tolerance: 0 });
    const { changesBy, names, uri } = await splitOf(before);
    const files = names();
    expect(await changesBy(after, { exact: true })).toEqual(files);
    expect(await diff(resolver(), uri('out'), uri('export.stp'), { exact: true })).toMatchObject({
      same: true,
    });
  });
});

/** Each edit, what a diff must say of it, and the one file that it may change. */
const ofPart = fc
  .constantFrom('frame', 'arm', 'bolt')
  .chain((name) =>
    fc.constantFrom(
      ...[{ dent: STEP }, { dent: -STEP }, { colour: [0.5, 0.5, 0.501] }, { material: 'iron' }].map(
        (change) => [({ parts }) => Object.assign(parts[name], change), { changed: [name] }, `${name}.stp`],
      ),
    ),
  );
const ofOccurrence = fc.tuple(fc.nat(5), fc.nat(2)).map(([place, axis]) => [
  ({ uses }) => {
    uses[place].at = (uses[place].at ?? [0, 0, 0]).with(axis, (uses[place].at?.[axis] ?? 0) + STEP);
  },
  { moved: [machine().uses[place].part.title] },
  'machine.stp',
]);
const ofWall = fc
  .tuple(fc.constantFrom('north', 'south', 'hall', 'gable'), fc.nat(2))
  .chain(([name, axis]) => {
    const grown = (numbers) => numbers.with(axis, numbers[axis] + STEP);
    const edits = [
      [(wall) => ({ at: grown(wall.at) }), 'moved'],
      [(wall) => ({ size: grown(wall.size) }), 'changed'],
      [() => ({ colour: [1, 0.001, 0] }), 'changed'],
      [(wall) => ({ properties: { ...wall.properties, Fire: 'F60' } }), 'changed'],
    ];
    return fc
      .constantFrom(...edits)
      .map(([change, how]) => [
        ({ walls }) => Object.assign(walls[name], change(walls[name])),
        { [how]: [name] },
        name === 'gable' ? 'upper.ifc' : 'ground.ifc',
      ]);
  });

test.each([
  ['a vertex, a colour or a property of a part', machine, stepExport, ofPart],
  ['the placement of an occurrence', machine, stepExport, ofOccurrence],
  ['the placement, size, colour or a property of a wall', house, ifcExport, ofWall],
])('amid noise, a change to %s is seen, and changes one file', (_, make, write, edits) =>
  forAll(12, seeds, seeds, edits, async (first, second, [edit, expected, file]) => {
    const [before, after] = [write(make(), { seed: first }), write(edited(make, edit), { seed: second })];
    expect(titlesIn(await differenceOf(before, after))).toEqual(expected);
    const { changesBy, uri } = await splitOf(before);
    expect(await changesBy(after)).toEqual([file]);
    expect(await diff(resolver(), uri('out'), uri('export.stp'))).toMatchObject({ same: true });
  }),
);

test('many steps that are each noise add up to a change', async () => {
  const dented = (steps) =>
    stepExport(edited(machine, ({ parts }) => Object.assign(parts.arm, { dent: steps * 0.4 * PRECISION })));
  const { changesBy } = await splitOf(dented(0));
  const changes = [];
  for (let steps = 1; steps <= 6; steps++) changes.push(String(await changesBy(dented(steps))));
  expect(changes).toEqual(['', '', 'arm.stp', '', '', 'arm.stp']);
});

test('a coarse precision in the file hides no more than a micrometre, unless a tolerance is given', async () => {
  const coarse = (dent) =>
    stepExport(edited(machine, ({ parts }) => Object.assign(parts.arm, { dent }))).replace(
      'LENGTH_MEASURE(0.0001)',
      'LENGTH_MEASURE(0.1)',
    );
  expect(await differenceOf(coarse(0), coarse(0.0009))).toMatchObject({ same: true, tolerance: 0.001 });
  expect(await differenceOf(coarse(0), coarse(0.002))).toMatchObject({ same: false });
  expect(await differenceOf(coarse(0), coarse(0.002), { tolerance: 0.01 })).toMatchObject({ same: true });
  expect(await (await splitOf(coarse(0))).changesBy(coarse(0.002), { tolerance: 0.01 })).toEqual([]);
});

test('the tolerance is in millimetres in a file of metres', async () => {
  const moved = (by) =>
    ifcExport(
      edited(house, ({ walls }) => walls.hall.at.splice(0, 1, 500 + by)),
      { unit: 1000 },
    );
  expect(await differenceOf(moved(0), moved(0.4), { tolerance: 0.5 })).toMatchObject({ same: true });
  expect((await differenceOf(moved(0), moved(0.6), { tolerance: 0.5 })).products.moved).toMatchObject([
    { distance: 0.6 },
  ]);
});

test("a part's colours are in its own file, and its instances keep their numbers", async () => {
  const { output, again } = await splitOf(stepExport(machine()));
  const before = filesIn(output)['arm.stp'].split('\n');
  expect(before.join()).toMatch(/MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION.*COLOUR_RGB\('',1.,0.,0.\)/);
  await again(
    stepExport(
      edited(machine, ({ parts }) => Object.assign(parts.arm, { material: 'iron', dent: 1 })),
      { seed: 5 },
    ),
  );
  const after = new Set(filesIn(output)['arm.stp'].split('\n'));
  const gone = before.filter((line) => line.startsWith('#') && !after.has(line));
  expect(gone.filter((line) => !line.includes('CARTESIAN_POINT'))).toEqual([]);
  for (const line of gone) expect([...after].join('\n')).toContain(line.replace(/\(.*/, ''));
});
