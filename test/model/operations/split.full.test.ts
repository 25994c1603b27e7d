import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { diff, population, split } from '../../../model/index.ts';
import {
  changedFiles,
  contentsOf,
  filesIn,
  flattened,
  packaged,
  reexported,
  resolver,
} from '../../exports.ts';
import { folderWith } from '../../folder.ts';
import { measure } from '../../opencascade.ts';
import { CORPUS } from '../../requirements.ts';

const listed = readFileSync(`${CORPUS}INSTANCES.tsv`, 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split('\t')[0]);
const others = ['as1-tu-203.stp', 'as1_pe_203.stp', 'dm1-oc-214.stp', 'dm1-pe-214.stp', 'io1-tu-203.stp'];
const models = [
  ...listed
    .filter((path) => !/extref\/.*\/([A-Z]+|s1-c5-214)\.stp/.test(path))
    .map((path) => [path, CORPUS + path]),
  ...others.map((name) => [name, packaged(name)]),
];

async function splitOf(path) {
  const folder = folderWith();
  const output = join(folder.path, 'split');
  await split(resolver(), pathToFileURL(path).href, { output });
  return { ...folder, output, root: folder.uri('split') };
}

test.each(models)('%s survives split and flatten, and its re-export changes no fragment', async (_, path) => {
  const { output, root, write, uri } = await splitOf(path);
  const original = readFileSync(path);
  expect(await contentsOf(await flattened(root))).toEqual(await contentsOf(original));

  const before = filesIn(output);
  write({ 'again.stp': Buffer.from(reexported(original.toString('latin1')), 'latin1') });
  await split(resolver(), uri('again.stp'), { output });
  expect(changedFiles(before, filesIn(output))).toEqual([]);
  expect(await diff(resolver(), pathToFileURL(path).href, uri('again.stp'))).toMatchObject({ same: true });
});

const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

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

test.each(['s1-c5-214', 's1-tu-203', 's1_pe_214'])(
  'the external references of %s flatten to what OpenCASCADE finds by following them',
  async (name) => {
    const path = packaged(`${name}/${name}.stp`);
    const folder = folderWith({ 'flat.stp': await flattened(pathToFileURL(path).href) });
    const [flat, original] = await Promise.all([measure(join(folder.path, 'flat.stp')), measure(path)]);
    expect(flat).toMatchObject({
      solids: 11,
      volume: expect.closeTo(original.volume, 0),
      centroid: near(original.centroid, 2),
    });
    expect(await population(resolver(), folder.uri('flat.stp'))).toMatchObject({
      files: [{}],
      diagnostics: [],
    });
  },
);

test.each(['as1-oc-214.stp', 'as1_pe_203.stp', 'as1-tu-203.stp'])(
  'the parts of %s open alone, and add up to the whole',
  async (name) => {
    const { output } = await splitOf(packaged(name));
    const counts = { bolt: 6, nut: 8, rod: 1, plate: 1, 'l[-_]bracket': 2 };
    let total = 0;
    for (const [part, count] of Object.entries(counts)) {
      const file = Object.keys(filesIn(output)).find((each) => new RegExp(`^${part}\\.stp$`).test(each));
      const { solids, volume } = await measure(join(output, file));
      expect(solids).toBe(1);
      total += count * volume;
    }
    expect(total / (await measure(packaged(name))).volume).toBeCloseTo(1, 5);
  },
);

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
