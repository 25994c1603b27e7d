import { expect, test } from 'vitest';
import { edited, machine, stepExport } from '../support/designs.ts';
import { model } from '../support/folder.ts';
import { hostedModel } from '../support/hosted-models.ts';
import { PUBLIC } from '../support/hosting.ts';
import { push, remote, request } from '../support/programs.ts';
import {
  button,
  drawn,
  expectAccessible,
  field,
  follow,
  panel,
  pixels,
  shows,
  site,
} from '../support/site.ts';

const server = await site({ demo: false });
const { visit, repository, url, ann, bob } = server;
const LIGHT_BLUE = [180, 205];

test('a new version updates its split folder, which is then moved, removed and restored', async () => {
  const user = (folder) => model({ references: `#1=<${folder}#arm>;`, data: '#2=USES(#1);' });
  const work = await hostedModel(server, stepExport(machine()));
  await server.commit(ann, work.name, { 'user.stp': user('m') });
  const longer = stepExport(edited(machine, ({ parts }) => Object.assign(parts.arm, { size: [90, 10, 10] })));
  const page = await visit(`/${work.name}/at/main/m/ISO-10303.p21`, ann);
  await button(page, 'More').click();
  await follow(page, 'Upload a new revision');
  await field(page, 'Choose files').setInputFiles({
    name: 'm_v2.stp',
    mimeType: 'model/step',
    buffer: Buffer.from(longer),
  });
  await shows(page, 'this is a new version of an earlier upload');
  await expectAccessible(page);
  await button(page, 'Commit to main').click();
  await shows(page, /^Committed/);
  await work.expectModel(longer);
  await follow(page, 'See what changed');
  await shows(page, '90 × 10 × 10 mm');

  await follow(page, 'Files');
  await button(page, 'Remove m').click();
  await shows(page.getByRole('dialog'), 'This would break 1 file');
  await button(page, 'Cancel').click();
  await button(page, 'Move m').click();
  await field(page, 'New path').fill('cad/');
  await shows(page.getByRole('dialog'), 'The links in 1 file will be updated');
  await expectAccessible(page);
  await button(page, 'Commit to main').click();
  await page.getByRole('link', { name: 'cad/', exact: true }).waitFor();
  const read = async () => (await request(url, ann, `/${work.name}/at/main/user.stp`)).body;
  expect(await read()).toBe(user('cad/m'));

  await button(page, 'Remove user.stp').click();
  await shows(page, 'No link will break');
  await button(page, 'Commit to main').click();
  await page.getByRole('link', { name: 'user.stp' }).waitFor({ state: 'detached' });
  await page.goto(`${url}/${work.name}/-/history?path=user.stp`);
  await button(page, 'Restore the version of Move m to cad/m').click();
  await button(page, 'Commit to main').click();
  await page.getByRole('heading', { name: /^Restore user.stp from/ }).waitFor();
  expect(await read()).toBe(user('cad/m'));
}, 240_000);

test('a reviewer sees an old place and an overlap, and pins comments that follow their parts', async () => {
  const work = await repository('ann/review', { 'm.stp': stepExport(machine()) }, ...PUBLIC);
  const propose = async (...changes) => {
    work.write({ 'm.stp': stepExport(edited(machine, ...changes)) });
    await push(work.path, remote(url, bob, 'ann/review/proposals'));
  };
  const sinkBolt = ({ uses }) => Object.assign(uses[2], { at: [25, 5, 3] });
  await propose(sinkBolt);
  const page = await visit('/ann/review/-/proposals/1', ann);
  await drawn(page, 8);
  expect((await pixels(page, LIGHT_BLUE)).count).toBeGreaterThan(500);
  await shows(panel(page, 'New overlaps'), '32 mm³');
  await button(page, 'bolt and frame').click();
  const selection = page.getByRole('complementary', { name: 'Selected part' });
  await shows(selection, '2 parts are selected');
  await button(selection, 'bolt').click();
  expect(await selection.innerText()).toMatch(/position: \(5, 5, 5\) → \(25, 5, 3\)/);

  async function comment(title, text) {
    await field(page, `Comment on ${title}`).fill(text);
    await button(page, 'Pin the comment').click();
    await shows(panel(page, 'Comments'), text);
  }
  await comment('bolt', 'It is sunk.');
  await page.getByRole('treeitem', { name: 'arm' }).click();
  await button(page, 'Section').click();
  await comment('arm', 'It is too <b>thin</b>.');
  await expectAccessible(page);

  await propose(({ uses, parts }) => {
    uses.splice(2, 1);
    parts.arm.title = 'lever';
  });
  await page.reload();
  await shows(panel(page, 'Comments'), 'This part is gone');
  await shows(panel(page, 'Comments'), 'It was called arm.');
  await button(page, 'Comment 2 by ann: It is too <b>thin</b>.').click();
  await selection.getByRole('heading', { name: 'lever renamed' }).waitFor();
  expect(await button(page, 'Section').getAttribute('aria-pressed')).toBe('true');
  await shows(panel(page, 'New overlaps'), /^None$/);
}, 240_000);
