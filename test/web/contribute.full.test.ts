import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DAMAGE, folderOf } from '../support/damage.ts';
import { AS1, assemblyOf, WITH_OTHER_BOLT } from '../support/exports.ts';
import { folderWith, model, PART, scripted, using, workpiece } from '../support/folder.ts';
import { ALLOW_BROKEN, PUBLIC } from '../support/hosting.ts';
import { retitled } from '../support/namesakes.ts';
import { request } from '../support/programs.ts';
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
import { staticServer } from '../support/static-server.ts';

const listener = await staticServer({ '/hook': 'ok' });
const { visit, expectAnswers, repository, api, upload, url, ann, bob, places, stop, start } = await site({
  allowHosts: [listener.host],
});
const choose = (page, name, text) =>
  field(page, 'Choose files').setInputFiles({
    name,
    mimeType: 'application/octet-stream',
    buffer: Buffer.from(text, 'latin1'),
  });

test('a newcomer signs up, drops an export, splits it, sees it and releases it', async () => {
  const page = await visit('/');
  await follow(page, 'New repository');
  await follow(page.getByRole('main'), 'Sign in');
  await follow(page, 'Make an account');
  await page.getByRole('heading', { name: 'Make an account' }).waitFor();
  await field(page, 'Name').fill('cat');
  await field(page, 'Password').fill('correct horse battery');
  await button(page, 'Sign up').click();
  await button(page, 'Create').waitFor();
  await field(page, 'Name').fill('rig');
  await button(page, 'Create').click();
  await follow(page, 'Upload files');
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], 'as1.stp'));
    transfer.items.add(new File([text.slice(0, 9000)], 'cut.stp'));
    return transfer;
  }, AS1);
  await panel(page, 'Drop zone').dispatchEvent('drop', { dataTransfer });
  await shows(page, '6,425 instances · 13 occurrences');
  await page.getByRole('listitem').filter({ hasText: 'cut.stp' }).getByText('error').first().waitFor();
  await expectAccessible(page);
  await button(page, 'Leave out cut.stp').click();
  await field(page, 'What to do with as1.stp').selectOption('split');
  await button(page, 'Commit to main').click();
  await follow(page, 'Open it');
  await shows(page, '18 parts drawn');
  await button(page, 'Release for manufacturing').click();
  await expectAccessible(page);
  await button(page, 'Commit to main').click();
  await panel(page, 'Properties').getByRole('link', { name: 'Released', exact: true }).waitFor();
  await follow(page, 'Explore');
  await follow(page, 'Solids released for manufacturing');
  await shows(page, '/cat/rig/at/main/as1/ISO-10303.p21');
});

test('a folder keeps its layout, and a file in it can be exposed later', async () => {
  await api(ann, 'repos', { name: 'folder' });
  const { path } = folderWith({
    'kit/a/part.stp': assemblyOf([{ title: 'pin' }]),
    'kit/notes.txt': 'n',
    'kit/.git/HEAD': 'x',
  });
  const page = await visit('/ann/folder/-/upload', ann);
  await field(page, 'Choose a folder').setInputFiles(join(path, 'kit'));
  await shows(page, '2 of 2 files arrived');
  await button(page, 'Commit to main').click();
  await shows(page, 'Committed 2 files');
  for (const name of ['Open the folder', 'a/', 'part.stp']) await follow(page, name);
  await shows(page, /cannot be drawn/);
  await follow(page, 'Internals');
  await page.getByText('Expose this file').click();
  await button(page, 'Commit to main').click();
  await page.waitForURL('**/part.interface.p21');
  await follow(page, 'Internals');
  await follow(panel(page, 'Anchors'), 'pin');
  expect(page.url()).toBe(`${url}/ann/folder/at/main/kit/a/part.interface.p21?tab=interface#pin`);
});

test('removing a file that is used takes a second yes', async () => {
  const { at } = await repository('ann/removal', {
    'kit/a.stp': workpiece(),
    'kit/b.stp': model({ references: '#1=<a.stp#shape>;' }),
  });
  const page = await visit(at('kit/a.stp'), ann);
  await button(page, 'More').click();
  await button(page, 'Remove a.stp').click();
  await shows(page.getByRole('dialog'), 'b.stp:8');
  await button(page, 'Commit to main').click();
  await shows(page.getByRole('alert').filter({ hasText: 'Nothing was committed' }), 'b.stp:8');
  await page.getByLabel('Do it anyway').check();
  await button(page, 'Commit to main').click();
  await page.getByRole('link', { name: 'b.stp', exact: true }).waitFor();
  expect(page.url()).toBe(at('kit'));
  expect((await api(ann, 'repos/ann/removal/tree?path=kit')).body.entries).toMatchObject([{ name: 'b.stp' }]);
  expectAnswers(422);
});

