/** Real buildings take the narrow way for everyday edits, and its answers are those of the whole way. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkout } from '../../../model/operations/checkout/checkout.ts';
import { CORPUS, REVISIONS } from '../../support/corpus.ts';
import { resolver } from '../../support/exports.ts';
import {
  copyOf,
  expectSameCheckin,
  expectSameDiff,
  expectSameMerge,
  masterOf,
  revision,
  saved,
} from '../../support/narrowing.ts';

const exported = (path, earlier?) => revision(readFileSync(REVISIONS + path), earlier);

/** Checks a storey out of `edited`, and in to `base`. */
async function expectSameStoreyCheckin(base, edited, file) {
  const text = readFileSync(join(edited, file), 'latin1');
  const storey = /^(#\d+)=IFCBUILDINGSTOREY/m.exec(text)[1];
  const anchor = new RegExp(`<(.*)>=${storey};`).exec(text)[1];
  const { chunks } = await checkout(resolver(), `${masterOf(edited)}#${anchor}`);
  return expectSameCheckin(base, saved(Buffer.concat([...chunks()])), anchor);
}

describe('the branches of a house', async () => {
  const base = await exported('branches/base.ifc');
  const sides = {};
  for (const name of ['wall', 'table', 'window', 'extension'])
    sides[name] = await exported(`branches/${name}.ifc`, base);

  // The other two bring a new use of a type, and the only other storey is needed to see that the type is shared.
  test.each([
    ['wall', true],
    ['table', true],
    ['window', false],
    ['extension', false],
  ])('the diff of %s', async (name, isNarrow) => {
    expect([await expectSameDiff(base, sides[name]), await expectSameDiff(sides[name], base)]).toEqual([
      isNarrow,
      isNarrow,
    ]);
  });

  test('a moved wall is merged with edited data', async () => {
    expect(await expectSameMerge(base, sides.wall, sides.table)).toBe(true);
    expect(await expectSameMerge(base, sides.table, sides.wall)).toBe(true);
  });

  test('a storey is checked in with the storey that has the colour of one of its materials', async () => {
    expect(await expectSameStoreyCheckin(base, sides.wall, 'ground_floor.ifc')).toBe(false);
    expect(await expectSameStoreyCheckin(base, deepened(base, 'attic.ifc', 0), 'attic.ifc')).toBe(true);
  });
});

test('a property that is taken from the library', async () => {
  const before = await exported('bonsai-property/before.ifc');
  const after = await exported('bonsai-property/after.ifc', before);
  expect([await expectSameDiff(before, after), await expectSameDiff(after, before)]).toEqual([true, true]);
});

/** A copy of a model in which the first or the last extrusion of a storey is a little deeper. */
function deepened(folder, file, which) {
  const [copy, text] = [copyOf(folder), readFileSync(join(folder, file), 'latin1')];
  const [line, start, depth] = [...text.matchAll(/(#\d+=IFCEXTRUDEDAREASOLID\(.*,)([\d.]+)\);/g)].at(which);
  writeFileSync(
    join(copy, file),
    text.replace(line, `${start}${(Number(depth) * 1.01).toFixed(4)});`),
    'latin1',
  );
  return copy;
}

test('edited solids in a house from ArchiCAD', async () => {
  const [base, file] = [await revision(readFileSync(`${CORPUS}ifc/AC20-FZK-Haus.ifc`)), 'erdgeschoss.ifc'];
  const [ours, theirs] = [deepened(base, file, 0), deepened(base, file, -1)];
  expect([
    await expectSameDiff(base, ours),
    await expectSameMerge(base, ours, theirs),
    // The piece has colours and materials that lie in the only other storey.
    await expectSameStoreyCheckin(base, ours, file),
  ]).toEqual([true, true, false]);
}, 600_000);

test('edited walls in an office from Revit', async () => {
  const base = await revision(readFileSync(`${CORPUS}ifc/Office_A_20110811.ifc`));
  expect(await expectSameDiff(base, deepened(base, 'level_2.ifc', 0))).toBe(true);
  const [renamed, text] = [copyOf(base), readFileSync(join(base, 'level_2.ifc'), 'latin1')];
  writeFileSync(join(renamed, 'level_2.ifc'), text.replace("'Basic Wall:", "'Low wall:"), 'latin1');
  expect(await expectSameDiff(base, renamed)).toBe(true);
}, 600_000);
