/** Successive exports of real models. What truly changed in them is model-labelled. */
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { diff, expose, inspect, split } from '../../../model/index.ts';
import { CASES, REVISIONS } from '../../support/corpus.ts';
import { flattened, resolver } from '../../support/exports.ts';
import { folderWith } from '../../support/folder.ts';
import { measure } from '../../support/opencascade.ts';
import { near, splitOf } from '../../support/splitting.ts';

const pair = (name, ending = 'stp') =>
  ['before', 'after'].map((side) => `${REVISIONS}${name}/${side}.${ending}`);
const branch = (name) => [`${REVISIONS}branches/base.ifc`, `${REVISIONS}branches/${name}.ifc`];
const cases = (...names) => names.map((name) => `${CASES}revisions/${name}`);

async function resplit([before, after]) {
  const folder = await splitOf(before);
  const earlier = join(folder.path, 'earlier');
  cpSync(folder.output, earlier, { recursive: true });
  const { written, removed } = await split(resolver(), after, { output: folder.output });
  const names = (paths) => paths.map((path) => basename(path));
  return { ...folder, earlier, written: names(written), removed: names(removed) };
}

function countsIn({ products }) {
  return Object.fromEntries(
    Object.entries(products).flatMap(([how, { length }]) => (length > 0 ? [[how, length]] : [])),
  );
}

/** The lines that git shows as added or removed. */
function linesBetween(before, after) {
  const command = ['-c', 'git diff --no-index --numstat "$0" "$1" || true', before, after];
  const counts = String(execFileSync('sh', command)).match(/^\d+\t\d+/gm) ?? [];
  return counts.flatMap((each) => each.split('\t')).reduce((sum, count) => sum + Number(count), 0);
}

test.each([
  ['fusion-arm', { renamed: 1, moved: 2, changed: 5 }, 6],
  ['fusion-probe', { renamed: 1, changed: 1 }, 2],
  ['kicad-added', { added: 2, changed: 1 }, 4],
  ['kicad-removed', { removed: 1, changed: 1 }, 2],
  ['onshape-recoloured', { changed: 5 }, 5],
  ['freecad-renamed', { renamed: 3 }, 4],
])('%s: the diff, the files rewritten, the anchors and the geometry', async (name, counts, rewritten) => {
  const [before, after] = pair(name);
  const difference = await diff(resolver(), before, after);
  expect(countsIn(difference)).toEqual(counts);
  const { written, removed, root, earlier, output, write, path } = await resplit([before, after]);
  expect([written.length, removed]).toEqual([
    rewritten,
    difference.products.removed.map((each) => `${each.name}.stp`),
  ]);
  expect((await diff(resolver(), earlier, root)).anchors.retargeted).toEqual([]);
  expect(await diff(resolver(), root, after)).toMatchObject({ same: true });
  expect((await split(resolver(), after, { output })).written).toEqual([]);

  write({ 'flat.stp': await flattened(root) });
  const [flat, { volume, centroid, ...rest }] = await Promise.all([
    measure(join(path, 'flat.stp')),
    measure(after),
  ]);
  expect(flat).toMatchObject({ ...rest, centroid: near(centroid, 4) });
  expect(flat.volume / volume).toBeCloseTo(1, 6);
});

test('the two moves in the arm are of 1.15 mm', async () => {
  const { products } = await diff(resolver(), ...pair('fusion-arm'));
  expect(products.moved.map(({ distance }) => distance)).toEqual(near([1.15, 1.15], 6));
});

test.each([
  ['bonsai-property', pair('bonsai-property', 'ifc'), { changed: 1 }],
  ['revit-family', pair('revit-family', 'ifc'), { changed: 4 }],
  ['wall', branch('wall'), { moved: 2, changed: 3 }],
  ['window', branch('window'), { added: 2, changed: 1 }],
  ['table', branch('table'), { renamed: 1, changed: 2 }],
  ['extension', branch('extension'), { added: 3 }],
])("%s changes at most three times the export's own lines, plus 20", async (_, files, counts) => {
  expect(countsIn(await diff(resolver(), ...files))).toEqual(counts);
  const { earlier, output } = await resplit(files);
  expect(linesBetween(earlier, output)).toBeLessThanOrEqual(3 * linesBetween(...files) + 20);
  expect(await diff(resolver(), output, files[1])).toMatchObject({ same: true });
});

test.each([
  ['base/m.stp', 'jitter/m.stp'],
  ['base/m.stp', 'exporter-patch/m.stp'],
  ['namesakes-1/m.stp', 'counter/m.stp'],
  ['base/m.ifc', 'rel-guids/m.ifc'],
  ...['later', 'set-order', 'rel-guids'].map((name) => [
    'reexport-noise/a.ifc',
    `reexport-noise/${name}.ifc`,
  ]),
  ['reexport-noise/a.stp', 'reexport-noise/counter.stp'],
])('%s and %s differ only by noise', async (...names) => {
  expect(await diff(resolver(), ...cases(...names))).toMatchObject({ same: true });
  expect((await resplit(cases(...names))).written).toEqual([]);
});

test.each(['fusion-arm', 'fusion-probe', 'kicad-added', 'onshape-recoloured', 'freecad-renamed'])(
  'an interface file keeps every anchor of %s',
  async (name) => {
    const { write, uri } = folderWith();
    const names = [];
    for (const file of pair(name)) {
      write({ 'export.stp': readFileSync(file) });
      const { text, lost } = await expose(resolver(), uri('export.stp'), { output: uri('face.stp') });
      write({ 'face.stp': text });
      expect(lost).toEqual([]);
      names.push((await inspect(resolver(), uri('face.stp'))).anchors.map((anchor) => anchor.name));
    }
    expect(names[1]).toEqual(expect.arrayContaining(names[0]));
  },
);