test('a tag edit that another change has overtaken is a conflict', async () => {
  const { at, change } = await repository('ann/race', { 'piece.stp': workpiece({ status: 'draft' }) });
  const page = await visit(at('piece.stp?tab=interface'), ann);
  await button(page, 'Edit the tags of credentials').click();
  await field(page, 'Value of tag 2').fill('released');
  await change({ 'piece.stp': workpiece({ status: 'scrapped' }) });
  await button(page, 'Commit to main').click();
  await shows(page.getByRole('alert'), 'was changed by someone else');
  expect((await request(url, ann, '/ann/race/at/main/piece.stp')).body).toContain('scrapped');
  expectAnswers(409);
});

test('a reader proposes a new export, and the owner reviews it in 3D and merges it', async () => {
  await api(ann, 'repos', { name: 'rig', public: true });
  await api(ann, 'repos/ann/rig/commits', {
    message: 'Start',
    files: [{ path: 'as1.stp', as: 'split', upload: (await upload(ann, 'as1.stp', AS1)).id }],
  });
  await repository(
    'bob/uses',
    { 'a.stp': model({ references: '#1=</ann/rig/at/main/as1#bolt>;', data: '#2=USES(#1);' }) },
    ...PUBLIC,
  );
  const proposer = await visit('/ann/rig', bob);
  await follow(proposer, 'Propose files');
  await choose(proposer, 'as1.stp', WITH_OTHER_BOLT);
  await shows(proposer, 'This was done last time.');
  await field(proposer, 'What this change does').fill('Trim the bolt');
  await button(proposer, 'Propose').click();
  await field(proposer, 'Your comment').fill('It rubs.');
  await button(proposer, 'Comment').click();
  await shows(panel(proposer, 'Comments'), 'It rubs.');
  expect(await button(proposer, 'Merge').count()).toBe(0);

  const page = await visit('/ann/rig/-/proposals', ann);
  await follow(page, 'Trim the bolt');
  await shows(page, '18 parts drawn');
  expect(await panel(page, 'as1').innerText()).toMatch(/Changed 1\s+Part\s+Before and after\s+bolt\s/i);
  const [amber, green] = [await pixels(page, HUES.amber), await pixels(page, HUES.green)];
  expect([amber.count > 1000, green.count]).toEqual([true, 0]);
  await shows(panel(page, 'Link check'), 'Every link holds');
  await shows(panel(page, 'Link check'), 'a.stp in bob/uses, on main');
  await expectAccessible(page);
  await button(page, 'Merge').click();
  await page.getByText('merged', { exact: true }).waitFor();
  await follow(page, 'History');
  await follow(page, 'Merge proposal 1 by bob: Trim the bolt');
  await page.getByRole('treeitem', { name: 'bolt changed' }).first().waitFor();
});

test('a commit shows what was renamed and moved, and colours only what moved', async () => {
  const { change } = await repository('ann/diff', { 'a.stp': AS1 }, ...PUBLIC);
  await change({ 'a.stp': retitled(AS1, { plate: 'base' }).replace('(-10.,75.,60.)', '(-10.,20.,60.)') });
  const page = await visit('/ann/diff/-/history/main');
  // The rod and its two nuts are drawn at their old places too.
  await shows(page, '21 parts drawn');
  const section = (name) => page.getByRole('group', { name, exact: true }).innerText();
  expect(await section('Renamed')).toMatch(/name: plate → base/);
  expect(await section('Moved')).toMatch(
    /rod-assembly.*55 mm\s+0°\s+position: \(-10, 75, 60\) → \(-10, 20, 60\)/s,
  );
  const counts = [];
  for (const hue of [HUES.blue, HUES.green, HUES.red, HUES.amber])
    counts.push((await pixels(page, hue)).count);
  expect([counts[0] > 1000, ...counts.slice(1)]).toEqual([true, 0, 0, 0]);
  await expectAccessible(page);
});

