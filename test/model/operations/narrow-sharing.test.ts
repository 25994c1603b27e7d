/** Which storeys the narrow way reads, as an edit does or does not touch what they share. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ifcExport } from '../../support/designs.ts';
import { copyOf, expectSameDiff, expectSameMerge, revision } from '../../support/narrowing.ts';

/** An extract with the other storey would be the whole house, so the narrow way is taken only if that is not needed. */
function house(edit = (_walls) => {}) {
  const storeys = [0, 1].map((level) => ({
    id: `level${level}`,
    elevation: level * 3000,
    walls: ['outer', 'inner'].map((type, at) => ({
      id: `wall${level}x${at}`,
      at: [at * 5000, 0, 0],
      size: [4000 + level, 200, 2800],
      type,
      material: 'brick',
      colour: [1, 0, at],
      properties: { Fire: 'F30' },
    })),
  }));
  edit(storeys[0].walls);
  return ifcExport({ storeys });
}
const base = await revision(house());

function withLibrary(from, to) {
  const [copy, text] = [copyOf(base), readFileSync(join(base, 'library.ifc'), 'latin1')];
  expect(text).toMatch(from);
  writeFileSync(join(copy, 'library.ifc'), text.replace(from, to), 'latin1');
  return copy;
}

test.each([
  ['moves a wall', true, ([wall]) => (wall.at[1] += 50)],
  ['reshapes a coloured wall', true, ([wall]) => (wall.size[1] += 50)],
  ['sets a property', true, ([wall]) => (wall.properties.Fire = 'F90')],
  ['gives a wall the type of another', false, ([wall]) => (wall.type = 'inner')],
  ['takes the material from a wall', false, ([wall]) => (wall.material = undefined)],
])('an edit that %s is compared without the other storey: %s', async (_, isNarrow, edit) => {
  expect(await expectSameDiff(base, await revision(house(edit), base))).toBe(isNarrow);
});

test.each([
  ['renames a type', true, /(IFCWALLTYPE\(.*)'outer'/, "$1'facade'"],
  ['renames the material of every wall', false, /'brick'/, "'stone'"],
  ['changes the units', false, /\.MILLI\./, '.CENTI.'],
  [
    'says something of the material',
    false,
    /(#\d+)=IFCMATERIAL\(.*\n/,
    "$&#900=IFCMATERIALPROPERTIES('new',$,(),$1);\n",
  ],
])('an edit of the library that %s is compared without the storeys: %s', async (_, isNarrow, from, to) => {
  expect(await expectSameDiff(base, withLibrary(from, to))).toBe(isNarrow);
});

test('an edit of the library is merged with one of a storey, without the other storey', async () => {
  const renamed = withLibrary(/(IFCWALLTYPE\(.*)'outer'/, "$1'facade'");
  const moved = await revision(
    house(([wall]) => (wall.at[1] += 50)),
    base,
  );
  expect([await expectSameMerge(base, renamed, moved), await expectSameMerge(base, moved, renamed)]).toEqual([
    true,
    true,
  ]);
});
