import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { collect } from '../../model/content/content.ts';
import { ExpansionBudget } from '../../model/content/expansion.ts';
import { fileContent } from '../../model/content/file.ts';
import { openZip } from '../../model/content/zip.ts';
import { defaultLimits, split } from '../../model/index.ts';
import { AS1, filesIn, resolver } from '../support/exports.ts';
import { folderWith } from '../support/folder.ts';
import { ALLOW_BROKEN, PUBLIC } from '../support/hosting.ts';
import { anchorage } from '../support/programs.ts';
import { shapes } from '../support/shapes.ts';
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

const { visit, api, repository, ann, bob } = await site();
const MASTER = '/admin/demo/at/main/assembly/ISO-10303.p21';

const folder = folderWith({ 'as1.stp': AS1 });
await split(resolver(), folder.uri('as1.stp'), { output: join(folder.path, 'as1') });
const selected = (page) => page.getByRole('treeitem', { selected: true }).allInnerTexts();
const unzipped = async (path) =>
  openZip(await fileContent(path), new ExpansionBudget(1e7, defaultLimits), defaultLimits);

/** OpenCASCADE's own placing of the untouched export: per solid and axis, the least and the most. */
async function solidsOfAs1() {
  const occt = await createRequire(import.meta.url)('occt-import-js')();
  return occt
    .ReadStepFile(Buffer.from(AS1, 'latin1'), null)
    .meshes.map(({ attributes: { position } }) =>
      [0, 1, 2]
        .map((axis) => position.array.filter((_, at) => at % 3 === axis))
        .map((values) => [Math.min(...values), Math.max(...values)]),
    );
}

test('each of the 18 solids of AS1 is drawn within a millimetre of where OpenCASCADE puts it', async () => {
  const page = await visit(MASTER);
  await drawn(page, 18);
  const solids = await solidsOfAs1();
  const whole = [0, 1, 2].map((axis) => [
    Math.min(...solids.map((box) => box[axis][0])),
    Math.max(...solids.map((box) => box[axis][1])),
  ]);
  const leaves = await page.locator('[role=treeitem]:not([aria-expanded])').all();
  const seen = leaves.map(() => []);
  for (const [view, upward] of [
    ['Top', 1],
    ['Front', 2],
  ]) {
    await button(page, view).click();
    const all = await pixels(page);
    const scale = (whole[0][1] - whole[0][0]) / (all.right - all.left);
    for (const [at, leaf] of leaves.entries()) {
      await leaf.click();
      await button(page, 'Isolate').click();
      const { left, right, top, bottom } = await pixels(page, HUES.selected);
      seen[at][0] = [left, right].map((x) => whole[0][0] + (x - all.left) * scale);
      seen[at][upward] = [bottom, top].map((y) => whole[upward][0] + (all.bottom - y) * scale);
    }
    await button(page, 'Show all').click();
  }
  const matches = seen.map((box) =>
    solids.findIndex((solid) => solid.flat().every((value, at) => Math.abs(value - box.flat()[at]) < 1)),
  );
  expect(matches.sort((a, b) => a - b)).toEqual([...Array(18).keys()]);
}, 300_000);

test('selection goes both ways, by address, pointer, keyboard and parts list', async () => {
  const page = await visit('/admin/demo/at/main/assembly#bolt');
  await drawn(page, 18);
  await expect.poll(() => selected(page)).toEqual(Array(6).fill('bolt'));
  expect((await pixels(page, HUES.blue)).count).toBe(0);
  await expectAccessible(page);
  await button(page, 'Top').click();
  await page.locator('canvas').click();
  await shows(page, 'Selected: rod');
  await expect.poll(() => selected(page)).toEqual(['rod']);
  await page.getByRole('tree').press('ArrowLeft');
  await expect.poll(() => selected(page)).toEqual(['rod-assembly']);
  await page.getByRole('tree').press('ArrowLeft');
  await page.getByRole('tree').press('ArrowUp');
  await expect.poll(() => selected(page)).toEqual(['plate']);
  await field(page, 'Filter the list').fill('ROD');
  await expect.poll(() => page.getByRole('treeitem').allInnerTexts()).toEqual(['as1', 'rod-assembly', 'rod']);
  await field(page, 'Filter the list').fill('');
  await button(page, 'Parts').click();
  expect(await panel(page, '3D view').getByRole('row').allInnerTexts()).toEqual([
    'Part\tCount',
    'bolt\t6',
    'l-bracket\t2',
    'nut\t8',
    'plate\t1',
    'rod\t1',
  ]);
  await button(page, 'nut').click();
  await shows(page, 'Selected: nut × 8');
});

