import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { split } from '../../model/index.ts';
import { CORPUS } from '../support/corpus.ts';
import { filesIn, resolver } from '../support/exports.ts';
import { folderWith } from '../support/folder.ts';
import { PUBLIC } from '../support/hosting.ts';
import { askDraw } from '../support/opencascade.ts';
import {
  button,
  cameraOn,
  clickAt,
  drawn,
  expectAccessible,
  fact,
  field,
  follow,
  HUES,
  panel,
  pixels,
  shows,
  site,
} from '../support/site.ts';

const { visit, repository } = await site();
const folder = folderWith();
await split(resolver(), pathToFileURL(`${CORPUS}ifc/AC20-FZK-Haus.ifc`).href, {
  output: join(folder.path, 'house'),
});

test('a split IFC house shows in its colours, by storey, and a GlobalId selects its object', async () => {
  const { at } = await repository('ann/house', filesIn(join(folder.path, 'house')), ...PUBLIC);
  const page = await visit(at(''));
  await follow(page, 'Open the model');
  await drawn(page, 83);
  const roof = () => pixels(page, [15, 30]).then(({ count }) => count);
  const before = await roof();
  expect([before > 10_000, (await pixels(page, HUES.green)).count > 10_000]).toEqual([true, true]);
  await page.getByRole('treeitem', { name: 'Dachgeschoss' }).click();
  await button(page, 'Hide').click();
  expect(await roof()).toBeLessThan(before / 10);
  const [, id, name] = /IFCDOOR\('(.{22})',#\d+,'([^']*)'/.exec(
    filesIn(join(folder.path, 'house'))['erdgeschoss.ifc'],
  );
  await page.goto(at(`erdgeschoss.ifc#${encodeURIComponent(id)}`));
  await shows(page, `Selected: ${name}`);
  expect(await fact(panel(page, 'Properties'), 'Storey')).toBe('Erdgeschoss');
  expect(await fact(panel(page, 'Properties'), 'Type')).toBe('IfcDoor');
  await button(page, 'Colour').click();
  await field(page, 'Property').selectOption('Storey');
  await page.getByRole('list', { name: 'Legend' }).getByText('Erdgeschoss').waitFor();
  await expectAccessible(page);
  await page.goto(at('ISO-10303.p21#0Lt8gR_E9ESeGH5uY_g9e9'));
  await shows(page, 'Selected: 5');
  expect(await fact(panel(page, 'Properties'), 'Type')).toBe('IfcSpace');
});

test('on a phone, no rafter shows through a roof that is seen at a flat angle', async () => {
  const { at } = await repository(
    'ann/roof',
    { 'house.ifc': readFileSync(`${CORPUS}ifc/AC20-FZK-Haus.ifc`) },
    ...PUBLIC,
  );
  const camera = cameraOn([6000, 7500, 4870], [0.2, -1, 0.8], 36_000);
  const page = await visit(at(`house.ifc?${camera}`), undefined, { viewport: { width: 390, height: 844 } });
  await drawn(page, 83);
  await pixels(page);
  const { x, y, width, height } = await page.locator('canvas').boundingBox();
  const middle = [x + width / 2, y + height / 2].map(Math.round);
  const strip = (left) =>
    page.screenshot({ clip: { x: middle[0] + left, y: middle[1] - 2, width: 20, height: 4 } });
  // Two strips of one plain colour are the same picture.
  expect((await strip(-20)).equals(await strip(-3))).toBe(true);
});

test('what is measured between faces and edges of AS1 is what OpenCASCADE measures', async () => {
  const path = `${CORPUS}step/as1/as1-oc-214.stp`;
  // The rod's side, the plate's top and a long edge of the plate.
  const [rod, top, edge] = [
    [90, 71.5, 63.57],
    [90, 30, 20],
    [90, 0, 0],
  ];
  const [gap, toEdge, length, area] = await askDraw(
    path,
    `set rod [nearest f {${rod.join(' ')}}]; set top [nearest f {${top.join(' ')}}]; set edge [nearest e {${edge.join(' ')}}]
    answer [gap $rod $top] [gap $top $edge] [mass lprops $edge] [mass sprops $top]`,
  );
  const { at } = await repository('ann/as1', { 'as1.stp': readFileSync(path) }, ...PUBLIC);
  const page = await visit(at(`as1.stp?${cameraOn([120, 75, 30], [0, -1, 1], 330)}`));
  await drawn(page, 18);
  await button(page, 'Measure').click();
  await shows(page, 'Click a corner');
  const card = page.getByRole('group', { name: 'Measure' });
  const value = async (term) => Number((await fact(card, term)).replace(/[^\d.]/g, ''));
  for (const point of [rod, top]) await clickAt(page, point);
  expect((await value('Centre distance')) - (await value('Diameter')) / 2).toBeCloseTo(gap, 2);
  expect(await value('Least distance')).toBeCloseTo(gap, 1);
  for (const point of [top, edge]) await clickAt(page, point);
  await shows(card, 'Straight edge');
  expect([await value('Distance'), await value('Length')]).toEqual(
    [toEdge, length].map((each) => expect.closeTo(each, 3)),
  );
  expect((await value('Area')) / area).toBeCloseTo(1, 2);
  await expectAccessible(page);
});

test("a NIST part's annotations are drawn from the start, and a tolerance lights its faces", async () => {
  const part = readFileSync(`${CORPUS}step/nist/nist_ctc_01_asme1_ap242-e1.stp`);
  const { at } = await repository('ann/nist', { 'part.stp': part }, ...PUBLIC);
  const page = await visit(at('part.stp'));
  await shows(page, '1 part drawn');
  expect(await field(page, 'Annotations').inputValue()).toBe('0');
  expect((await pixels(page, HUES.selected)).count).toBe(0);
  await page.getByRole('button', { name: /^flatness/ }).click();
  await expect
    .poll(async () => (await pixels(page, HUES.selected)).count, { timeout: 30_000 })
    .toBeGreaterThan(500);
  await field(page, 'Annotations').selectOption({ index: 2 });
  await button(page, 'Front').click();
  await page.waitForURL(/camera=[^&]*_0_-1_0_0_0_1_/);
  await expectAccessible(page);
});
