import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expose } from '../../model/index.ts';
import { CORPUS } from '../support/corpus.ts';
import { resolver } from '../support/exports.ts';
import { folderWith } from '../support/folder.ts';
import { PUBLIC } from '../support/hosting.ts';
import { button, expectAccessible, field, follow, panel, shows, site } from '../support/site.ts';

const fromCorpus = (path) => readFileSync(CORPUS + path);
const PROGRAM = fromCorpus('stepnc/ap238/test_program.stpnc');
const WORKPIECE = '/ann/parts/at/main/block.stp';
const WORKPLAN = '/bob/plans/at/main/plan.stp';
/** A name that needs percent-encoding in an address. */
const ODD_NAME = 'Peça #1 100%.stp';

/** An export with interface files around it, each given with its `credentials` status, if any. */
async function exposed(name, bytes, interfaces) {
  const { uri } = folderWith({ [name]: bytes });
  const files = { [name]: bytes };
  for (const [file, status] of Object.entries(interfaces)) {
    const tags = Object.entries(status ? { stage: 'manufacturing', status } : {}).map(([tag, text]) => ({
      anchor: 'credentials',
      tag,
      text,
    }));
    files[file] = (await expose(resolver(), uri(name), { output: uri(encodeURIComponent(file)), tags })).text;
  }
  return files;
}

const { visit, expectAnswers, repository, url, ann, bob } = await site();
await repository(
  'ann/parts',
  await exposed('export.stp', fromCorpus('step/exporters/simple_block_workpiece.stp'), {
    'block.stp': 'released',
    'draft.stp': 'in work',
    [ODD_NAME]: 'released',
  }),
  ...PUBLIC,
);
const plans = await repository(
  'bob/plans',
  await exposed('test_program.stpnc', PROGRAM, { 'plan.stp': null }),
);

async function signIn(page, token) {
  await follow(page, 'Use a token');
  await field(page, 'Token').fill(token);
  await button(page, 'Sign in').click();
}

test('a visitor browses from the repositories to what an anchor names, and back', async () => {
  const page = await visit('/');
  await follow(page, 'ann/parts');
  expect(await field(page, 'Clone').inputValue()).toBe(`git clone ${url}/ann/parts.git`);
  await follow(page, 'block.stp');
  await follow(page, 'Internals');
  expect(await panel(page, 'Anchors').innerText()).toMatch(/geometry: brep.*status: released/s);
  await follow(page, 'shape');
  expect(await panel(page, '#shape resolves to').innerText()).toContain('#81 = PRODUCT_DEFINITION_SHAPE(');
  expect(page.url()).toBe(`${url}${WORKPIECE}?tab=interface#shape`);
  await page.goBack();
  await page.goBack();
  await page.goBack();
  await field(page, 'Clone').waitFor();
});

