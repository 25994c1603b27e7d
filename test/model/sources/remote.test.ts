import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { defaultSource, inspect, population, Resolver } from '../../../model/index.ts';
import { folderWith, model } from '../../support/folder.ts';
import { staticServer } from '../../support/static-server.ts';

const resolver = (limits = {}, options = {}) =>
  new Resolver({ source: defaultSource({ limits, ...options }) });
const part = (size) => model({ anchors: `<size>=${size};`, data: '#1=PART();' });
const listing = (uris) => model({ header: `SCHEMA_POPULATION((${uris.map((uri) => `('${uri}',$,$)`)}));` });
const whole = (response, text, headers = {}) =>
  response.writeHead(200, { 'content-length': Buffer.byteLength(text), ...headers }).end(text);
const LARGE = model({
  anchors: '<last>=#400000;',
  data: Array.from({ length: 400_000 }, (_, at) => `#${at + 1}=POINT('${'x'.repeat(60)}');`).join('\n'),
});

test('files are fetched at once, up to a bound per host', async () => {
  const held = [];
  let most = 0;
  // Answers only in threes, so fetching one at a time would never end.
  const inThrees = (_, response) => {
    most = Math.max(most, held.push(response));
    if (held.length === 3) setTimeout(() => held.splice(0).map((each) => each.end(part(1))), 30);
  };
  const names = Array.from({ length: 12 }, (_, at) => `/${at}.stp`);
  const host = await staticServer({
    '/root.stp': listing(names),
    ...Object.fromEntries(names.map((name) => [name, inThrees])),
  });
  expect(await population(resolver({ remotePerHost: 3 }), `${host.url}/root.stp`)).toMatchObject({
    complete: true,
    instances: 12,
  });
  expect(most).toBe(3);
});

test('a download stops once the interface is in hand, and goes on when the data is needed', async () => {
  const ends = [];
  const host = await staticServer({
    '/large.stp': (_, response) => {
      response.writeHead(200, { 'content-length': LARGE.length }).write(LARGE.slice(0, 1e6));
      // The first answer never goes on.
      if (ends.push(new Promise((closed) => response.on('close', closed))) > 1)
        response.end(LARGE.slice(1e6));
    },
  });
  const reading = resolver();
  expect((await inspect(reading, `${host.url}/large.stp`, { interfaceOnly: true })).anchors).toHaveLength(1);
  await ends[0];
  expect(await reading.resolve(`${host.url}/large.stp#last`)).toMatchObject({ id: '#400000' });
  expect(await reading.digest(`${host.url}/large.stp`, 'sha1')).toEqual(
    createHash('sha1').update(LARGE).digest(),
  );
  expect(host.requests).toHaveLength(2);
});

test('a file that changes between two reads is not pieced together', async () => {
  const host = await staticServer({ '/large.stp': (_, response) => whole(response, LARGE) });
  const reading = resolver();
  await reading.open(`${host.url}/large.stp`);
  host.files['/large.stp'] = (_, response) => whole(response, LARGE.replace('#400000;', '#400001;'));
  await sleep(400);
  expect(await reading.resolve(`${host.url}/large.stp#last`)).toMatchObject({
    reason: 'unreachable',
    message: expect.stringContaining('changed while'),
  });
});

test('passing faults are retried, and Retry-After is honoured', async () => {
  const times = [];
  const answers = [
    (response) => response.writeHead(429, { 'retry-after': '1' }).end(),
    (response) => response.destroy(),
    (response) =>
      response.writeHead(200, { 'content-length': part(8).length }).write('ISO', () => response.destroy()),
    (response) => whole(response, part(8)),
  ];
  const host = await staticServer({
    '/flaky.stp': (_, response) => answers[times.push(Date.now()) - 1](response),
    '/later.stp': (_, response) => response.writeHead(503, { 'retry-after': '3600' }).end(),
  });
  expect(await resolver().resolve(`${host.url}/flaky.stp#size`)).toMatchObject({ value: 8 });
  expect(times[1] - times[0]).toBeGreaterThanOrEqual(990);
  expect(await resolver().resolve(`${host.url}/later.stp#size`)).toMatchObject({ reason: 'unreachable' });
  expect(host.requests.filter(({ path }) => path === '/later.stp')).toHaveLength(1);
});

test('dead, silent and dripping hosts give a partial answer that names what is missing', async () => {
  const drip = (_, response) => {
    const timer = setInterval(() => response.write(' '), 20);
    response.on('close', () => clearInterval(timer));
  };
  const [good, dead, slow] = [
    await staticServer({ '/a.stp': listing(['b.stp']), '/b.stp': part(1) }),
    await staticServer(),
    await staticServer({ '/drip.stp': drip, '/mute.stp': () => {} }),
  ];
  await dead.stop();
  const missing = [`${dead.url}/x.stp`, `${slow.url}/drip.stp`, `${slow.url}/mute.stp`];
  const { uri } = folderWith({ 'root.stp': listing([...missing, `${good.url}/a.stp`]) });
  const { complete, instances, diagnostics } = await population(
    resolver({ remoteDeadlineMs: 2500 }),
    uri('root.stp'),
  );
  expect([complete, instances]).toEqual([false, 1]);
  expect(diagnostics).toMatchObject(
    missing.map((address) => ({ code: 'unreachable', message: expect.stringContaining(address) })),
  );
  expect(diagnostics[1].message).toContain('remoteDeadlineMs');
});

test('a cached copy is used only when its host says that it is current', async () => {
  let size = 1;
  const statuses = [];
  const host = await staticServer({
    '/p.stp': (request, response) => {
      statuses.push(request.headers['if-none-match'] === `"${size}"` ? 304 : 200);
      response.writeHead(statuses.at(-1), { etag: `"${size}"` }).end(part(size));
    },
    '/young.stp': (_, response) =>
      whole(response, part(1), { etag: '"1"', 'last-modified': new Date().toUTCString() }),
    '/secret.stp': (_, response) => whole(response, part(1), { etag: '"1"', 'cache-control': 'no-store' }),
  });
  const cache = folderWith().path;
  const read = (name = 'p.stp') =>
    resolver({ remoteAttempts: 1 }, { cache }).resolve(`${host.url}/${name}#size`);
  expect([await read(), await read(), await read('young.stp'), await read('secret.stp')]).toMatchObject(
    Array(4).fill({ value: 1 }),
  );
  size = 2;
  expect([await read(), statuses, readdirSync(cache).length]).toMatchObject([
    { value: 2 },
    [200, 304, 200],
    1,
  ]);
  await host.stop();
  expect(await read()).toMatchObject({ reason: 'unreachable' });
});

test('a token goes to its own origin, and not along a redirect', async () => {
  const other = await staticServer({ '/p.stp': part(1) });
  const own = await staticServer({
    '/p.stp': (_, response) => response.writeHead(307, { location: `${other.url}/p.stp` }).end(),
  });
  await resolver({}, { tokens: { [own.url]: 'secret' } }).resolve(`${own.url}/p.stp#size`);
  expect([own, other].map(({ requests }) => requests[0].headers.authorization)).toEqual([
    'Bearer secret',
    undefined,
  ]);
});

test('what one operation downloads is bounded', async () => {
  const host = await staticServer({ '/root.stp': listing(['a.stp']), '/a.stp': part(1) });
  const { diagnostics } = await population(resolver({ remoteTotalBytes: 300 }), `${host.url}/root.stp`);
  expect(diagnostics).toMatchObject([
    { code: 'refused', message: expect.stringContaining('remoteTotalBytes') },
  ]);
});
