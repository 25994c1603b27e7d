import { describe, expect, test } from 'vitest';
import { PART } from '../../support/folder.ts';
import { hosting, PUBLIC } from '../../support/hosting.ts';

const TOOL = 'https://tool.example';
const { url, repository, ann } = await hosting({ allowOrigins: ['https://first.example', TOOL] });
const { at } = await repository('ann/open', { 'part.stp': PART, 'a.ifc': PART }, ...PUBLIC);
const secret = await repository('ann/secret', { 'part.stp': PART });
const get = (headers, address = at('part.stp'), method = 'GET') => fetch(address, { headers, method });
const etag = (await get({})).headers.get('etag');
const resolving = `${url}/api/v1/resolve?uri=${encodeURIComponent(at('part.stp#part'))}`;

describe('Accept', () => {
  test.each([
    'model/step, text/html;q=0.1',
    'application/x-step, text/html;q=0.9',
    'model/*, text/*;q=0.5',
    'text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2',
    'text/html, image/gif, image/jpeg, */*; q=0.2',
    'text/html;q=0, */*',
    'text/*',
    '*/*',
  ])('%s gets the file', async (accept) => {
    for (const name of ['part.stp', 'a.ifc'])
      expect(await (await get({ accept }, at(name))).text()).toBe(PART);
  });

  test.each([
    'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8',
    'text/html, application/xhtml+xml, image/jxr, */*',
    'model/step;q=0.5, text/html',
    'text/html',
  ])('%s gets the web app', async (accept) => {
    const { headers } = await get({ accept });
    expect(headers.get('content-type')).toContain('text/html');
    expect(headers.get('vary')).toContain('Accept');
  });
});

describe('conditions', () => {
  const LONG_AGO = 'Mon, 01 Jan 1990 00:00:00 GMT';
  test.each([
    [{ 'if-match': 'TAG' }, 200],
    [{ 'if-match': '*' }, 200],
    [{ 'if-match': '"a,b" ,TAG' }, 200],
    [{ 'if-match': '"other"' }, 412],
    [{ 'if-match': '"*"' }, 412],
    [{ 'if-match': 'W/TAG' }, 412],
    [{ 'if-match': '"other"', 'if-none-match': 'TAG' }, 412],
    [{ 'if-match': '"other"', range: 'bytes=0-1' }, 412],
    [{ 'if-match': 'TAG', range: 'bytes=0-1' }, 206],
    [{ 'if-match': 'TAG', 'if-none-match': 'TAG' }, 304],
    [{ 'if-none-match': '*' }, 304],
    [{ 'if-none-match': '"a", W/TAG' }, 304],
    [{ 'if-none-match': '"a", "*"' }, 200],
    [{ 'if-none-match': 'TAG', range: 'bytes=99999-' }, 304],
    [{ 'if-unmodified-since': LONG_AGO }, 200],
    [{ 'if-range': 'TAG', range: 'bytes=0-1' }, 206],
    [{ 'if-range': 'W/TAG', range: 'bytes=0-1' }, 200],
    [{ 'if-range': LONG_AGO, range: 'bytes=0-1' }, 200],
    [{ range: 'lines=99999-' }, 200],
    [{ range: 'bytes=-99999' }, 200],
  ])('%j is answered with %i', async (conditions, status) => {
    const headers = JSON.parse(
      JSON.stringify(conditions),
      (_, value) => value.replace?.('TAG', etag) ?? value,
    );
    for (const method of ['GET', 'HEAD']) expect((await get(headers, undefined, method)).status).toBe(status);
  });

  test('tell nothing about a file that is absent or private', async () => {
    for (const address of [at('none.stp'), secret.at('part.stp')])
      for (const headers of [{ 'if-match': '"other"' }, { 'if-none-match': '*' }])
        expect((await get(headers, address)).status).toBe(404);
  });

  test('keep the API from making a change whose If-Match cannot hold', async () => {
    const { status } = await fetch(`${url}/api/v1/repos/ann/secret`, {
      method: 'PATCH',
      headers: {
        authorization: `Bearer ${ann.token}`,
        'content-type': 'application/json',
        'if-match': '"a"',
      },
      body: '{"public":true}',
    });
    expect(status).toBe(412);
    expect((await get({}, secret.at('part.stp'))).status).toBe(404);
  });
});

describe('other origins', () => {
  const allowed = async (...request) => (await get(...request)).headers.get('access-control-allow-origin');

  test('may read files, resolutions and refusals if they are named', async () => {
    for (const address of [at('part.stp'), at('none.stp'), resolving]) {
      expect(await allowed({ origin: TOOL }, address)).toBe(TOOL);
      for (const origin of [`${TOOL}.evil.example`, 'http://tool.example', 'null'])
        expect(await allowed({ origin }, address)).toBeNull();
      expect((await get({}, address)).headers.get('vary')).toContain('Origin');
    }
  });

  test('may not use cookies, write, or read anything else', async () => {
    expect(await allowed({ origin: TOOL, cookie: 'anchorage_session=a' })).toBeNull();
    expect(await allowed({ origin: TOOL }, `${url}/healthz`)).toBeNull();
    const preflight = (method) =>
      allowed({ origin: TOOL, 'access-control-request-method': method }, resolving, 'OPTIONS');
    expect([await preflight('GET'), await preflight('POST')]).toEqual([TOOL, null]);
  });

  test.each([
    [undefined, null],
    [['*'], '*'],
  ])('with the setting %j are told %j', async (allowOrigins, told) => {
    const other = await hosting({ allowOrigins });
    expect(await allowed({ origin: TOOL }, `${other.url}/api/v1/repos`)).toBe(told);
  });
});