test("a commit's added parts are green, and its removed ones red", async () => {
  const { change } = await repository('ann/swapped', { 'a.stp': AS1 }, ...PUBLIC);
  // With another name, another place and other vertices, nothing is left of the rod.
  const bar = retitled(AS1, { rod: 'bar', 'rod-assembly': 'bar-assembly' }).replace(
    /(CARTESIAN_POINT\('',\([^)]*,)200\.\)/g,
    '$1150.)',
  );
  await change({ 'a.stp': bar.replace('(-10.,75.,60.)', '(-10.,20.,60.)') });
  const page = await visit('/ann/swapped/-/history/main');
  await shows(page, /\d parts drawn$/);
  await button(page, 'Top').click();
  const [added, removed] = [await pixels(page, HUES.green), await pixels(page, HUES.red)];
  expect([added.count > 1000, removed.count > 1000, added.top > removed.bottom]).toEqual([true, true, true]);
});

test('an owner shares, adds a webhook, schedules an audit, runs one and follows its finding', async () => {
  const kept = await repository('ann/kept', { 'part.stp': PART });
  const page = await visit('/ann/kept/-/settings', ann);
  await field(page, 'User').fill('bob');
  await button(page, 'Give access').click();
  await button(page, 'Remove bob').waitFor();
  await field(page, 'Address to call').fill(`${listener.url}/hook`);
  await button(page, 'Add the webhook').click();
  await field(page, 'Secret').waitFor();
  // This push is audited at once, and a webhook hears only of findings that are new, so it must exist first.
  await kept.change({ 'gap.stp': model({ references: '#1=<gone.stp#a>;' }) }, ...ALLOW_BROKEN);
  await follow(page, 'Audits');
  await field(page, 'When').fill('@weekly');
  await button(page, 'Save the schedule').click();
  await button(page, 'Run now').click();
  await shows(page, 'Audit failing');
  await expectAccessible(page);
  await follow(page, '/ann/kept/at/main/gap.stp, line 8');
  expect(await page.locator('.source [aria-current]').innerText()).toBe('#1=<gone.stp#a>;');
  await follow(page, 'Settings');
  await button(page, 'Deliveries').click();
  await page.getByRole('cell', { name: 'audit' }).first().waitFor();
  expect((await api(bob, 'repos/ann/kept/audits')).body.schedule).toBe('@weekly');

  const reader = await visit('/ann/kept', bob);
  await follow(reader, 'Fork');
  await button(reader, 'Make the fork').click();
  await reader.getByRole('heading', { name: 'bob / kept' }).waitFor();
});

test('a token is made, works and is revoked', async () => {
  const page = await visit('/-/account', bob);
  await field(page, 'What it is for').fill('Laptop');
  await button(page, 'Make a token').click();
  const token = await field(page, 'New token').inputValue();
  expect((await api({ token }, 'user')).body.user).toBe('bob');
  await button(page.getByRole('row', { name: 'Laptop' }), 'Revoke').click();
  await page.getByRole('row', { name: 'Laptop' }).waitFor({ state: 'detached' });
  expect((await api({ token }, 'user')).status).toBe(401);
});

