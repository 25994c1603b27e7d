import { expect, test } from 'vitest';
import { diff } from '../../model/index.ts';
import { buildScene } from '../../model/scene/scene.ts';
import { compareScenes, nearChanges } from '../../web/viewer/compare.ts';
import { edited, machine, stepExport } from '../support/designs.ts';
import { AS1, assemblyOf, resolver } from '../support/exports.ts';
import { folderWith } from '../support/folder.ts';
import { SOLID_BOLT, SOLID_NUT, splitFiles } from '../support/namesakes.ts';
import { fileWith } from '../support/p21-text.ts';

/** A model is an export's text, or the files of a split. */
async function compared(...models) {
  const [a, b] = models.map((each) =>
    typeof each === 'string' ? folderWith({ 'm.stp': each }).uri('m.stp') : folderWith(each).uri('as1'),
  );
  const sceneOf = (uri) => buildScene(resolver(), uri, async () => {});
  return compareScenes(await sceneOf(a), await sceneOf(b), await diff(resolver(), a, b));
}

/** How many drawn parts have each title and change. */
async function marks(...models) {
  const { nodes } = await compared(...models);
  const groups = Map.groupBy(
    nodes.filter(({ mesh, change }) => mesh && change),
    ({ title, change }) => `${title} ${change}`,
  );
  return Object.fromEntries([...groups].map(([key, { length }]) => [key, length]));
}

test.each([
  ['exports', async () => [SOLID_NUT, SOLID_BOLT]],
  [
    'a split over another',
    async () => [await splitFiles(SOLID_NUT), await splitFiles(SOLID_NUT, SOLID_BOLT)],
  ],
  ['two fresh splits', async () => [await splitFiles(SOLID_NUT), await splitFiles(SOLID_BOLT)]],
])('parts that pass a name on are only renamed, in %s', async (_, models) => {
  expect(await marks(...(await models()))).toEqual({ 'nut renamed': 8, 'SOLID renamed': 6 });
});

test('a moved assembly carries its parts, and other occurrences of them stay', async () => {
  const moved = (text) => text.replace('(-10.,75.,60.)', '(-10.,20.,60.)');
  expect(await marks(AS1, moved(AS1))).toEqual({ 'rod moved': 1, 'nut moved': 2 });
  expect(await marks(SOLID_NUT, moved(SOLID_BOLT))).toMatchObject({ 'nut moved': 2, 'nut renamed': 6 });
});

test('of several namesakes, only the one that came or went is marked', async () => {
  const solids = (...places) => assemblyOf(places.map((at) => ({ title: 'SOLID', size: at, at })));
  expect(await marks(solids(2, 3), solids(1, 2, 3))).toEqual({ 'SOLID added': 1 });
  expect(await marks(solids(1, 2, 3), solids(2, 3))).toEqual({ 'SOLID removed': 1 });
});

test('an IFC object that is placed in a moved one moves too', async () => {
  const element = (n, type, name, within, x) =>
    `#${n}0=${type}('${String(n).repeat(22)}',$,'${name}',$,$,#${n}1,#9,$,$);#${n}1=IFCLOCALPLACEMENT(${within},#${n}2);
#${n}2=IFCAXIS2PLACEMENT3D(#${n}3,$,$);#${n}3=IFCCARTESIANPOINT((${x}.,0.,0.));`;
  const house = (x) =>
    fileWith(
      `#7=IFCCARTESIANPOINT((0.,0.,0.));#8=IFCSHAPEREPRESENTATION($,'Body','Point',(#7));#9=IFCPRODUCTDEFINITIONSHAPE($,$,(#8));${element(1, 'IFCWALL', 'North', '$', x)}${element(2, 'IFCWINDOW', 'Window', '#11', 2)}${element(3, 'IFCWALL', 'South', '$', 7)}`,
    ).replace(/FILE_SCHEMA\(.*?;/, "FILE_SCHEMA(('IFC4'));");
  expect(await marks(house(0), house(4))).toEqual({ 'North moved': 1, 'Window moved': 1 });
});

test('a part that has moved, in its assembly or to another, is also shown at its old place', async () => {
  const oldPlaces = async (change) =>
    (await compared(stepExport(machine()), stepExport(edited(machine, change)))).nodes
      .filter(({ isOldPlace }) => isOldPlace)
      .map(({ title, matrix }) => [title, ...matrix.slice(12, 15)]);
  expect(await oldPlaces(({ uses }) => Object.assign(uses[1], { at: [0, 0, 50] }))).toEqual([
    ['arm (old place)', 10, 20, 5],
    ['bolt (old place)', 80, 23, 15],
  ]);
  expect(await oldPlaces(({ uses, joint }) => uses.push(joint.uses.shift()))).toEqual([
    ['arm (old place)', 10, 20, 5],
  ]);
});

test('a large model is cut down to its change and the parts nearest to that', async () => {
  const { bolt, arm } = machine().parts;
  const row = (length) =>
    stepExport({
      title: 'row',
      uses: Array.from({ length: 40 }, (_, at) => ({
        part: at === 20 ? { ...arm, size: [length, 4, 20] } : bolt,
        at: [0, at * 100, 0],
      })),
    });
  const whole = await compared(row(4), row(5));
  const parts = nearChanges(whole, 4).nodes.filter(({ parent }) => parent === 0);
  expect(parts.map(({ matrix }) => matrix[13]).sort()).toEqual([1800, 1900, 2000, 2100, 2200]);
  expect(nearChanges(whole, 40)).toBe(whole);
});
