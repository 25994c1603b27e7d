import { execFile } from 'node:child_process';
import { copyFile, mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { expose } from '../../model/link/expose/expose.ts';
import { folderSource } from '../../model/link/folder-source.ts';
import { Resolver } from '../../model/link/resolver.ts';
import { addUser } from '../../server/accounts/add-user.ts';
import { startServer } from '../../server/start.ts';
import { launchChromium } from './browser.ts';

const CORPUS = join(import.meta.dirname, '../../../shared/corpus');
const BLOCK = join(CORPUS, 'step/exporters/simple_block_workpiece.stp');
const PROGRAM = join(CORPUS, 'stepnc/ap238/test_program.stpnc');
const WORKPIECE = '/alice/parts/at/main/block.stp';
const WORKPLAN = '/bob/plans/at/main/plan.stp';
/** A name that needs percent-encoding in an address. */
const ODD_NAME = 'Peça #1 100%.stp';

type Account = Awaited<ReturnType<typeof addUser>>;

let folder: string;
let server: Awaited<ReturnType<typeof startServer>>;
let browser: Browser;
let alice: Account;
let bob: Account;
/** Console errors, exceptions, and requests to any other origin. */
let complaints: string[] = [];

async function git(account: Account, cwd: string, ...args: string[]): Promise<string> {
  const basic = Buffer.from(`${account.user}:${account.token}`).toString('base64');
  const settings = [
    `user.name=${account.user}`,
    'user.email=test@example.invalid',
    `http.extraHeader=Authorization: Basic ${basic}`,
  ].flatMap((setting) => ['-c', setting]);
  const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1', GIT_TERMINAL_PROMPT: '0' };
  return (await promisify(execFile)('git', [...settings, ...args], { cwd, env })).stdout;
}

/** Pushes an export with interface files around it, each given with its `credentials` status, if any. */
async function publish(
  account: Account,
  name: string,
  original: string,
  interfaces: Record<string, string | null>,
  ...pushOptions: string[]
): Promise<void> {
  const tree = join(folder, name);
  await mkdir(tree);
  const copy = join(tree, basename(original));
  await copyFile(original, copy);
  for (const [file, status] of Object.entries(interfaces)) {
    const tags = Object.entries(status ? { stage: 'manufacturing', status } : {});
    const { text } = await expose(new Resolver({ source: folderSource() }), pathToFileURL(copy).href, {
      output: pathToFileURL(join(tree, file)).href,
      tags: tags.map(([tag, text]) => ({ anchor: 'credentials', tag, text })),
    });
    await writeFile(join(tree, file), text);
  }
  await git(account, tree, 'init', '-b', 'main');
  await git(account, tree, 'add', '.');
  await git(account, tree, 'commit', '-m', 'Add the model');
  await git(account, tree, 'push', ...pushOptions, `${server.url}/${account.user}/${name}.git`, 'main');
}

async function visit(path: string, account?: Account): Promise<Page> {
  const page = await browser.newPage();
  page.setDefaultTimeout(15_000);
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => {
    if (message.type() === 'error') complaints.push(message.text());
  });
  page.on('request', (request) => {
    if (new URL(request.url()).origin !== server.url) complaints.push(request.url());
  });
  if (account) {
    await page.goto(`${server.url}/-/sign-in`);
    await signIn(page, account.token);
    await button(page, 'Sign out').waitFor();
  }
  await page.goto(server.url + path);
  return page;
}

async function signIn(page: Page, token: string): Promise<void> {
  await page.getByLabel('Token').fill(token);
  await button(page, 'Sign in').click();
}

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const follow = (page: Page, name: string | RegExp) => page.getByRole('link', { name, exact: true }).click();
const panel = (page: Page, name: string) => page.getByRole('region', { name });

/** Chromium logs every 4xx answer, also one that the page expects and explains. */
function expectOnlyAnswers(status: number): void {
  expect(complaints).not.toEqual([]);
  complaints = complaints.filter((text) => !text.includes(`responded with a status of ${status}`));
}

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'anchorage-web-'));
  const data = join(folder, 'data');
  server = await startServer({ data, port: 0, host: '127.0.0.1', demo: true });
  alice = await addUser(data, 'alice');
  bob = await addUser(data, 'bob');
  const workpieces = { 'block.stp': 'released', 'draft.stp': 'in work', [ODD_NAME]: 'released' };
  await publish(alice, 'parts', BLOCK, workpieces, '-o', 'public');
  await publish(bob, 'plans', PROGRAM, { 'plan.stp': null });
  browser = await launchChromium();
}, 120_000);

afterEach(async () => {
  for (const context of browser.contexts()) await context.close();
  expect(complaints.splice(0)).toEqual([]);
});

afterAll(async () => {
  await browser?.close();
  await server?.close();
  await rm(folder, { recursive: true });
});

