import { once } from 'node:events';
import { globSync, utimesSync, writeFileSync } from 'node:fs';
import { request as httpRequest } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, model } from '../support/folder.ts';
import { clientOf, eventually, hosting } from '../support/hosting.ts';
import { embeddedPlaces } from '../support/places.ts';
import { anchorage, push, request } from '../support/programs.ts';
import { serving } from '../support/serving.ts';

test.each([
  [{ ANCHORAGE_PUBLIC_URL: 'models.example.com' }, 'ANCHORAGE_PUBLIC_URL'],
  [{ ANCHORAGE_TRUST_PROXY: '10.0.0.0/99' }, 'an IP address'],
  [{ ANCHORAGE_SIGN_UP: 'maybe' }, 'on, off'],
  [{ ANCHORAGE_LIMIT: 'pushBytes=1,nothing=2' }, 'NAME=N'],
  [{ ANCHORAGE_AUDIT_SCHEDULE: 'often' }, 'cron pattern'],
  [{ ANCHORAGE_DATABASE: 'mysql://ann:hunter2@host/name' }, 'not a PostgreSQL URL'],
  [{ ANCHORAGE_S3: 'http://ann:hunter2@host' }, 'ANCHORAGE_S3_SECRET_KEY'],
])('%j stops the start before anything is written', async (variables, said) => {
  const { path } = folderWith();
  const { code, stderr } = await anchorage(path, ['serve'], variables);
  expect([code > 0, stderr, stderr.includes('hunter2'), globSync(join(path, '*'))]).toEqual([
    true,
    expect.stringContaining(said),
    false,
    [],
  ]);
});

test('variables configure the server, a flag wins, and the log has requests but no secrets', async () => {
  const env = {
    ANCHORAGE_SIGN_UP: 'off',
    ANCHORAGE_LOG_LEVEL: 'silent',
    ANCHORAGE_METRICS_TOKEN: 'scraper-secret',
    ANCHORAGE_DATABSE: 'typo-secret',
  };
  const { url, admin, log } = await serving(await embeddedPlaces(), { env, flags: ['--log-level', 'debug'] });
  const { api, repository } = clientOf(url, { admin });
  await repository('admin/private-name', { 'a.txt': '' });
  expect((await api(undefined, 'sign-up', { name: 'ann', password: 'password-secret' })).status).toBe(403);
  await api(admin, 'meshes/pass-secret?query-secret');
  await api(admin, 'repos/admin/private-name');
  expect((await request(url, admin, '/metrics')).status).toBe(401);
  const { body } = await request(url, { token: 'scraper-secret' }, '/metrics');
  expect(body).toContain(
    'anchorage_request_seconds_count{method="GET",route="/repos/:owner/:repo",status="200"} 1',
  );
  expect([/^process_resident_memory_bytes \d+/m.test(body), body.includes('private-name')]).toEqual([
    true,
    false,
  ]);
  expect((await request(url, undefined, '/readyz')).body).toEqual({
    status: 'ok',
    catalog: 'ok',
    blobs: 'ok',
    disk: 'ok',
  });
  await eventually(() => expect(log()).toContain('/readyz'));
  const lines = log()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines).toContainEqual(
    expect.objectContaining({
      method: 'POST',
      route: 'git',
      user: 'admin',
      repository: 'admin/private-name',
      code: 'push-accepted',
    }),
  );
  expect(lines).toContainEqual(
    expect.objectContaining({ msg: expect.stringContaining('ANCHORAGE_DATABSE is not a setting') }),
  );
  expect(log()).not.toMatch(/secret|anc_/);
});

test.each([
  ['finishes', 25_000, 201],
  ['is cut off after shutdownMs', 200, 'ECONNRESET'],
])('on SIGTERM no new request is taken, and one under way %s', async (_, shutdownMs, outcome) => {
  const { url, admin, signal } = await serving(await embeddedPlaces(), {
    flags: ['--limit', `shutdownMs=${shutdownMs}`],
  });
  const upload = httpRequest(`${url}/api/v1/uploads?name=a.txt`, {
    method: 'POST',
    headers: { authorization: `Bearer ${admin.token}`, expect: '100-continue' },
  });
  const answered = once(upload, 'response').then(
    ([response]) => response.resume().statusCode,
    ({ code }) => code,
  );
  await once(upload, 'continue');
  const exited = signal('SIGTERM');
  await eventually(() => expect(fetch(`${url}/healthz`)).rejects.toThrow());
  if (outcome === 201) upload.end('text');
  expect([await answered, await exited]).toEqual([outcome, 0]);
});

