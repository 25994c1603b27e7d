/** The pages around a model: the landing page, owners, folders, findings and the demo's tour. */
import { expect, test } from 'vitest';
import { prismFile } from '../../examples/prism.ts';
import { INSERT } from '../../examples/tools.ts';
import { model, PART, using } from '../support/folder.ts';
import { ALLOW_BROKEN, eventually, PUBLIC } from '../support/hosting.ts';
import { button, expectAccessible, field, follow, panel, pixels, shows, site } from '../support/site.ts';

const { visit, repository, api, upload, ann, bob, expectAnswers } = await site({
  limits: { scriptMs: 30_000, searchedParts: 1000 },
});

const entry = (page, name) =>
  page.getByRole('row').filter({ has: page.getByRole('link', { name, exact: true }) });
const causes = (page) => page.locator('.findings > li');
const audit = async (name) => (await api(ann, `POST repos/${name}/audits?wait=1`)).body;

/** The share of a thumbnail that the browser finds painted, once it has come. */
const painted = (scope) =>
  scope.locator('.thumbnail img').evaluate((image) => {
    const context = new OffscreenCanvas(32, 24).getContext('2d');
    context.drawImage(image, 0, 0, 32, 24);
    return (
      context.getImageData(0, 0, 32, 24).data.filter((value, at) => at % 4 === 3 && value > 200).length / 768
    );
  });

test('a newcomer reads what this is for, sees a model, signs up and arrives at the upload', async () => {
  const page = await visit('/');
  await shows(page, 'keeps your STEP and IFC files part by part');
  expect(await painted(page.getByRole('listitem').filter({ hasText: 'admin/demo' }))).toBeGreaterThan(0.25);
  await expect.poll(async () => (await pixels(page)).count, { timeout: 45_000 }).toBeGreaterThan(5000);
  await expectAccessible(page);
  await follow(page, 'Upload a model');
  await field(page, 'Name').fill('cat');
  await field(page, 'Password').fill('correct horse battery');
  await button(page, 'Sign up').click();
  await button(page, 'Continue').waitFor();
  await field(page, 'Name').fill('first');
  await button(page, 'Continue').click();
  await panel(page, 'Drop zone').waitFor();
  await follow(page, 'Yours');
  await shows(page, 'cat/first');
  expect(await page.locator('.cards > li').count()).toBe(1);
  await expectAccessible(page);
  await shows(await visit('/cat', bob), 'Nobody of this name has a repository that you may see');
});

test('a folder asks only for the pictures that are in sight, and keeps a symbol where there is none', async () => {
  const notes = Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`note-${at}.txt`, 'n']));
  const insert = prismFile(INSERT);
  await repository('ann/long', { 'a.stp': insert, 'b.stp': PART, ...notes, 'z.stp': insert }, ...PUBLIC);
  const page = await visit('/ann');
  const asked = [];
  page.on('response', (answer) => asked.push(...(answer.url().match(/(?<=thumbnail.*)\w\.stp/) ?? [])));
  await follow(page, 'ann/long');
  expect(await painted(entry(page, 'a.stp'))).toBeGreaterThan(0.25);
  await expect.poll(() => asked.toSorted(), { timeout: 45_000 }).toEqual(['a.stp', 'b.stp']);
  await entry(page, 'z.stp').scrollIntoViewIfNeeded();
  expect(await painted(entry(page, 'z.stp'))).toBeGreaterThan(0.25);
  expect(await entry(page, 'b.stp').locator('img').count()).toBe(0);
  expect(await entry(page, 'b.stp').locator('.thumbnail svg').isVisible()).toBe(true);
});

test('a search shows each part that it finds', async () => {
  await repository(
    'ann/found',
    {
      'tip.stp': prismFile({ ...INSERT, name: 'carbide' }),
      'z.stp': model({ anchors: '<carbide_tip>=#1;<carbide_tip_pds>=#1;', data: '#1=PART();' }),
    },
    ...PUBLIC,
  );
  await eventually(async () => expect((await api(bob, 'search?q=carbide')).body.parts).toHaveLength(1));
  const page = await visit('/?q=carbide');
  for (const name of ['Parts and objects', 'Models'])
    expect(await painted(panel(page, name).getByRole('listitem').first())).toBeGreaterThan(0.25);
  expect(await panel(page, 'Models').locator('.tag').last().innerText()).toBe('anchor carbide_tip');
  expect(await panel(page, 'Models').innerText()).not.toContain('_pds');
  await expectAccessible(page);
});