test('a visitor browses from the repositories to what an anchor names', async () => {
  const page = await visit('/');
  await follow(page, 'alice/parts');
  expect(await page.getByLabel('Clone').inputValue()).toBe(`git clone ${server.url}/alice/parts.git`);
  await follow(page, 'block.stp');
  expect(await panel(page, 'Anchors').innerText()).toMatch(/geometry: brep.*status: released/s);
  await follow(page, 'shape');
  expect(await panel(page, '#shape resolves to').innerText()).toContain('#81 = PRODUCT_DEFINITION_SHAPE(');
  expect(page.url()).toBe(`${server.url}${WORKPIECE}#shape`);
});

test('the form commits a link file that reaches the workplan and the workpiece', async () => {
  const page = await visit(WORKPLAN, bob);
  await follow(page, 'Link as workplan');
  await page.getByLabel('Workplan').waitFor();
  await page.goto(server.url + WORKPIECE);
  await follow(page, 'Link as workpiece');
  expect(await page.getByLabel('Workplan').inputValue()).toBe(WORKPLAN);
  await page.getByLabel('as-is').check();
  await page.getByLabel('Commit to').selectOption('bob/plans');
  await page.getByLabel('Path').fill('links/job.stp');
  await button(page, 'Link and commit').click();
  await follow(page, '/bob/plans/at/main/links/job.stp');

  await button(page, 'Follow every link').click();
  await panel(page, 'Population').getByText('Complete', { exact: true }).waitFor();
  await follow(page, 'exec');
  expect(await panel(page, '#exec resolves to').innerText()).toContain('#18 = MACHINING_WORKPLAN(');
  await follow(page, /block\.stp#shape>$/);
  expect(await panel(page, '#shape resolves to').innerText()).toContain('#81 = PRODUCT_DEFINITION_SHAPE(');

  await git(bob, folder, 'clone', `${server.url}/bob/plans.git`, 'clone');
  expect(await readFile(join(folder, 'clone/links/job.stp'), 'utf8')).toContain("'as-is'");
  expect(await git(bob, join(folder, 'clone'), 'log', '-1', '--format=%an')).toBe('bob\n');
});

test('an unreleased workpiece is refused with the reason, and nothing is committed', async () => {
  const heads = () => git(bob, folder, 'ls-remote', `${server.url}/bob/plans.git`);
  const before = await heads();
  const page = await visit('/-/link', bob);
  await page.getByLabel('Workplan').fill(server.url + WORKPLAN);
  await page.getByLabel('Workpiece').fill('/alice/parts/at/main/draft.stp');
  await page.getByLabel('Path').fill('refused.stp');
  await button(page, 'Link and commit').click();
  expect(await page.getByRole('alert').innerText()).toMatch(/^Refused.*released/s);
  expect(await heads()).toBe(before);
  expectOnlyAnswers(422);
});

test('to a stranger a private file looks like one that does not exist', async () => {
  const page = await visit(WORKPLAN, alice);
  await page.getByRole('heading', { name: 'Nothing at this address' }).waitFor();
  await follow(page, 'See the repositories');
  await page.getByRole('link', { name: 'alice/parts' }).waitFor();
  expect(await page.getByRole('main').innerText()).not.toContain('bob/plans');
  expectOnlyAnswers(404);
});

test('signing in leads back to the private file, and signing out hides it', async () => {
  const page = await visit(`${WORKPLAN}#executable`);
  await page.getByRole('main').getByRole('link', { name: 'Sign in' }).click();
  await signIn(page, ` ${bob.token} `);
  await panel(page, '#executable resolves to').waitFor();
  await button(page, 'Sign out').click();
  await page.getByRole('heading', { name: 'Nothing at this address' }).waitFor();
  expectOnlyAnswers(404);
});

test('a wrong token is explained', async () => {
  const page = await visit('/-/sign-in');
  await signIn(page, 'wrong');
  expect(await page.getByRole('alert').innerText()).toContain('No account has this token');
  expectOnlyAnswers(401);
});

test('a private file downloads byte for byte', async () => {
  const page = await visit('/bob/plans/at/main/test_program.stpnc', bob);
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Download').click()]);
  expect(download.suggestedFilename()).toBe('test_program.stpnc');
  expect(await readFile(await download.path())).toEqual(await readFile(PROGRAM));
});

test('a name with reserved characters survives a link and a reload', async () => {
  const page = await visit('/alice/parts');
  await follow(page, ODD_NAME);
  await follow(page, 'shape');
  await page.reload();
  expect(await panel(page, '#shape resolves to').innerText()).toContain('#81');
});

test('a missing anchor is reported with its reason', async () => {
  const page = await visit(`${WORKPIECE}#nothing`);
  expect(await page.getByRole('alert').innerText()).toMatch(/#nothing does not resolve.*no-anchor/s);
  expectOnlyAnswers(404);
});

test('the demo shows its README and its folders', async () => {
  const page = await visit('/admin/demo');
  await panel(page, 'README.txt').getByText('CAx Implementor Forum').waitFor();
  await follow(page, 'assembly/');
  await follow(page, 'bolt.stp');
  await follow(page, 'bolt');
  expect(await panel(page, '#bolt resolves to').innerText()).toContain('#1 = PRODUCT_DEFINITION(');
});
