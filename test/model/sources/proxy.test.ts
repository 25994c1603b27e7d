import dns from 'node:dns';
import { syncBuiltinESMExports } from 'node:module';
import ipaddr from 'ipaddr.js';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Resolver } from '../../../model/index.ts';
import { defaultLimits } from '../../../model/limits.ts';
import { httpSource } from '../../../model/sources/remote/http-source.ts';
import { proxyFor } from '../../../model/sources/remote/proxy.ts';
import { PART } from '../../support/folder.ts';
import { proxyTo } from '../../support/services/proxy.ts';
import { staticServer } from '../../support/static-server.ts';

beforeEach(() => {
  vi.stubEnv('no_proxy', 'other.test');
  // No name is really looked up, and every one that exists is this machine.
  vi.spyOn(dns, 'lookup').mockImplementation((name, _, answer) =>
    process.nextTick(() =>
      name === 'localhost' || name === '127.0.0.1'
        ? answer(null, [{ address: '127.0.0.1', family: 4 }])
        : answer(new Error(`getaddrinfo ENOTFOUND ${name}`)),
    ),
  );
  syncBuiltinESMExports();
});
afterEach(() => {
  vi.unstubAllEnvs().restoreAllMocks();
  syncBuiltinESMExports();
});

const resolve = (uri, guard = undefined, limits = {}) =>
  new Resolver({
    source: httpSource({ limits: { ...defaultLimits, remoteAttempts: 1, ...limits }, guard }),
  }).resolve(`${uri}#part`);
const saying = (reason, said) => ({ reason, message: expect.stringContaining(said) });
const letLoopbackPassForPublic = () =>
  vi.spyOn(ipaddr, 'process').mockReturnValue(ipaddr.parse('93.184.216.34'));

async function behindProxy(options = {}) {
  const host = await staticServer({ '/a.stp': PART });
  const proxy = await proxyTo([host], options);
  vi.stubEnv('http_proxy', proxy.url);
  return { host, proxy, named: host.host.replace('127.0.0.1', 'localhost') };
}

test.each([
  ['http://a.test', { HTTP_PROXY: 'http://one:1' }, 'http://one:1/'],
  ['http://a.test', { http_proxy: 'two:2', HTTP_PROXY: 'http://one:1' }, 'http://two:2/'],
  ['http://a.test', { HTTPS_PROXY: 'http://one:1' }, undefined],
  ['https://a.test', { HTTP_PROXY: 'http://one:1' }, undefined],
  ['https://a.test', { https_proxy: '', HTTPS_PROXY: 'https://u:p@one:1' }, 'https://one:1/'],
  ['https://a.test', { https_proxy: 'one:1', no_proxy: 'a.test' }, undefined],
  ['http://localhost:3000', { HTTP_PROXY: 'one:1' }, undefined],
  ['http://[::1]:3000', { HTTP_PROXY: 'one:1' }, undefined],
])('%s with %j goes through %s', (url, variables, proxy) => {
  expect(proxyFor(new URL(url), variables)?.url.href).toBe(proxy);
});

test.each([
  ['*', ['a.test', '10.0.0.1'], []],
  ['A.test', ['a.test', 'b.a.test:81', 'a.test.'], ['ba.test', 'a.test.org']],
  ['.a.test, *.b.test,', ['a.test', 'x.a.test', 'x.b.test'], ['c.test', 'c.test.']],
  ['a.test:80 b.test:81', ['a.test', 'b.test:81'], ['a.test:81', 'b.test']],
  ['10.0.0.0/8,192.168.0.1', ['10.2.3.4', '192.168.0.1:81'], ['11.0.0.1', '192.168.0.10', '[::1]']],
  ['::1,[fd00::1]:81,fe80::/10', ['[::1]', '[fd00::1]:81', '[fe80::2]'], ['[fd00::1]', '10.0.0.1']],
])('NO_PROXY=%s covers %j and not %j', (NO_PROXY, direct, proxied) => {
  const isDirect = (host) => !proxyFor(new URL(`http://${host}`), { HTTP_PROXY: 'one:1', NO_PROXY });
  expect([...direct, ...proxied].filter(isDirect)).toEqual(direct);
});

test('a link goes through the proxy, with its password, which no message shows', async () => {
  const { host, proxy } = await behindProxy({ credentials: 'ann:p@ss' });
  vi.stubEnv('http_proxy', `http://ann:p%40ss@${proxy.host}`);
  expect(await resolve(`${host.url}/a.stp`)).toMatchObject({ id: '#1' });
  expect(proxy.asked).toEqual([`GET ${host.url}/a.stp`]);
  for (const [scheme, said] of [
    ['http', 'answers 407'],
    ['socks5', 'HTTP_PROXY is not'],
  ]) {
    vi.stubEnv('http_proxy', `${scheme}://ann:hunter2@${proxy.host}`);
    const result = await resolve(`${host.url}/a.stp`);
    expect([result, result.message.includes('hunter2')]).toMatchObject([saying('unreachable', said), false]);
  }
});

test('a proxy that is down is named, and is not gone around', async () => {
  const { host, proxy } = await behindProxy();
  proxy.stop();
  expect(await resolve(`${host.url}/a.stp`)).toMatchObject(saying('unreachable', `proxy ${proxy.host}`));
  expect(host.requests).toEqual([]);
});

test('the guard judges the host, and each redirect, before the proxy hears of it', async () => {
  const { host, proxy, named } = await behindProxy();
  host.files['/moved.stp'] = (_, response) =>
    response.writeHead(302, { location: `http://${named}/a.stp` }).end();
  for (const each of [host.host, named])
    expect(await resolve(`http://${each}/a.stp`, { allowHosts: [] })).toMatchObject(
      saying('refused', 'not a public'),
    );
  expect(await resolve('http://unknown.test/a.stp', { allowHosts: [] })).toMatchObject(
    saying('unreachable', '--allow-host unknown.test:80'),
  );
  expect(await resolve(`${host.url}/moved.stp`, { allowHosts: [host.host] })).toMatchObject(
    saying('refused', named),
  );
  expect(proxy.asked).toEqual([`GET ${host.url}/moved.stp`]);
});

test('the proxy is given the address that the guard judged, and the host its name but no password', async () => {
  const { host, proxy, named } = await behindProxy({ credentials: 'ann:secret' });
  vi.stubEnv('http_proxy', `http://ann:secret@${proxy.host}`);
  letLoopbackPassForPublic();
  expect(await resolve(`http://${named}/a.stp`, { allowHosts: [] })).toMatchObject({ id: '#1' });
  expect(proxy.asked).toEqual([`CONNECT ${host.host}`]);
  const [{ headers }] = host.requests;
  expect([headers.host, headers['proxy-authorization']]).toEqual([named, undefined]);

  host.files['/silent.stp'] = () => {};
  expect(
    await resolve(`http://${named}/silent.stp`, { allowHosts: [] }, { remoteIdleMs: 200 }),
  ).toMatchObject(saying('unreachable', 'silent for'));
  vi.stubEnv('http_proxy', (await proxyTo([])).url);
  expect(await resolve(`http://${named}/a.stp`, { allowHosts: [] })).toMatchObject(
    saying('unreachable', `403 for ${host.host}; with --allow-host ${named}`),
  );
});