test('a missing file is one finding, wherever it shows, and a button brings it back', async () => {
  const users = Object.fromEntries([1, 2, 3].map((n) => [`gear/user-${n}.stp`, using('pin.stp')]));
  const { change } = await repository(
    'ann/gap',
    { 'gear/pin.stp': PART, ...users, 'sound/pin.stp': PART },
    ...PUBLIC,
  );
  await change({ 'gear/pin.stp': null }, ...ALLOW_BROKEN);
  expect((await audit('ann/gap')).found).toBe(3);
  const reader = await visit('/ann/gap/at/main/gear/user-2.stp', bob);
  await reader.getByText('The last audit found 1 error here').click();
  await shows(reader.locator('.found'), 'pin.stp is missing');
  expect(await button(reader, 'Restore pin.stp').count()).toBe(0);

  const page = await visit('/ann/gap', ann);
  await shows(entry(page, 'gear/'), '1 error');
  expect(await entry(page, 'sound/').innerText()).not.toContain('error');
  expect(await causes(page).allInnerTexts()).toEqual([expect.stringContaining('3 places in 3 files')]);
  await button(page, 'Restore pin.stp').waitFor();
  await expectAccessible(page);
  await button(page, 'Restore pin.stp').click();
  await shows(page, 'Audit passing');
  expect(await causes(page).count()).toBe(0);
});

test('an outdated finding says so, its button undoes nothing, and it goes by itself', async () => {
  const { at, change } = await repository(
    'ann/stale',
    { 'user.stp': using('pin.stp') },
    ...PUBLIC,
    ...ALLOW_BROKEN,
  );
  const failed = await audit('ann/stale');
  const page = await visit('/ann/stale', ann);
  await page.getByRole('link', { name: 'Upload pin.stp' }).waitFor();
  const longer = PART.replace('PART()', "PART('longer')");
  for (const text of [PART, longer]) await change({ 'pin.stp': text });
  // The audit that those commits start is over in a moment, so the page is shown the time before that.
  const queued = { ...failed, id: 'next', cause: 'commit', status: 'queued', ok: null };
  await page.route('**/audits?limit=*', (route) => route.fulfill({ json: { audits: [queued, failed] } }));
  await page.reload();
  await shows(page, 'Checking again…');
  await shows(page, 'The latest change is being checked. Before it, an audit found 1 error here');
  await shows(page, 'The files have changed since.');
  await button(page, 'Restore pin.stp').click();
  await shows(causes(page).getByRole('alert'), 'pin.stp');
  expectAnswers(409);
  expect(await (await fetch(at('pin.stp'))).text()).toBe(longer);
  await page.unrouteAll();
  await shows(page, 'Audit passing');
});

test('a changed file is accepted by the lock, the interface file and the assembly that use it', async () => {
  const insert = (height) => prismFile({ ...INSERT, height });
  const { at, git, to, change } = await repository('ann/pins', {
    'pin.stp': PART,
    'user.stp': using('pin.stp'),
  });
  const files = [
    { path: 'insert.stp', as: 'expose', upload: (await upload(ann, 'insert.stp', insert(1))).id },
  ];
  await api(ann, 'repos/ann/pins/commits', { message: 'Add', files });
  await api(ann, 'repos/ann/pins/place', {
    path: 'rig.stp',
    name: 'one',
    model: at('insert.stp'),
    at: [0, 0, 0],
  });
  const lock = async () => (await api(ann, 'repos/ann/pins/lock', { path: 'user.stp' })).body.commit;
  expect([await lock(), await lock()]).toEqual([expect.any(String), null]);
  await git('pull', to, 'main');
  const pin = model({ anchors: '<part>=#1;', data: "#1=PART('longer');" });
  await change({ 'pin.stp': pin, 'insert.stp': insert(2) }, ...ALLOW_BROKEN);
  await audit('ann/pins');

  const page = await visit('/ann/pins', ann);
  for (const name of ['pin.stp', 'insert.stp']) {
    const cause = causes(page).filter({ hasText: `${name} has changed since it was locked` });
    await button(cause, 'Accept the change').click();
    await cause.waitFor({ state: 'detached' });
  }
  await shows(page, 'Audit passing');
  const { commits } = (await api(ann, 'repos/ann/pins/commits')).body;
  expect(
    commits
      .slice(0, 3)
      .map(({ subject }) => subject)
      .sort(),
  ).toEqual(['Expose insert.stp again', 'Lock user.stp', 'Update one in rig.stp']);
});

test("the demo's tour leads to its history, its proposal, and a verdict in words", async () => {
  await api(bob, 'repos', { name: 'jobs' });
  const page = await visit('/admin/demo', bob);
  const [tour, links] = [panel(page, 'README.md'), {}];
  for (const name of ["the assembly's history", 'This proposal', 'This form'])
    links[name] = await tour.getByRole('link', { name }).getAttribute('href');
  await page.goto(links["the assembly's history"]);
  await shows(page, 'Tighten the nuts on the rod');
  expect(links['This proposal']).toMatch(/\/admin\/demo\/-\/proposals\/1$/);
  expect((await api(bob, 'repos/admin/demo/proposals')).body.proposals).toMatchObject([
    { number: 1, state: 'open', title: expect.stringContaining('Slide the rod') },
  ]);
  await page.goto(links['This form']);
  await field(page, 'Path').fill('job.stp');
  await button(page, 'Check the link').click();
  const verdict = await panel(page, 'These two can be linked').innerText();
  expect(verdict).toContain('It will be the finished part of the workplan in workplan.stp.');
  expect(verdict).not.toContain('ISO-10303-21');
  await expectAccessible(page);
});
