import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkConformance, place, split } from '../../../model/index.ts';
import { CORPUS } from '../../support/corpus.ts';
import { flattened, resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { measure } from '../../support/opencascade.ts';
import { withSchemas } from '../../support/schemas.ts';

/** They are in inches, metres and millimetres, and in AP203, AP214 and AP242. The block has no origin. */
const EXPORTS = [
  'exporters/STP3593_PTH_52x42mm.stp',
  'exporters/XH414H-IV01E.step',
  'exporters/1x05_PTH_2.54mm_8.5mm.step',
  'exporters/st-acis-block.stp',
  'cax-if/dm1-id-214.stp',
].map((name) => `${CORPUS}step/${name}`);

const { path, uri, write } = folderWith();
await split(resolver(), `${CORPUS}step/as1/as1-oc-214.stp`, { output: uri('as1') });

async function placeIn(file, address, options) {
  write({ [file]: (await place(resolver(), uri(file), address, options)).text });
}

test('OpenCASCADE finds each model of a mixed assembly at its own size and in its place', async () => {
  const models = [...EXPORTS.map((file) => [file, file]), [uri('as1#bolt'), join(path, 'as1/bolt.stp')]];
  const expected = { solids: 0, volume: 0, moments: [0, 0, 0] };
  for (const [index, [address, file]] of models.entries()) {
    const at = [500 * index, -200, 300];
    await placeIn('rig.stp', address, { name: `part_${index}`, at, z: [1, 0, 0], x: [0, 1, 0] });
    const { solids, volume, centroid } = await measure(file);
    expected.solids += solids;
    expected.volume += volume;
    // This turn takes a model's Z to X, its X to Y, and its Y to Z.
    for (const axis of [0, 1, 2]) expected.moments[axis] += volume * (at[axis] + centroid[(axis + 2) % 3]);
  }
  write({ 'flat.stp': await flattened(uri('rig.stp')) });
  expect(await measure(join(path, 'flat.stp'))).toMatchObject({
    solids: expected.solids,
    volume: expect.closeTo(expected.volume, 4),
    centroid: expected.moments.map((moment) => expect.closeTo(moment / expected.volume, 6)),
  });
});

test.each([...EXPORTS.entries()])(
  'placing export %i adds no fault against the schemas',
  async (index, file) => {
    const faultsOf = async (address) =>
      (await checkConformance(withSchemas(`${CORPUS}schemas`), [address])).diagnostics
        .map(({ message }) => message)
        .sort();
    await placeIn(`one-${index}.stp`, file, { name: 'a', at: [1, 2, 3] });
    expect(await faultsOf(uri(`one-${index}.stp`))).toEqual(await faultsOf(file));
  },
);