test('hide, section and fit change the picture', async () => {
  const page = await visit(`${MASTER}#l-bracket`);
  await drawn(page, 18);
  await button(page, 'Top').click();
  const before = await pixels(page);
  await button(page, 'Hide').click();
  // Where a blue bolt meets a red nut, a pixel may have the hue of the selection.
  expect((await pixels(page, HUES.selected)).count).toBeLessThan(10);
  expect((await pixels(page, HUES.green)).count).toBe(0);
  await button(page, 'Section').click();
  await button(page, 'Cut along X').click();
  await shows(page, 'At X = 90 mm');
  const [card, picture] = [
    await page.getByRole('group', { name: 'Section' }).boundingBox(),
    await page.locator('canvas').boundingBox(),
  ];
  expect(card.x + card.width).toBeLessThanOrEqual(picture.x);
  const cut = await pixels(page);
  expect(cut.left).toBe(before.left);
  expect(Math.abs(cut.right - (before.left + before.right) / 2)).toBeLessThan(3);
  await button(page, 'Flip').click();
  expect((await pixels(page)).right).toBe(before.right);
  await button(page, 'Close Section').click();
  await page.getByRole('treeitem', { name: 'bolt', exact: true }).first().click();
  const small = await pixels(page, HUES.selected);
  await button(page, 'Fit').click();
  expect((await pixels(page, HUES.selected)).count).toBeGreaterThan(50 * small.count);
});

