import { afterAll, expect, test } from 'vitest';
import { launchChromium } from '../../scripts/bench/browser.ts';
import { PART } from '../support/folder.ts';
import { clientOf, PUBLIC } from '../support/hosting.ts';
import { newPlaces } from '../support/places.ts';
import { anchorage } from '../support/programs.ts';
import { serving } from '../support/serving.ts';
import { staticServer } from '../support/static-server.ts';

const blank = {
  '/': (_, response) => response.setHeader('content-type', 'text/html').end('<title>Tool</title>'),
};
const [tool, stranger] = [await staticServer(blank), await staticServer(blank)];
const { url, admin } = await serving(await newPlaces(), {
  flags: ['--allow-origin', `${tool.url}/`, '--allow-origin', 'https://viewer.example'],
});
const { repository } = clientOf(url, { [admin.user]: admin });
const open = await repository(`${admin.user}/open`, { 'kit/ISO-10303.p21': PART }, ...PUBLIC);
const secret = (await repository(`${admin.user}/secret`, { 'part.stp': PART })).at('part.stp');

const browser = await launchChromium();
afterAll(() => browser.close());
const page = await browser.newPage();
await page.request.post(`${url}/api/v1/session`, { data: { token: admin.token } });

const read = (address, options = {}) =>
  page.evaluate(
    ([address, options]) =>
      fetch(address, options).then(
        async (answer) => ({
          status: answer.status,
          etag: answer.headers.get('etag'),
          text: await answer.text(),
        }),
        () => 'blocked',
      ),
    [address, options],
  );

test('a page of an allowed origin resolves anchors, and reads files, ranges and what its token may see', async () => {
  await page.goto(tool.url);
  const { text } = await read(`${url}/api/v1/resolve?uri=${encodeURIComponent(open.at('kit#part'))}`);
  expect(JSON.parse(text).status).toBe('resolved');
  const { etag, ...whole } = await read(open.at('kit'));
  expect(whole).toEqual({ status: 200, text: PART });
  const headers = { range: 'bytes=0-2', 'if-match': etag };
  expect(await read(open.at('kit'), { headers })).toMatchObject({ status: 206, text: 'ISO' });
  expect((await read(secret, { headers: { authorization: `Bearer ${admin.token}` } })).text).toBe(PART);
});

test('it gets nothing from the session of the person at the browser, and cannot write', async () => {
  await page.goto(secret);
  expect(await page.evaluate(() => document.contentType)).toBe('text/html');
  expect((await read(secret)).text).toBe(PART);
  await page.goto(tool.url);
  expect((await read(secret, { cache: 'force-cache' })).status).toBe(404);
  expect(await read(secret, { credentials: 'include' })).toBe('blocked');
  const headers = { authorization: `Bearer ${admin.token}`, 'content-type': 'application/json' };
  expect(await read(`${url}/api/v1/repos`, { method: 'POST', headers, body: '{"name":"x"}' })).toBe(
    'blocked',
  );
  expect((await read(`${url}/api/v1/repos/${admin.user}/x`, { headers })).status).toBe(404);
});

test('a page of another origin reads nothing', async () => {
  await page.goto(stranger.url);
  expect(await read(open.at('kit'))).toBe('blocked');
});

test.each(['viewer.example', 'https://*.example', 'https://viewer.example/app'])(
  '%s is no origin',
  async (text) => {
    const { code, stderr } = await anchorage(open.path, ['serve', '--allow-origin', text]);
    expect(code).not.toBe(0);
    expect(stderr).toContain('--allow-origin');
  },
);
