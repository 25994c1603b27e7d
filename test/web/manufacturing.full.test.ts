import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  button,
  expectAccessible,
  field,
  follow,
  HUES,
  panel,
  pixels,
  shows,
  site,
} from '../support/site.ts';
import { readBack } from '../support/workplans.ts';

const { visit, repository, api, ann, expectAnswers } = await site();
await repository('ann/shop', { 'README.txt': 'Jobs' });
const demo = (path) => `/admin/demo/at/main/${path}`;

async function commitLink(page, path) {
  await field(page, 'Path').fill(path);
  await button(page, 'Check the link').click();
  await button(page, 'Commit the link').click();
  await page.getByRole('link', { name: new RegExp(path) }).click();
}

test('a linked workplan plays over its workpiece, with its scripts, and gives G-code', async () => {
  await api(ann, 'links', {
    workplan: demo('modules'),
    workpiece: demo('machining/workpiece.stp'),
    as: 'to-be',
    repo: 'ann/shop',
    path: 'job.stp',
  });
  const page = await visit('/ann/shop/at/main/job.stp', ann);
  await follow(page, 'Workplan');
  await shows(page, 'on the linked workpiece');
  await shows(panel(page, 'Steps'), ', pass 2');
  await expectAccessible(page);
  await shows(panel(page, 'The run'), 'X 12.899 Y -5.000 Z 20.000');
  const whole = (await pixels(page, HUES.green)).count;
  await field(page, 'Progress').fill('0');
  await shows(panel(page, 'The run'), 'X -5.000 Y 1.000 Z 20.500');
  expect((await pixels(page, HUES.green)).count).toBeLessThan(whole / 10);
  await button(page, 'Play').click();
  await shows(panel(page, 'The run'), 'Z 10.500');
  await button(page, 'Pause').click();
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'G-code').click()]);
  expect(
    readBack(readFileSync(await download.path(), 'utf8')).filter(({ motion }) => motion === 'G1'),
  ).toHaveLength(17);
});

test('a closed loop shows its correction, and a machine that is too slow says so', async () => {
  const page = await visit(`${demo('closed-loop/workplan.stp')}?tab=workplan`, ann);
  await shows(panel(page, 'Corrections'), '0.3000, 0.4000, 0.0000');
  await follow(page, 'Find a machine');
  await page.getByRole('button', { name: /machine\.stp/ }).click();
  await field(page, 'Path').fill('fit.stp');
  await button(page, 'Check the link').click();
  await shows(page, 'Spindle speed: it needs 9000 rev/min, and the machine has 8400 rev/min.');
  expectAnswers(422);
  await field(page, 'Workplan').fill(demo('machining/workplan.stp'));
  await commitLink(page, 'fit.stp');
  await follow(page, 'Workplan');
  await shows(panel(page, 'Steps'), 'rough the round');
});

test('inserts are mounted on a cutter, and drawn', async () => {
  const page = await visit('/-/link', ann);
  await button(page, 'Tool assembly').click();
  await field(page, 'Holder').fill(demo('tools/cutter.stp'));
  await field(page, 'Insert or tool').fill(demo('tools/insert.stp'));
  await commitLink(page, 'face-mill.stp');
  await shows(page, '5 parts drawn');
});