test('markup and other scripts stay text on every page', async () => {
  const MARKUP = '<img src=x onerror=alert(1)>部品 Деталь';
  const NAME = '部品 &amp; Деталь.stp';
  const png = Buffer.from(
    'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg==',
    'base64',
  );
  const { at, git, to } = await repository(
    'ann/odd',
    {
      [NAME]: Buffer.from(AS1.replace("PRODUCT('bolt','bolt'", `PRODUCT('${MARKUP}','${MARKUP}'`)),
      'a.stp': scripted('/** <b>Doc</b> */\nfunction echo(text) { console.log(text); return text; }', {
        anchors: `<%3Cb%3E>=#1{note:'${MARKUP}'}{picture:<dot.png>};<bad>=<javascript:alert(1)>{picture:<${listener.url}/a.png>};`,
        data: `#1=A('${MARKUP}');`,
      }),
      'dot.png': png,
      'README.md': `# Title\n\n${MARKUP}\n\n<script>alert(1)</script>\n\n[bad](javascript:alert(1)) ![far](${listener.url}/a.png) [good](a.stp)`,
      'page.html': '<script>alert(1)</script>',
    },
    ...PUBLIC,
    ...ALLOW_BROKEN,
  );
  await git('commit', '--allow-empty', '-m', MARKUP);
  await git('push', to, 'HEAD');
  const page = await visit('/ann/odd', ann);
  const dialogs = [];
  page.on('dialog', (dialog) => dialogs.push(dialog.message()) && dialog.dismiss());
  const expectText = async (text = MARKUP) => {
    await shows(page.getByRole('main'), text);
    expect(
      await page
        .locator('main :is(img:not(.picture, .thumbnail > img), b, script, [href^="javascript:"])')
        .count(),
    ).toBe(0);
  };
  await expectText();
  await follow(page, 'good');
  await expectText();
  await page.getByRole('img', { name: 'Picture of <b>' }).scrollIntoViewIfNeeded();
  await page.waitForFunction(() => document.querySelector('.picture').naturalWidth === 1);
  for (const tab of ['Instances', 'Source']) {
    await follow(page, tab);
    await panel(page, tab === 'Source' ? tab : '1 instance').waitFor();
    await expectText();
  }
  await follow(page, 'Scripts');
  await field(page, 'text').fill(MARKUP);
  await button(page, 'Run echo').click();
  await expectText(`"${MARKUP}"`);
  for (const address of [
    at(encodeURIComponent(NAME)),
    `${url}/ann/odd/-/history`,
    `${url}/?q=${encodeURIComponent('ДЕТАЛЬ')}`,
  ]) {
    await page.goto(address);
    await expectText();
  }
  await page.goto(at('page.html'));
  await expectText('<script>alert(1)</script>');
  expect(dialogs).toEqual([]);
});

test.each([
  ['light', 1280],
  ['dark', 375],
])(
  'every page is accessible and fits, in the %s theme at %i pixels',
  async (colorScheme, width) => {
    const page = await visit('/-/sign-in', undefined, { colorScheme, viewport: { width, height: 800 } });
    const check = async (address) => {
      await page.goto(url + address);
      await page.getByRole('heading').first().waitFor();
      await expectAccessible(page);
      expect(await page.getByRole('heading', { level: 1 }).count(), address).toBeGreaterThan(0);
      expect([address, await page.evaluate(() => document.documentElement.scrollWidth)]).toEqual([
        address,
        width,
      ]);
    };
    for (const address of ['/-/sign-in', '/-/sign-up', '/-/link', '/-/nothing']) await check(address);
    await page.request.post(`${url}/api/v1/session`, { data: { token: ann.token } });
    const own = [
      '',
      '/-/history',
      '/-/history/main',
      '/-/proposals',
      '/-/proposals/1',
      '/-/audits',
      '/-/settings',
      '/-/upload',
      '/-/fork',
    ];
    const tabs = ['model', 'parts', 'interface', 'users', 'population', 'instances', 'source', 'scripts'].map(
      (tab) => `/at/main/as1/rod-assembly.stp?tab=${tab}#rod-assembly`,
    );
    for (const address of [
      '/',
      '/?q=bolt',
      '/-/api',
      '/-/account',
      '/-/new',
      '/-/link',
      '/ann/odd',
      ...[...own, ...tabs].map((rest) => `/ann/rig${rest}`),
    ])
      await check(address);
  },
  300_000,
);

test('a server that is away is an error with a way to try again', async () => {
  const page = await visit('/');
  await page.route(
    '**/api/v1/repos/admin/demo',
    (route) => route.fulfill({ status: 503, json: { detail: 'Busy.' } }),
    { times: 1 },
  );
  await follow(page, 'admin/demo');
  await shows(page.getByRole('alert'), 'Busy.');
  await button(page, 'Try again').click();
  await panel(page, 'Files').waitFor();
  expectAnswers(503);
});

test('search and backlinks say which damaged repository they left out', async () => {
  const washers = await repository('ann/washers', { 'washer.stp': PART }, ...PUBLIC);
  await repository('bob/lost', { 'washer-user.stp': using(washers.at('washer.stp')) });
  await stop();
  await DAMAGE['no-head'](await folderOf(places, 'bob/lost'));
  await start();
  for (const address of ['/?q=washer', `${washers.at('washer.stp')}?tab=users`])
    await shows((await visit(address, bob)).getByRole('alert'), 'bob/lost is damaged');
});
