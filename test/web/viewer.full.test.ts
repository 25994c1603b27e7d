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
  drawn,
  expectAccessible,
  field,
  follow,
  HUES,
  panel,
  pixels,
  shows,
  site,
} from '../support/site.ts';

const { visit, api, repository, bob } = await site();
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
  expect([await selected(page), (await pixels(page, HUES.blue)).count]).toEqual([Array(6).fill('bolt'), 0]);
  await expectAccessible(page);
  await button(page, 'Top').click();
  await page.locator('canvas').click();
  expect(await selected(page)).toEqual(['rod']);
  await page.getByRole('tree').press('ArrowLeft');
  expect(await selected(page)).toEqual(['rod-assembly']);
  await page.getByRole('tree').press('ArrowLeft');
  await page.getByRole('tree').press('ArrowDown');
  expect(await selected(page)).toEqual(['l-bracket-assembly']);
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
  expect([(await pixels(page, HUES.selected)).count, (await pixels(page, HUES.green)).count]).toEqual([0, 0]);
  await field(page, 'Section').selectOption('Cut along X');
  const cut = await pixels(page);
  expect(cut.left).toBe(before.left);
  expect(Math.abs(cut.right - (before.left + before.right) / 2)).toBeLessThan(3);
  await field(page, 'Section').selectOption('No section');
  await page.getByRole('treeitem', { name: 'bolt', exact: true }).first().click();
  const small = await pixels(page, HUES.selected);
  await button(page, 'Fit').click();
  expect((await pixels(page, HUES.selected)).count).toBeGreaterThan(50 * small.count);
});

test('the view fills in as meshes arrive, and the 3D code loads only where it is used', async () => {
  const page = await visit('/admin/demo/at/main/machining/workplan.stp');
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
  expect(await selected(page)).toEqual(['wire11x11']);
  await button(page, 'Front').click();
  const [all, last] = [await pixels(page), await pixels(page, HUES.selected)];
  expect([all.right - last.right, last.top - all.top].map((gap) => gap < 4)).toEqual([true, true]);
});

test('a missing fragment is listed, with the way to its line, while the rest shows', async () => {
  const { 'bolt.stp': _, ...rest } = filesIn(join(folder.path, 'as1'));
  const { at } = await repository('ann/gap', rest, ...PUBLIC, ...ALLOW_BROKEN);
  const page = await visit(at('ISO-10303.p21?tab=population'));
  await drawn(page, 12);
  await panel(page, 'Population').getByText('Incomplete').waitFor();
  await button(page, 'nut-bolt-assembly.stp').click();
  expect(await panel(page, 'Population').getByRole('table').last().getByRole('row').allInnerTexts()).toEqual([
    expect.any(String),
    expect.stringMatching(/nut-bolt-assembly.*Broken/s),
  ]);
  await panel(page, 'Missing or damaged').getByRole('link', { name: 'nut-bolt-assembly' }).first().click();
  expect(await page.locator('.source [aria-current]').innerText()).toContain('<bolt.stp#');
  await expectAccessible(page);
});

test('a tolerance shows on its one occurrence', async () => {
  await api(bob, 'repos', { name: 'pmi', public: true });
  const occurrence = [
    'as1.l-bracket-assembly_2',
    'l-bracket-assembly.nut-bolt-assembly_3',
    'nut-bolt-assembly.bolt_1',
  ];
  await api(bob, 'links', {
    linker: 'tolerance',
    repo: 'bob/pmi',
    path: 'flat.stp',
    args: [{ model: MASTER }, { occurrence, face: 14, flatness: 0.05 }],
  });
  const page = await visit(MASTER);
  await page.getByLabel('Show what others have linked').click();
  const flag = page.getByText('flatness 0.05 mm', { exact: true });
  await flag.waitFor();
  await page.getByRole('treeitem', { name: 'bolt tolerance' }).click();
  await button(page, 'Top').click();
  const { left, right } = await pixels(page, HUES.selected);
  const foot = (await flag.boundingBox()).x - (await page.locator('canvas').boundingBox()).x;
  expect(Math.abs(foot - (left + right) / 2)).toBeLessThan(3);
  expect(
    await page
      .getByRole('treeitem')
      .evaluateAll((rows) =>
        rows.filter((row) => row.textContent.startsWith('bolt')).map((row) => row.textContent),
      ),
  ).toEqual([...Array(5).fill('bolt'), 'bolttolerance']);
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
