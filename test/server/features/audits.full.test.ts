import { createHmac } from 'node:crypto';
import { chmodSync, globSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { reduceToFirstMigration } from '../../support/first-catalog.ts';
import { model, PART, using } from '../../support/folder.ts';
import { eventually, hosting, PUBLIC } from '../../support/hosting.ts';
import { embeddedPlaces } from '../../support/places.ts';
import { staticServer } from '../../support/static-server.ts';

const codes = (list) => list.map(({ code }) => code);

const web = await staticServer({
  '/part.stp': PART,
  '/guarded.stp': (request, response) =>
    response.writeHead(request.headers.authorization === 'Basic c2VjcmV0' ? 200 : 401).end(PART),
});
const server = await hosting({
  allowHosts: [web.host],
  credentials: [{ origin: web.url, authorization: 'Basic c2VjcmV0', users: ['ann'] }],
  limits: { webhookRetryMs: 50, webhookAttempts: 3, auditHistory: 5 },
});
const { api, repository, ann, bob, data } = server;
const auditNow = async (account, name) => (await api(account, `POST repos/${name}/audits?wait=1`)).body;

test('an audit says what is new and what is mended, and the badge follows it', async () => {
  await repository(
    'bob/frame',
    { 'frame.stp': using(`${web.url}/part.stp`), 'README.txt': 'Frame' },
    ...PUBLIC,
  );
  const badge = async () =>
    /aria-label="(.*?)"/.exec((await api(undefined, 'repos/bob/frame/badge.svg')).body)[1];
  expect([await badge(), await auditNow(bob, 'bob/frame')]).toMatchObject([
    'audit: none',
    { ok: true, files: 2, diagnostics: [] },
  ]);
  web.files['/part.stp'] = PART.replace('<part>', '<other>');
  expect(await auditNow(bob, 'bob/frame')).toMatchObject({
    ok: false,
    diagnostics: [{ code: 'no-anchor', line: 8, new: true }, { code: 'target-changed' }],
  });
  expect([await badge(), await auditNow(bob, 'bob/frame')]).toMatchObject([
    'audit: failing',
    { diagnostics: [{ new: false }], mended: [] },
  ]);
  web.files['/part.stp'] = PART;
  expect([await auditNow(bob, 'bob/frame'), await badge()]).toMatchObject([
    { ok: true, mended: [{ code: 'no-anchor' }] },
    'audit: passing',
  ]);
  for (let more = 0; more < 2; more++) await auditNow(bob, 'bob/frame');
  const listed = (await api(undefined, 'repos/bob/frame/audits')).body;
  expect([listed.audits.map(({ ok }) => ok), listed.schedule]).toEqual([
    [true, true, true, false, false],
    '0 3 * * *',
  ]);
  expect([
    (await api(ann, 'POST repos/bob/frame/audits')).status,
    (await api(undefined, 'POST repos/bob/frame/audits')).status,
  ]).toEqual([403, 401]);
});

test('a commit to the default branch repeats an audit that failed, and no other', async () => {
  const work = await repository('bob/mended', { 'a.stp': using(`${web.url}/late.stp`) });
  const audits = async () =>
    (await api(bob, 'repos/bob/mended/audits')).body.audits.map(({ cause, ok }) => `${cause} ${ok}`);
  await auditNow(bob, 'bob/mended');
  expect((await work.git('push', work.to, 'HEAD:refs/heads/other')).code).toBe(0);
  expect(await audits()).toEqual(['request false']);
  await work.change({ 'a.stp': PART });
  await eventually(async () => expect(await audits()).toEqual(['commit true', 'request false']));
  await work.change({ 'b.stp': PART });
  expect(await audits()).toHaveLength(2);
});

test('credentials serve only their users, and an audit does not show what only its auditor may read', async () => {
  const hidden = await repository('ann/hidden', {
    'part.stp': model({ anchors: '<part>=#1;', data: '#1=PART(#404);' }),
  });
  const { at } = await repository(
    'ann/open',
    { 'a.stp': using(`${web.url}/guarded.stp`), 'b.stp': using(hidden.at('part.stp')) },
    ...PUBLIC,
  );
  const resolved = async (account) => (await api(account, `resolve?uri=${at('a.stp%231')}`)).body;
  expect([await resolved(ann), await resolved(bob), await resolved()]).toMatchObject([
    { type: 'PART' },
    { reason: 'refused' },
    { reason: 'refused' },
  ]);
  const { id, diagnostics } = await auditNow(ann, 'ann/open');
  expect(diagnostics).toMatchObject([{ uri: hidden.at('part.stp'), code: 'dangling-reference' }]);
  const seen = (await api(bob, `repos/ann/open/audits/${id}`)).body;
  expect([codes(seen.diagnostics), JSON.stringify(seen).includes('404)')]).toEqual([['restricted'], false]);
  expect([
    (await api(bob, 'repos/ann/hidden/audits')).status,
    (await api(bob, 'repos/ann/hidden/badge.svg')).status,
  ]).toEqual([404, 404]);
});

test('damaged blobs are found and made again, and damaged git objects are found', async () => {
  const large = model({
    data: Array.from({ length: 90_000 }, (_, at) => `#${at + 1}=POINT(${at}.5);`).join('\n'),
  });
  const { git, at } = await repository('bob/disk', { 'large.stp': large });
  const flip = (path) => {
    const bytes = readFileSync(path);
    bytes[bytes.length - 40] ^= 1;
    chmodSync(path, 0o644);
    writeFileSync(path, bytes);
  };
  for (const which of [0, 1]) {
    flip(
      globSync(join(data, 'cache/by-source/*/*')).sort((a, b) => statSync(a).size - statSync(b).size)[which],
    );
    expect(codes((await auditNow(bob, 'bob/disk')).diagnostics)).toEqual(['damaged-blob']);
    expect((await api(bob, `resolve?uri=${at('large.stp%2390000')}`)).body.parameters).toEqual([89999.5]);
  }
  const id = (await git('rev-parse', 'HEAD:large.stp')).stdout.trim();
  flip(globSync(join(data, 'repositories/*/objects', id.slice(0, 2), id.slice(2)))[0]);
  const { ok, diagnostics } = await auditNow(bob, 'bob/disk');
  expect([ok, diagnostics[0].code, JSON.stringify(diagnostics).includes(data)]).toEqual([
    false,
    'damaged-object',
    false,
  ]);
});

test('webhooks are signed and retried, and tell of pushes, dependencies and changed audits', async () => {
  const received = [];
  web.files['/hook'] = async (request, response) => {
    received.push({ body: await text(request), signature: request.headers['x-anchorage-signature'] });
    response.writeHead(received.length === 1 ? 500 : 204).end();
  };
  const events = () => received.map(({ body }) => JSON.parse(body));
  const parts = await repository('ann/parts', { 'part.stp': PART }, ...PUBLIC);
  const user = await repository('bob/user', { 'a.stp': using(parts.at('part.stp')) });
  const { secret, id } = (await api(bob, 'repos/bob/user/webhooks', { url: `${web.url}/hook` })).body;

  await user.change({ 'notes.txt': 'x' });
  await eventually(() =>
    expect(events()).toMatchObject(
      Array(2).fill({ event: 'push', repository: 'bob/user', paths: ['notes.txt'] }),
    ),
  );
  expect(received[1]).toEqual({
    body: received[0].body,
    signature: `sha256=${createHmac('sha256', secret).update(received[0].body).digest('hex')}`,
  });
  await parts.change({ 'part.stp': PART.replace('PART', 'BETTER') });
  await eventually(() =>
    expect(events()[2]).toMatchObject({
      event: 'dependency',
      changed: [{ uri: parts.at('part.stp'), usedBy: user.at('a.stp') }],
    }),
  );

  // Once it is private, its changes are not bob's to hear of.
  await parts.change({ 'part.stp': PART }, '-o', 'private');
  await parts.change({ 'part.stp': `${PART} ` });
  await auditNow(bob, 'bob/user');
  await auditNow(bob, 'bob/user');
  await eventually(async () => {
    const { deliveries } = (await api(bob, `repos/bob/user/webhooks/${id}`)).body;
    expect(deliveries.map(({ event, attempts, delivered }) => `${event} ${attempts} ${delivered}`)).toEqual([
      'audit 1 true',
      'dependency 1 true',
      'push 2 true',
    ]);
  });
  expect(events().at(-1)).toMatchObject({ ok: false, new: [{ code: 'no-file' }] });
  expect(JSON.stringify((await api(bob, 'repos/bob/user/webhooks')).body)).not.toContain(secret);
});

test("a webhook passes the address guard, and is its owner's alone", async () => {
  const barred = await staticServer();
  const { change } = await repository('bob/hooked', { 'a.txt': 'a' }, ...PUBLIC);
  const add = (account, url) => api(account, 'repos/bob/hooked/webhooks', { url });
  expect([
    (await add(bob, barred.url)).status,
    (await add(bob, 'file:///hook')).status,
    (await add(ann, web.url)).status,
  ]).toEqual([422, 400, 403]);
  const { id } = (await add(bob, barred.url.replace('127.0.0.1', 'localhost'))).body;
  await change({ 'a.txt': 'b' });
  await eventually(async () =>
    expect((await api(bob, `repos/bob/hooked/webhooks/${id}`)).body.deliveries).toMatchObject([
      { nextAt: null, outcome: expect.stringContaining('operator to allow that host') },
    ]),
  );
  expect([barred.requests, (await api(bob, `DELETE repos/bob/hooked/webhooks/${id}`)).status]).toEqual([
    [],
    200,
  ]);
});

test('a schedule is validated, and a run missed while the server was down happens at its start', async () => {
  await repository('bob/timed', { 'part.stp': PART });
  const schedule = (text) => api(bob, 'PUT repos/bob/timed/audit-schedule', { schedule: text });
  expect([
    (await schedule('often')).status,
    (await schedule('* * * * * *')).status,
    (await schedule('off')).body,
  ]).toEqual([400, 400, { schedule: 'off', next: null }]);
  const due = new Date(Date.now() + 4000);
  await schedule(`${due.getUTCSeconds()} ${due.getUTCMinutes()} ${due.getUTCHours()} * * *`);
  await server.stop();
  await sleep(due - Date.now() + 500);
  await server.start();
  await eventually(async () =>
    expect((await api(bob, 'repos/bob/timed/audits')).body.audits).toMatchObject([
      { cause: 'schedule', ok: true },
    ]),
  );
});

test('a data folder from before the link index opens whole, and is indexed at the start', async () => {
  const old = await hosting({ places: await embeddedPlaces() });
  const { at, change } = await old.repository('ann/old', { 'part.stp': PART, 'user.stp': using('part.stp') });
  await old.stop();
  await reduceToFirstMigration(join(old.data, 'catalog.sqlite'));
  rmSync(join(old.data, 'anchorage.json'));
  await old.start();
  expect((await old.api(old.ann, `backlinks?uri=${at('part.stp')}`)).body.backlinks).toMatchObject([
    { uri: at('user.stp') },
  ]);
  expect((await change({ 'part.stp': null })).code).toBe(1);
});

test('a file that is away for an audit hides no change, and its faults are not called mended', async () => {
  const faulty = PART.replace('PART()', 'PART(#404)');
  web.files['/away.stp'] = faulty;
  await repository('bob/away', { 'a.stp': using(`${web.url}/away.stp`) });
  expect(codes((await auditNow(bob, 'bob/away')).diagnostics)).toEqual(['dangling-reference']);
  delete web.files['/away.stp'];
  expect(await auditNow(bob, 'bob/away')).toMatchObject({ diagnostics: [{ code: 'no-file' }], mended: [] });
  web.files['/away.stp'] = PART;
  expect(codes((await auditNow(bob, 'bob/away')).diagnostics)).toEqual(['target-changed']);
});

test('a rival UUID is a warning on push, and an audit notices when a link has passed to it', async () => {
  const uuid = 'bbbbbbbb-7a44-4d0e-9b6f-0c5d2e8a1b37';
  const named = { 'part.stp': PART.replace('<part>', `<${uuid}>`) };
  await repository('ann/first', named, ...PUBLIC);
  await repository('bob/by-uuid', { 'a.stp': model({ references: `#1=<#${uuid}>;`, data: '#2=USES(#1);' }) });
  expect((await auditNow(bob, 'bob/by-uuid')).diagnostics).toEqual([]);
  const rival = await repository('ann/second', { 'a.txt': '' }, ...PUBLIC);
  expect(await rival.change(named)).toEqual({
    code: 0,
    said: [expect.stringMatching(/ann\/first.*\[rival-uuid\]$/)],
  });
  await api(ann, 'PATCH repos/ann/first', { public: false });
  expect((await auditNow(bob, 'bob/by-uuid')).diagnostics).toMatchObject([
    { code: 'target-changed', message: expect.stringContaining(rival.at('part.stp')) },
  ]);
});

test('a change behind a forwarding anchor is announced too', async () => {
  const received = [];
  web.files['/far'] = async (request, response) => {
    received.push(JSON.parse(await text(request)));
    response.end();
  };
  const parts = await repository(
    'ann/behind',
    { 'inner.stp': PART, 'face.stp': model({ anchors: '<part>=<inner.stp#part>;' }) },
    ...PUBLIC,
  );
  await repository('bob/far', { 'a.stp': using(parts.at('face.stp')) });
  await api(bob, 'repos/bob/far/webhooks', { url: `${web.url}/far` });
  await parts.change({ 'inner.stp': PART.replace('PART', 'BETTER') });
  await eventually(() =>
    expect(received).toMatchObject([{ event: 'dependency', changed: [{ uri: parts.at('face.stp') }] }]),
  );
});
