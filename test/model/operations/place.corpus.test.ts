import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkConformance, place, split } from '../../../model/index.ts';
import { CORPUS } from '../../support/corpus.ts';
import { flattened, resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { measure } from '../../support/opencascade.ts';
import { anchorage, run } from '../../support/programs.ts';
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
  const expected = [];
  for (const [index, [address, file]] of models.entries()) {
    const at = [500 * index, -200, 300];
    await placeIn('rig.stp', address, { name: `part_${index}`, at, z: [1, 0, 0], x: [0, 1, 0] });
    const { volume, centroid } = await measure(file);
    // This turn takes a model's Z to X, its X to Y, and its Y to Z.
    const moved = at.map((step, axis) => step + centroid[(axis + 2) % 3]);
    expected.push([volume, ...moved].map((number) => expect.closeTo(number, 6)));
  }
  write({ 'flat.stp': await flattened(uri('rig.stp')) });
  // Each component is measured alone, since the error of integration grows with the distance between them.
  const script =
    'pload MODELING XDE OCAF; ReadStep D flat.stp; XGetOneShape s D; foreach c [explode s] { puts [vprops $c -full] }';
  const { stdout } = await run('occt-draw', ['-b', '-c', script], path);
  const found = stdout.matchAll(/Mass :\s*(\S+).*?X =\s*(\S+).*?Y =\s*(\S+).*?Z =\s*(\S+)/gs);
  expect([...found].map((match) => match.slice(1).map(Number))).toEqual(expected);
});

test('an assembly of a conforming export passes the strict check', async () => {
  await placeIn('block.stp', `${CORPUS}step/exporters/simple_block_workpiece.stp`, {
    name: 'a',
    at: [1, 2, 3],
  });
  const checked = await anchorage(path, ['check', 'block.stp', '--strict', '--schemas', `${CORPUS}schemas`]);
  expect(checked).toMatchObject({ code: 0, stdout: expect.stringContaining('The model conforms.') });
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
