import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { population } from '../../../model/index.ts';
import { CORPUS } from '../../support/corpus.ts';
import { filesIn, flattened, resolver } from '../../support/exports.ts';
import { measure } from '../../support/opencascade.ts';

import { expectStableSplit, near, splitOf } from '../../support/splitting.ts';

const listed = readFileSync(`${CORPUS}INSTANCES.tsv`, 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split('\t')[0]);
const models = listed.filter((path) => !/extref\/.*\/([A-Z]+|s1-c5-214)\.stp/.test(path));

test.each(models)('%s survives split and flatten, and its re-export changes no fragment', (path) =>
  expectStableSplit(CORPUS + path),
);

test.each([
  ['step/as1/as1-oc-214.stp', 18, 764520.2, [90, 75, 18.86]],
  ['step/extref/s1-c5-214/s1-c5-214.stp', 11, 1237464.5, [131.452, 0, -0.569]],
  ['step/cax-if/dm1-id-214.stp', 7, 109062.8, [33.276, 16.969, 50]],
  ['step/large/SparkFun Arduino Pro Mini.step', 51, 1019.14, [14.336, 16.024, 25.572]],
])('OpenCASCADE measures %s alike after split and flatten', async (path, solids, volume, centroid) => {
  const folder = await splitOf(CORPUS + path);
  folder.write({ 'flat.stp': await flattened(folder.root) });
  const [flat, original] = await Promise.all([
    measure(join(folder.path, 'flat.stp')),
    measure(CORPUS + path),
  ]);
  expect(flat).toEqual({
    solids,
    volume: expect.closeTo(volume, 0),
    centroid: near(centroid, 2),
    colours: original.colours,
  });
});

test('a house splits by storey, and a storey needs only the library', async () => {
  const { output, uri } = await splitOf(`${CORPUS}ifc/AC20-FZK-Haus.ifc`);
  expect(Object.keys(filesIn(output))).toEqual([
    'ISO-10303.p21',
    'dachgeschoss.ifc',
    'erdgeschoss.ifc',
    'library.ifc',
  ]);
  expect(await resolver().resolve(uri('split#2XPyKWY018sA1ygZKgQPtU'))).toMatchObject({
    type: 'IFCWALLSTANDARDCASE',
    uri: uri('split/erdgeschoss.ifc'),
  });
  expect(await population(resolver(), uri('split/erdgeschoss.ifc'))).toMatchObject({
    complete: true,
    files: [{}, { uri: uri('split/library.ifc') }],
  });
});
