import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { edited, machine, stepExport } from '../support/designs.ts';
import { hostedModel } from '../support/hosted-models.ts';
import { button, expectAccessible, field, shows, site } from '../support/site.ts';

const server = await site({ demo: false });
const { visit, api, upload, url, ann, bob, expectAnswers } = server;
const withArm = (length) =>
  edited(machine, ({ parts }) => Object.assign(parts.arm, { size: [length, 10, 10] }));
const ARM = '/ann/rig/at/main/m/ISO-10303.p21#arm';

async function checkIn(page, length, submit) {
  await button(page, 'Check in').click();
  const buffer = Buffer.from(stepExport(withArm(length).parts.arm));
  await field(page, 'The edited file').setInputFiles({ name: 'arm.stp', mimeType: 'model/step', buffer });
  await button(page, submit).click();
}

async function armLength() {
  const { body } = await api(ann, `checkout?uri=${encodeURIComponent(url + ARM)}`);
  return Math.max(...[...body.matchAll(/CARTESIAN_POINT\('',\(([\d.]+),/g)].map(([, x]) => Number(x)));
}

test('two people check a part out and in, and a side is picked in a conflict', async () => {
  await api(ann, 'repos', { name: 'rig', public: true });
  const files = [
    { path: 'm.stp', as: 'split', upload: (await upload(ann, 'm.stp', stepExport(machine()))).id },
  ];
  await api(ann, 'repos/ann/rig/commits', { message: 'Start', files });
  const [owner, reader] = [await visit(ARM, ann), await visit(ARM, bob)];
  for (const page of [owner, reader]) {
    const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Check out').click()]);
    expect(download.suggestedFilename()).toBe('arm.stp');
    expect(readFileSync(await download.path(), 'utf8').match(/=PRODUCT\('\w+'/g)).toEqual(["=PRODUCT('arm'"]);
  }
  await checkIn(owner, 90, 'Commit to main');
  await shows(owner, 'Checked in arm');

  // The second check-in is from the same checkout, so it conflicts with the first.
  await checkIn(owner, 92, 'Commit to main');
  await field(owner, 'Take: Your change').check();
  await button(owner, 'Commit to main').click();
  await shows(owner, 'Checked in arm');
  expect(await armLength()).toBe(92);
  expectAnswers(409);

  await checkIn(reader, 95, 'Propose');
  await reader.waitForURL('**/proposals/1');
}, 240_000);

test("a proposal's conflict shows both sides in 3D, and the owner picks one", async () => {
  const model = await hostedModel(server, stepExport(machine()));
  await model.propose(bob, stepExport(withArm(95)));
  await model.send(ann, stepExport(withArm(90)));
  const page = await visit(`/${model.name}/-/proposals/1`, ann);
  const conflict = page.getByRole('group', { name: /^arm / });
  await conflict.getByText('7 parts drawn').nth(1).waitFor();
  expect(await conflict.getByRole('row').nth(1).innerText()).toMatch(/^geometry/);
  await expectAccessible(page);
  await field(page, 'Take: The proposal').check();
  await button(page, 'Merge').click();
  await page.getByText('merged', { exact: true }).waitFor();
  await model.expectModel(stepExport(withArm(95)));
}, 240_000);