test('a workplan and a workpiece are picked, seen, checked and linked', async () => {
  const page = await visit(WORKPLAN, bob);
  await follow(page, 'Link as workplan');
  await field(page, 'Workpiece').fill('status:released block.stp');
  await button(page, WORKPIECE).click();
  await shows(page, '1 part drawn');
  await page.getByText('What the linker will read').first().click();
  await shows(page, 'MACHINING_WORKPLAN');
  await field(page, 'Role').selectOption('as-is');
  await field(page, 'Path').fill('links/job.stp');
  await button(page, 'Check the link').click();
  await page.getByText('The text of that file').click();
  expect(await panel(page, 'These two can be linked').innerText()).toContain("<role>='as-is';");
  await expectAccessible(page);
  await button(page, 'Commit the link').click();
  await follow(page, '/bob/plans/at/main/links/job.stp');

  await follow(page, 'Internals');
  await follow(page, 'exec');
  expect(await panel(page, '#exec resolves to').innerText()).toContain('#18 = MACHINING_WORKPLAN(');
  await follow(page, 'Population');
  await panel(page, 'Population').getByText('Complete', { exact: true }).waitFor();
  await follow(page, 'Interface');
  await follow(page, /block\.stp#shape>$/);
  await shows(page, 'Selected: ');
  await follow(page, 'Internals');
  expect(await panel(page, '#shape resolves to').innerText()).toContain('#81 = PRODUCT_DEFINITION_SHAPE(');
  await follow(page, 'Used by');
  await shows(panel(page, 'Used by'), 'links/job.stp');

  await plans.git('pull', plans.to, 'main');
  expect(readFileSync(join(plans.path, 'links/job.stp'), 'utf8')).toContain("'as-is'");
  expect((await plans.git('log', '-1', '--format=%an')).stdout).toBe('bob\n');
});

test('an unreleased workpiece is refused with the reason, and nothing can be committed', async () => {
  const page = await visit('/-/link', bob);
  await field(page, 'Workplan').fill(url + WORKPLAN);
  await field(page, 'Workpiece').fill('/ann/parts/at/main/draft.stp');
  await field(page, 'Path').fill('refused.stp');
  await button(page, 'Check the link').click();
  expect(await page.getByRole('alert').innerText()).toMatch(/^Refused.*released/s);
  expect(await button(page, 'Commit the link').count()).toBe(0);
  expectAnswers(422);
});

test('to a stranger a private file looks like one that does not exist', async () => {
  const page = await visit(WORKPLAN, ann);
  await shows(page, 'Nothing at this address');
  await follow(page, 'See the repositories');
  await page.getByRole('link', { name: 'ann/parts' }).waitFor();
  expect(await page.getByRole('main').innerText()).not.toContain('bob/plans');
  expectAnswers(404);
});

test('signing in leads back to the private file, and signing out hides it', async () => {
  const page = await visit(`${WORKPLAN}#executable`);
  await follow(page.getByRole('main'), 'Sign in');
  await signIn(page, ` ${bob.token} `);
  await panel(page, '#executable resolves to').waitFor();
  await button(page, 'Sign out').click();
  await shows(page, 'Nothing at this address');
  expectAnswers(404);
});

test('a wrong token is explained', async () => {
  const page = await visit('/-/sign-in');
  await signIn(page, 'wrong');
  expect(await page.getByRole('alert').innerText()).toContain('No account has this token');
  expectAnswers(401);
});

test('a token in local storage becomes a session, and is removed', async () => {
  const page = await visit('/');
  await shows(page, 'Repositories');
  await page.evaluate((token) => localStorage.setItem('anchorage.token', token), bob.token);
  await page.reload();
  await shows(page, 'bob/plans');
  expect(await page.evaluate(() => localStorage.length)).toBe(0);
});

test('a private file downloads byte for byte, flattened and as a ZIP', async () => {
  const page = await visit('/bob/plans/at/main/test_program.stpnc', bob);
  const saved = async (control) => {
    const [download] = await Promise.all([page.waitForEvent('download'), control.click()]);
    return [download.suggestedFilename(), readFileSync(await download.path(), 'latin1')];
  };
  expect(await saved(page.getByRole('link', { name: 'Download' }))).toEqual([
    'test_program.stpnc',
    PROGRAM.toString('latin1'),
  ]);
  await button(page, 'More').click();
  expect(await saved(button(page, 'One file for CAD'))).toEqual([
    'test_program.stp',
    expect.stringContaining('MACHINING_WORKPLAN'),
  ]);
  expect(await saved(button(page, 'ZIP of all its files'))).toEqual([
    'test_program.zip',
    expect.stringMatching(/^PK/),
  ]);
});

test('a name with reserved characters survives a link and a reload', async () => {
  const page = await visit('/ann/parts');
  await follow(page, ODD_NAME);
  await follow(page, 'Internals');
  await follow(page, 'shape');
  await page.reload();
  expect(await panel(page, '#shape resolves to').innerText()).toContain('#81');
});

test('a missing anchor is reported with its reason', async () => {
  const page = await visit(`${WORKPIECE}#nothing`);
  expect(await page.getByRole('alert').innerText()).toMatch(/#nothing does not resolve.*no-anchor/s);
  // The page first asks whether the name is that of a part which is not drawn.
  expectAnswers(422);
  expectAnswers(404);
});

test('the demo shows its README, and its instances lead into other files', async () => {
  const page = await visit('/admin/demo');
  await shows(panel(page, 'README.md'), 'CAx Implementor Forum');
  await follow(page, 'assembly/');
  await follow(page, 'nut-bolt-assembly.stp');
  await shows(page, '2 parts drawn');
  await follow(page, 'Internals');
  await follow(page, 'Instances');
  await field(page, 'Type').selectOption('NEXT_ASSEMBLY_USAGE_OCCURRENCE');
  await page.getByRole('listitem').filter({ hasText: 'bolt_1' }).getByRole('link').last().click();
  await shows(page, /^Via$/);
  expect(await page.getByRole('region', { name: 'resolves to' }).innerText()).toMatch(
    /#1 = PRODUCT_DEFINITION\(.*assembly\/bolt\.stp/s,
  );
});