test('a proxy is believed only if it is named', async () => {
  const forwarded = (address) => ({
    'x-forwarded-for': address,
    'x-forwarded-proto': 'https',
    'x-forwarded-host': 'models.example.com',
  });
  for (const [trustProxy, statuses, secure] of [
    [[], [200, 429, 429], false],
    [['loopback'], [200, 200, 429], true],
  ]) {
    const { url } = await hosting({ trustProxy, limits: { writesPerMinute: 1 } });
    const answers = [];
    for (const address of ['192.0.2.1', '192.0.2.2', '192.0.2.1'])
      answers.push(await request(url, undefined, 'DELETE /api/v1/session', undefined, forwarded(address)));
    expect([
      answers.map(({ status }) => status),
      answers[0].headers.get('set-cookie').includes('Secure'),
    ]).toEqual([statuses, secure]);
  }
});

test('too many requests give 429, while health checks go on', async () => {
  const { api, url } = await hosting({ limits: { requestsPerMinute: 1 } });
  await api(undefined, 'repos');
  const { status, body, headers } = await api(undefined, 'repos');
  expect([status, body.detail, Number(headers.get('retry-after')) > 0]).toEqual([
    429,
    expect.stringContaining('requestsPerMinute'),
    true,
  ]);
  expect((await request(url, undefined, '/readyz')).status).toBe(200);
});

test('too many bytes give 413, with the name of the limit', async () => {
  const { url, api, ann, upload, repository } = await hosting({
    limits: { requestBytes: 500, uploadBytes: 500, pushBytes: 5000, pushCommandBytes: 1000 },
  });
  const { path, to, write } = await repository('ann/small', { 'a.txt': '' });
  const command = `0069${'0'.repeat(40)} ${'1'.repeat(40)} refs/heads/branch00`;
  const pushing = (body) =>
    fetch(`${url}/ann/small.git/git-receive-pack`, {
      method: 'POST',
      headers: { authorization: `Bearer ${ann.token}` },
      body,
    }).then((response) => response.json());
  const refusals = {
    requestBytes: (await api(ann, 'repos', { name: 'x'.repeat(500) })).body,
    uploadBytes: await upload(ann, 'a.txt', 'x'.repeat(501)),
    pushBytes: await pushing('0'.repeat(5001)),
    pushCommandBytes: await pushing(command.repeat(20)),
  };
  for (const [limit, refusal] of Object.entries(refusals))
    expect(refusal).toMatchObject({ status: 413, detail: expect.stringContaining(limit) });
  write({ 'b.bin': crypto.getRandomValues(new Uint8Array(6000)) });
  expect((await push(path, to)).stderr).toContain('413');
});

test('the cache is pruned to its limit under a running server, and leftovers of crashes go', async () => {
  const { api, ann, repository, data, places, users } = await hosting();
  const points = Array.from({ length: 90_000 }, (_, at) => `#${at + 1}=POINT(${at}.5);`).join('\n');
  const { at } = await repository('ann/large', { 'large.stp': model({ data: points }) });
  const point = async (id) => (await api(ann, `resolve?uri=${at('large.stp')}%23${id}`)).body.parameters;
  expect(await point(1)).toEqual([0.5]);
  const [repositoryFolder] = globSync(join(data, 'repositories/*-*.git'));
  for (const name of ['index-old', 'index-new']) writeFileSync(join(repositoryFolder, name), '');
  const kept = () => globSync([join(data, 'cache/by-source/*/*'), join(repositoryFolder, 'index-*')]);
  expect(kept()).toHaveLength(4);
  for (const path of kept()) if (!path.endsWith('index-new')) utimesSync(path, 0, 0);
  await hosting({ places, users, limits: { diskCacheBytes: 1 } });
  await eventually(() => expect(kept()).toEqual([join(repositoryFolder, 'index-new')]));
  expect(await point(2)).toEqual([1.5]);
});