test('a click on a part tells what it is, and leads to its page, its list and its colour', async () => {
  const files = filesIn(join(folder.path, 'as1'));
  const { at, change } = await repository('ann/as1', files, ...PUBLIC);
  await change({ 'notes.txt': 'This is no change to the plate.' });
  const page = await visit(at(`ISO-10303.p21?${cameraOn([90, 75, 40], [0, 0, 1], 260, [0, 1, 0])}`), ann);
  await drawn(page, 18);
  expect([await page.title(), await page.locator('.crumbs strong').innerText()]).toEqual([
    'as1 · ann/as1 · Anchorage',
    'as1',
  ]);
  await clickAt(page, [90, 20, 20]);
  const properties = panel(page, 'Properties');
  await properties.getByRole('heading', { name: 'plate' }).waitFor();
  expect(await Promise.all(['Number', 'Size', 'Count', 'In'].map((term) => fact(properties, term)))).toEqual([
    'plate',
    '180 × 150 × 20 mm',
    '1 in the whole model',
    'as1',
  ]);
  await expectAccessible(page);
  expect(await properties.getByRole('listitem').count()).toBe(1);

  await button(page, 'Colour').click();
  await field(page, 'Property').selectOption('Number');
  await page.waitForURL(/colour=Identity%2FNumber/);
  await page.reload();
  await drawn(page, 18);
  await page.getByRole('checkbox', { name: 'plate' }).uncheck();
  expect(await page.getByRole('list', { name: 'Legend' }).innerText()).toMatch(
    /^bolt\s6\sl-bracket\s2\snut\s8\splate\s1\srod\s1$/,
  );
  await clickAt(page, [90, 20, 20]);
  await properties.getByRole('heading', { name: 'as1' }).waitFor();

  const saved = async (name) => {
    const [download] = await Promise.all([page.waitForEvent('download'), button(page, name).click()]);
    return readFileSync(await download.path(), 'utf8');
  };
  const flat = await saved('Download');
  expect([flat.match(/=PRODUCT\(/g).length, /^(ANCHOR|REFERENCE);/m.test(flat)]).toEqual([9, false]);
  await follow(page, 'Parts list');
  expect(await saved('Download CSV')).toContain('"nut","nut",8,');
  await follow(page, 'nut');
  await shows(page, 'Selected: nut × 8');
  const treeWidth = async () => (await page.getByRole('tree').boundingBox()).width;
  const [narrow, edge] = [await treeWidth(), page.getByRole('separator', { name: 'Width of the tree' })];
  await edge.hover();
  await page.mouse.down();
  await page.mouse.move((await edge.boundingBox()).x + 100, 500);
  await page.mouse.up();
  await edge.press('ArrowRight');
  await expect.poll(async () => (await treeWidth()) - narrow).toBeCloseTo(130, -1);
  await button(properties, 'Release').click();
  await button(page, 'Commit to main').click();
  await properties.getByRole('link', { name: 'Released', exact: true }).waitFor();
  await shows(page, 'Selected: nut × 8');
  await follow(properties, 'Open');
  await shows(page, '1 part drawn');
  expect(page.url()).toBe(at('nut.stp'));
});

test('a phone shows mostly the model, and a view with a capped section comes back from its address', async () => {
  const viewport = { width: 390, height: 844 };
  const page = await visit(`${MASTER}?${cameraOn([90, 75, 10], [0, -1, 0], 400)}&section=-y0.1`, undefined, {
    viewport,
  });
  await drawn(page, 18);
  const height = async () => (await page.locator('canvas').boundingBox()).height;
  expect(await height()).toBeGreaterThan(0.65 * viewport.height);
  await button(page, 'Flip').waitFor();
  await clickAt(page, [170, 15, 10]);
  await panel(page, 'Properties').getByRole('heading', { name: 'plate' }).waitFor();
  await expectAccessible(page);
  await button(page, 'Properties').click();
  await button(page, 'Explode').click();
  await button(page, 'Side').click();
  await page.waitForURL(/camera=[^&]*_1_0_0_0_0_1_/);
  const before = await pixels(page, HUES.selected);
  await page.reload();
  await drawn(page, 18);
  await button(page, 'Flip').waitFor();
  expect(await pixels(page, HUES.selected)).toEqual(before);
  await button(page, 'Full screen').click();
  expect([
    (await height()) > 0.9 * viewport.height,
    await page.evaluate(() => document.documentElement.scrollWidth),
  ]).toEqual([true, 390]);
});

test('the view fills in as meshes arrive, and the 3D code loads only where it is used', async () => {
  const page = await visit('/admin/demo/at/main/machining/machine.stp');
  await panel(page, 'References').waitFor();
  await expectAccessible(page);
  expect(
    await page.evaluate(() =>
      performance.getEntriesByType('resource').some(({ name }) => name.includes('server-view')),
    ),
  ).toBe(false);
  const [gates, asked] = [[Promise.withResolvers(), Promise.withResolvers()], []];
  await page.route('**/meshes', async (route) => {
    const { ids } = route.request().postDataJSON();
    const turn = asked.push(ids.length);
    await gates[Math.min(turn, 2) - 1].promise;
    await route.continue({ postData: { ids: turn === 1 ? ids.slice(0, 1) : ids } });
  });
  await page.goto(new URL(MASTER, page.url()).href);
  await shows(page, '0 parts drawn, 5 to come');
  const boxes = await pixels(page);
  gates[0].resolve();
  // The plate is the largest of the five shapes that serve all 18 parts.
  await shows(page, '1 part drawn, 4 to come');
  expect((await pixels(page)).count).toBeGreaterThan(3 * boxes.count);
  gates[1].resolve();
  await drawn(page, 18);
  expect([asked.slice(0, 2), boxes.count > 1000]).toEqual([[5, 4], true]);
});

test("the model's tab is there while its scene is still to come", async () => {
  const page = await visit('/-/api');
  await page.route('**/api/v1/scene?*', () => {});
  await page.goto(new URL(`${MASTER}?tab=users`, page.url()).href);
  await follow(page, 'Model');
  await page.waitForURL(/tab=model/);
});

test('meshes that do not fit into the memory budget stay boxes', async () => {
  const page = await visit(`${MASTER}?memory=0.001`);
  await shows(page, '1 part drawn, 17 shown as boxes to save memory');
});

test('an assembly of many fragments comes in pieces, with its curves and points', async () => {
  const text = shapes((file) => {
    const top = file.product('rack');
    for (let row = 0; row < 12; row++) {
      const shelf = file.product(`shelf${row}`);
      file.use(top, shelf, file.to([0, 0, 10 * row]));
      for (let x = 0; x < 12; x++) {
        const wire = file.add(`POLYLINE('',(${file.point([0, 0, 0])},${file.point([5, 5, 5])}))`);
        file.use(
          shelf,
          file.product(`wire${row}x${x}`, [wire, file.point([5, 0, 0])]),
          file.to([10 * x, 0, 0]),
        );
      }
    }
  });
  folder.write({ 'rack.stp': text });
  await split(resolver(), folder.uri('rack.stp'), { output: join(folder.path, 'rack') });
  const { at } = await repository('ann/rack', filesIn(join(folder.path, 'rack')), ...PUBLIC);
  const page = await visit(at('ISO-10303.p21#wire11x11'));
  await drawn(page, 144);
  await expect.poll(() => selected(page)).toEqual(['wire11x11']);
  await button(page, 'Front').click();
  const [all, last] = [await pixels(page), await pixels(page, HUES.selected)];
  expect([all.right - last.right, last.top - all.top].map((gap) => gap < 4)).toEqual([true, true]);
});

test('a missing fragment is listed, with the way to its line, while the rest shows', async () => {
  const { 'bolt.stp': _, ...rest } = filesIn(join(folder.path, 'as1'));
  const { at } = await repository('ann/gap', rest, ...PUBLIC, ...ALLOW_BROKEN);
  const page = await visit(at('ISO-10303.p21?tab=population'));
  await panel(page, 'Population').getByText('Incomplete').waitFor();
  await button(page, 'nut-bolt-assembly.stp').click();
  expect(await panel(page, 'Population').getByRole('table').last().getByRole('row').allInnerTexts()).toEqual([
    expect.any(String),
    expect.stringMatching(/nut-bolt-assembly.*Broken/s),
  ]);
  await follow(page, 'Model');
  await drawn(page, 12);
  await panel(page, 'Missing or damaged').getByText('places in 2 files').click();
  await panel(page, 'Missing or damaged').getByRole('link', { name: 'nut-bolt-assembly' }).first().click();
  expect(await page.locator('.source [aria-current]').innerText()).toContain('<bolt.stp#');
  await expectAccessible(page);
});

test('a tolerance is put on a picked face of one occurrence, where it shows and lights that face', async () => {
  await api(bob, 'repos', { name: 'pmi', public: true });
  const page = await visit(`${MASTER}?${cameraOn([47.5, 62, 33], [0, 0, 1], 24, [0, 1, 0])}`, bob);
  await drawn(page, 18);
  await page.getByText('Add a tolerance').click();
  await clickAt(page, [50, 62, 33]);
  await shows(page, 'the marked face of this one bolt');
  const face = await pixels(page, HUES.selected);
  await field(page, 'Flatness in mm').fill('0.05');
  await expectAccessible(page);
  await button(page, 'Add the tolerance').click();
  await page.waitForURL(/orphans=1/);
  const [{ occurrence, faces }, ...others] = (await api(bob, `tolerances?uri=${MASTER}&orphans=1`)).body
    .tolerances;
  expect([['as1', ...occurrence].join('/'), faces.length, others]).toEqual([
    new URL(page.url()).searchParams.get('select'),
    1,
    [],
  ]);
  const flag = page.locator('.flag', { hasText: 'flatness 0.05 mm' });
  await flag.waitFor();
  await button(panel(page, 'Properties'), 'flatness 0.05 mm').click();
  const { left, right, top } = await pixels(page, HUES.selected);
  expect([left, right, top]).toEqual([face.left, face.right, face.top]);
  const foot = (await flag.boundingBox()).x - (await page.locator('canvas').boundingBox()).x;
  expect(Math.abs(foot - (left + right) / 2)).toBeLessThan(3);
  expect(
    await page.getByRole('treeitem').evaluateAll((rows) =>
      rows
        .filter((row) => row.textContent.startsWith('bolt'))
        .map((row) => row.textContent)
        .sort(),
    ),
  ).toEqual([...Array(5).fill('bolt'), 'bolttolerance']);
}, 240_000);

test('a face is marked as a datum, and a position on another part refers to it', async () => {
  const { at } = await repository('ann/datums', filesIn(join(folder.path, 'as1')));
  const page = await visit(at(`ISO-10303.p21?${cameraOn([90, 75, 40], [0, -1, 1], 200)}`), ann);
  await drawn(page, 18);
  await page.getByText('Add a tolerance').click();
  await clickAt(page, [90, 20, 20]);
  await field(page, 'Kind').selectOption('Parallelism');
  await shows(page, 'Parallelism needs a datum');
  await field(page, 'Kind').selectOption('Mark it as a datum');
  await button(page, 'Add the datum').click();
  await shows(page, 'It is added');
  await drawn(page, 18);
  await clickAt(page, [90, 71.5, 63.5]);
  await shows(page, 'the marked face of this one rod');
  await field(page, 'Kind').selectOption('Position');
  await field(page, 'Position in mm').fill('0.2');
  await page.getByLabel('The zone is a diameter').check();
  await field(page, 'Material requirement').selectOption('Maximum (MMC)');
  await field(page, 'Primary datum').selectOption('A, on plate');
  await expectAccessible(page);
  await button(page, 'Add the tolerance').click();
  await button(panel(page, 'Properties'), 'position ⌀0.2 mm at MMC to A').waitFor();
}, 240_000);

test("a tolerance on a part's own file stays beside it, and shows there", async () => {
  const { at } = await repository('ann/own', filesIn(join(folder.path, 'as1')));
  const page = await visit(at(`plate.stp?${cameraOn([90, 75, 20], [0, 0, 1], 200, [0, 1, 0])}`), ann);
  await shows(page, '1 part drawn');
  await fact(panel(page, 'Properties'), 'Number');
  await page.getByText('Add a tolerance').click();
  await clickAt(page, [90, 20, 20]);
  await field(page, 'Flatness in mm').fill('0.1');
  await button(page, 'Add the tolerance').click();
  await page.locator('.flag', { hasText: 'flatness 0.1 mm' }).waitFor();
});

test('a plain export leads from the form for a tolerance to the file that makes one possible', async () => {
  const { at } = await repository('ann/plain', { 'as1.stp': AS1 });
  const page = await visit(at('as1.stp'), ann);
  await page.getByText('Add a tolerance').click();
  await button(page, 'Commit to main').click();
  await page.waitForURL('**/as1.interface.p21');
  await page.goto(at('as1.stp'));
  await page.getByText('Add a tolerance').click();
  await follow(page, 'Open the model through that file.');
  await page.waitForURL('**/as1.interface.p21');
});

test('an archive shows its model and interface from a folder, with no server', async () => {
  expect((await anchorage(folder.path, ['pack', 'as1', '--viewer', '-o', 'as1.zip'])).code).toBe(0);
  folder.write({
    'unpacked/index.html': await collect(
      (await (await unzipped(join(folder.path, 'as1.zip'))).members.get('index.html')()).chunks(),
    ),
  });
  const page = await visit(folder.uri('unpacked/index.html'));
  await drawn(page, 18);
  expect((await pixels(page, HUES.blue)).count).toBeGreaterThan(500);
  await follow(panel(page, 'Anchors'), 'bolt');
  await shows(page, 'Selected: bolt × 6');
  await expectAccessible(page);
});
