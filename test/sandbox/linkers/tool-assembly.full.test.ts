import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CUTTER, INSERT } from '../../../examples/tools.ts';
import { flattened } from '../../support/exports.ts';
import { measure } from '../../support/opencascade.ts';
import { ADAPTOR, toolShop } from '../../support/tools.ts';

const { path, uri, mount } = await toolShop([CUTTER, INSERT, ADAPTOR]);

const volumeOf = ({ corners, radius, height, inInches }) =>
  (corners / 2) * Math.sin((2 * Math.PI) / corners) * radius ** 2 * height * (inInches ? 25.4 ** 3 : 1);
/** From the cutter's axis to the middle of an insert. */
const REACH = 25 * Math.cos(Math.PI / 8) + (0.1875 * 25.4) / 2;

async function expectPlaced(name, parts) {
  writeFileSync(join(path, 'flat.stp'), await flattened(uri(`${name}.stp`)));
  const volume = parts.reduce((sum, [prism]) => sum + volumeOf(prism), 0);
  const centroid = [0, 1, 2].map(
    (axis) => parts.reduce((sum, [prism, middle]) => sum + volumeOf(prism) * middle[axis], 0) / volume,
  );
  expect(await measure(join(path, 'flat.stp'))).toMatchObject({
    solids: parts.length,
    volume: expect.closeTo(volume, 2),
    centroid: centroid.map((each) => expect.closeTo(each, 5)),
  });
}

test('OpenCASCADE finds an insert in inches on each seat of a cutter in millimetres', async () => {
  const middles = [
    [REACH, 0, 4],
    [0, REACH, 4],
    [-REACH, 0, 4],
    [0, -REACH, 4],
  ];
  for (const [at, middle] of middles.entries()) {
    await mount('cutter', 'insert', 'one', { seats: [`CSW1_${at + 1}`] });
    await expectPlaced('one', [
      [CUTTER, [0, 0, 20]],
      [INSERT, middle],
    ]);
  }
  await mount('cutter', 'insert', 'all');
  await expectPlaced('all', [[CUTTER, [0, 0, 20]], ...middles.map((middle) => [INSERT, middle])]);
});

test('an assembly takes more inserts, and is itself mounted on an adaptor in inches', async () => {
  await mount('cutter', 'insert', 'first', { seats: ['CSW1_1'] });
  await mount('first', 'insert', 'second', { seats: ['CSW1_2'] });
  await mount('adaptor', 'second', 'whole');
  const up = (z) => 76.2 + 40 - z;
  await expectPlaced('whole', [
    [ADAPTOR, [0, 0, 25.4]],
    [CUTTER, [25.4, 0, up(20)]],
    [INSERT, [25.4 + REACH, 0, up(4)]],
    [INSERT, [25.4, -REACH, up(4)]],
  ]);
});
