/** Every route, for every kind of caller, against a private repository. */

import { createHash } from 'node:crypto';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROUTES } from '../../server/api.ts';
import { addUser } from '../../server/features/accounts/add-user.ts';
import { LFS_ROUTES } from '../../server/features/lfs/router.ts';
import { pointerText } from '../../storage/lfs/pointer.ts';
import { expectDeclared } from '../support/declared-responses.ts';
import { AS1 } from '../support/exports.ts';
import { folderWith, model, PART, scripted, using, WORKPLAN, workpiece } from '../support/folder.ts';
import { hosting, PUBLIC } from '../support/hosting.ts';
import { mailbox } from '../support/mailbox.ts';
import { openIdProvider } from '../support/openid-provider.ts';
import { git, push, remote, request } from '../support/programs.ts';
import { staticServer } from '../support/static-server.ts';
import { tradeModel } from '../support/trades.ts';
import { example } from '../support/workplans.ts';

const hooks = await staticServer();
const box = await mailbox();
const provider = await openIdProvider();
const server = await hosting({
  oidc: provider.settings,
  ...box.settings,
  allowHosts: [hooks.host],
  limits: { signInsPerMinute: 1000, scriptMs: 30_000 },
});
const { url, api, repository, commit, places, ann, bob: stranger } = server;
provider.register(url);
const [reader, writer] = [await addUser(places, 'reader'), await addUser(places, 'writer')];
const CALLERS = { anonymous: undefined, stranger, reader, writer, owner: ann };

const UUID = 'aaaaaaaa-7a44-4d0e-9b6f-0c5d2e8a1b37';
const open = await repository('bob/open', { 'part.stp': PART }, ...PUBLIC);
const secret = await repository('ann/secret', {
  'job.stp': example('workplan.stp'),
  'as1.stp': AS1,
  'house.ifc': tradeModel('house'),
  'plan.stp': WORKPLAN,
  'piece.stp': workpiece(),
  'classified.stp': scripted('function tell() { return "CLASSIFIED"; }', {
    anchors: `<part>=#1;<${UUID}>=#1;`,
    data: "#1=PRODUCT('CLASSIFIED','','',());",
  }),
  'classified-user.stp': using(open.at('part.stp')),
});
for (const [user, access] of [
  ['reader', 'read'],
  ['writer', 'write'],
])
  await api(ann, `PUT repos/ann/secret/collaborators/${user}`, { access });

const REPO = '/api/v1/repos/ann/secret';
const LFS = '/ann/secret.git/info/lfs';
const FILE = '/ann/secret/at/main/classified.stp';
const ask = (account, route, body?) => request(url, account, route, body);
const ownerAsks = async (route, body?) => (await ask(ann, route, body)).body;
let serial = 0;
const fresh = () => `n${++serial}`;
const proposal = async () => (await commit(ann, 'ann/secret', { [fresh()]: '' }, { propose: true })).body;
const placement = (name) => ({ path: 'rig.stp', name, model: secret.at('as1.stp'), at: [0, 0, 0] });
await ask(ann, `${REPO}/place`, placement('first'));
const webhook = () => ownerAsks(`${REPO}/webhooks`, { url: hooks.url, events: ['dependency'] });
const OBJECT = { oid: createHash('sha256').update('"CLASSIFIED"').digest('hex'), size: 12 };
await ask(ann, `PUT ${LFS}/objects/${OBJECT.oid}?size=12`, 'CLASSIFIED');
await commit(ann, 'ann/secret', { 'large.bin': pointerText(OBJECT) });
const [first, audit, hook] = [
  await proposal(),
  await ownerAsks(`POST ${REPO}/audits?wait=1`),
  await webhook(),
];
/** An organisation in which each caller has the role of their name. */
async function organisation() {
  const name = fresh();
  await ownerAsks('/api/v1/orgs', { name });
  await ownerAsks(`PUT /api/v1/orgs/${name}/members/reader`, { role: 'read' });
  await ownerAsks(`PUT /api/v1/orgs/${name}/members/writer`, { role: 'write' });
  return { name };
}
const crew = await organisation();
const readers = (await commit(reader, 'ann/secret', { [fresh()]: '' }, { propose: true })).body;
const meshOf = async (account) =>
  (await ask(account, '/api/v1/scene?uri=/ann/secret/at/main/as1.stp')).body.nodes?.find(({ mesh }) => mesh)
    .mesh;

/** Another private repository with the same collaborators, for a route that would do away with the first. */
async function sibling(method?, body?) {
  const suffix = `-${fresh()}`;
  await api(ann, 'repos', { name: `secret${suffix}` });
  await api(ann, `PUT repos/ann/secret${suffix}/collaborators/reader`, { access: 'read' });
  await api(ann, `PUT repos/ann/secret${suffix}/collaborators/writer`, { access: 'write' });
  if (method) await ask(ann, `${method} ${REPO}${suffix}`, body);
  return { suffix, body: {} };
}

// For anonymous, stranger, reader, writer and owner. 2 stands for any success or redirect.
const ANYONE = [2, 2, 2, 2, 2];
const ACCOUNTS = [401, 2, 2, 2, 2];
const ADMIN = [401, 403, 403, 403, 403];
const READERS = [404, 404, 2, 2, 2];
const SIGNED_READERS = [401, 404, 2, 2, 2];
const WRITERS = [401, 404, 403, 2, 2];
const OWNER = [401, 404, 403, 403, 2];
const SEEN_BY_OWNER = [401, 404, 404, 404, 2];
const OFFERED_TO_READER = [401, 404, 2, 404, 404];

/** By route: who may, and what to send, as the rest of the query or as `[path, body]`. */
const API = {
  ...Object.fromEntries(
    [
      'interface',
      'population',
      'flatten',
      'archive',
      'backlinks',
      'tolerances',
      'instances',
      'references',
      'source',
      'check',
      'attributes',
      'release',
      'scene',
    ].map((name) => [
      `GET /${name}`,
      [READERS, { query: `uri=${name === 'scene' ? '/ann/secret/at/main/as1.stp' : FILE}` }],
    ]),
  ),
  ...Object.fromEntries(
    ['properties', 'properties/names', 'properties/values', 'bom', 'bom/csv'].map((name) => [
      `GET /${name}`,
      [READERS, { query: 'uri=/ann/secret/at/main/as1.stp&measures=0&group=Identity&name=Name' }],
    ]),
  ),
  'GET /thumbnail': [READERS, { query: 'uri=/ann/secret/at/main/as1.stp%23bolt' }],
  'POST R/lock': [WRITERS, { body: { path: 'as1.stp' } }],
  'GET R/cover': [READERS],
  'GET /nc': [READERS, { query: 'uri=/ann/secret/at/main/job.stp' }],
  'GET /gcode': [READERS, { query: 'uri=/ann/secret/at/main/job.stp' }],
  'GET /resolve': [READERS, { query: `uri=${FILE}%23part` }],
  'GET /diff': [READERS, { query: `a=${open.at('part.stp')}&b=${FILE}` }],
  'GET /overlaps': [READERS, { query: `a=${FILE}&b=${FILE}` }],
  'GET /checkout': [READERS, { query: 'uri=/ann/secret/at/main/as1.stp%23bolt' }],
  'POST /merge': [
    SIGNED_READERS,
    { body: Object.fromEntries(['base', 'ours', 'theirs'].map((side) => [side, secret.at('house.ifc')])) },
  ],
  'GET /meshes/{id}': [READERS, async (account) => ({ id: (await meshOf(account)) ?? (await meshOf(ann)) })],
  'GET /registry/{uuid}': [READERS, { uuid: UUID, query: 'near=ann/secret' }],
  'GET /search': [ANYONE, { query: 'q=class' }],
  'POST /run': [READERS, { body: { uri: FILE, function: 'tell' } }],
  'POST /links': [
    WRITERS,
    () => ({
      body: {
        workplan: secret.at('plan.stp'),
        workpiece: secret.at('piece.stp'),
        as: 'as-is',
        repo: 'ann/secret',
        path: `${fresh()}.stp`,
      },
    }),
  ],
  'POST /federations': [
    WRITERS,
    () => ({ body: { models: [secret.at('house.ifc')], repo: 'ann/secret', path: `${fresh()}.ifc` } }),
  ],
  'GET /assembly': [READERS, { query: 'uri=/ann/secret/at/main/rig.stp' }],
  'POST R/place': [WRITERS, () => ({ body: placement(fresh()) })],
  'POST R/releases': [WRITERS, () => ({ body: { model: 'as1.stp', path: `${fresh()}.p21` } })],
  'POST R/unplace': [WRITERS, { body: { path: 'rig.stp', name: 'first', dryRun: true } }],
  'POST /scene/branches': [
    READERS,
    { body: { uri: '/ann/secret/at/main/as1.stp', branches: [{ path: [], skip: 0 }] } },
  ],
  'GET /scene/face': [READERS, { query: 'uri=/ann/secret/at/main/as1.stp&product=bolt&face=3' }],
  // A pass that does not hold is an entry of the answer, which scenes.full.test.ts checks.
  'POST /meshes': [ANYONE, { body: { ids: ['none'] } }],
  'POST /scene': [ACCOUNTS, { body: { uri: open.at('draft.stp'), text: PART } }],
  'POST /adoptions': [WRITERS, { body: { uri: FILE } }],
  'POST /uploads': [
    ACCOUNTS,
    { query: 'name=a.txt', headers: { 'content-type': 'application/octet-stream' }, body: 'text' },
  ],

  'GET /user': [ACCOUNTS],
  'POST /users': [ADMIN, { body: { name: 'new' } }],
  'POST /sign-up': [ANYONE, () => ({ body: { name: fresh(), password: 'correct horse' } })],
  'GET /session': [ANYONE],
  'POST /session': [ACCOUNTS, (account) => ({ body: { token: account?.token ?? 'none' } })],
  'DELETE /session': [ANYONE],
  'PUT /user/password': [ACCOUNTS, { body: { password: 'correct horse' } }],
  'GET /user/mail': [ACCOUNTS],
  'PUT /user/mail': [ACCOUNTS, { body: { address: 'someone@example.com' } }],
  'POST /user/mail/verification': [[401, 400, 400, 400, 400], { body: { secret: 'wrong' } }],
  'DELETE /user/mail': [ACCOUNTS],
  'POST /password-reset': [ANYONE, { body: { account: 'ann' } }],
  'GET /notifications': [ACCOUNTS],
  'GET /notifications/unread': [ANYONE],
  'PATCH /notifications': [ACCOUNTS, { body: { read: true } }],
  'GET /user/notifications': [ACCOUNTS],
  'PATCH /user/notifications': [ACCOUNTS, { body: { audit: { app: true, mail: false } } }],
  'GET /user/tokens': [ACCOUNTS],
  'POST /user/tokens': [ACCOUNTS, { body: { name: 'a', scope: 'read' } }],
  // It is the owner's, whose later requests would fail if another could revoke it.
  'DELETE /user/tokens/{id}': [
    ACCOUNTS,
    (account) => ({
      id: createHash('sha256')
        .update(account === ann ? '' : ann.token)
        .digest('hex'),
    }),
  ],

  'POST /new-password': [
    ANYONE,
    async () => {
      const { user } = await addUser(places, fresh());
      const link = (await api(server.admin, `POST users/${user}/reset-link`)).body;
      return { body: { secret: new URL(link.url).hash.slice(1), password: 'correct horse' } };
    },
  ],
  'GET /sign-on': [ANYONE],
  'POST /sign-on': [ANYONE, { body: {} }],
  'GET /sign-on/callback': [ANYONE],
  // It needs the passwords that an earlier row has set.
  'DELETE /sign-on': [ACCOUNTS],
  'GET /users': [ADMIN],
  'PATCH /users/{name}': [ADMIN, { name: 'new', body: { disabled: false } }],
  'POST /users/{name}/reset-link': [ADMIN, { name: 'new' }],
  'DELETE /users/{name}/sessions': [ADMIN, { name: 'new' }],
  'DELETE /users/{name}/tokens': [ADMIN, { name: 'new' }],
  'DELETE /users/{name}': [ADMIN, { name: 'new' }],

  'GET /orgs': [ACCOUNTS],
  'POST /orgs': [ACCOUNTS, () => ({ body: { name: fresh() } })],
  'DELETE /orgs/{name}': [OWNER, organisation],
  'GET /orgs/{name}/log': [OWNER, crew],
  'GET /orgs/{name}/members': [SIGNED_READERS, crew],
  'PUT /orgs/{name}/members/{user}': [OWNER, { ...crew, user: 'admin', body: { role: 'read' } }],
  'DELETE /orgs/{name}/members/{user}': [OWNER, { ...crew, user: 'admin' }],

  'GET /repos': [ANYONE],
  'POST /repos': [ACCOUNTS, () => ({ body: { name: fresh() } })],
  'GET R': [READERS],
  'PATCH R': [OWNER, { body: { public: false } }],
  'GET R/dependents': [OWNER],
  'DELETE R': [OWNER, () => sibling()],
  'POST R/undelete': [SEEN_BY_OWNER, () => sibling('DELETE')],
  'POST R/erase': [SEEN_BY_OWNER, () => sibling('DELETE')],
  'GET /user/offers': [ACCOUNTS],
  'POST R/offer': [OFFERED_TO_READER, () => sibling('PATCH', { owner: 'reader' })],
  'DELETE R/offer': [OFFERED_TO_READER, () => sibling('PATCH', { owner: 'reader' })],
  'GET /storage/{owner}': [SEEN_BY_OWNER, { owner: 'ann' }],
  'PUT /storage/{owner}/quota': [ADMIN, { owner: 'ann', body: { bytes: null } }],
  'POST R/forks': [SIGNED_READERS, () => ({ body: { name: fresh() } })],
  'GET R/purge': [OWNER],
  'POST R/purge': [OWNER, async () => ({ body: { plan: (await ownerAsks(`${REPO}/purge`)).plan } })],
  'POST R/upload-checks': [SIGNED_READERS, { body: { files: [] } }],
  'POST R/upload-ways': [SIGNED_READERS, { body: { paths: ['as1.stp'] } }],
  'POST R/restore': [WRITERS, { body: { path: 'as1.stp', from: 'main' } }],
  'GET R/enforcement': [READERS],
  'PUT R/enforcement': [OWNER, { body: { enforces: 'nothing' } }],
  'GET R/tree': [READERS],
  'GET R/commits': [READERS],
  'GET R/commits/{id}': [READERS, { id: 'main' }],
  'POST R/commits': [WRITERS, { body: { message: 'Nothing', files: [{ path: 'absent', remove: true }] } }],
  'GET R/collaborators': [OWNER],
  'PUT R/collaborators/{user}': [OWNER, { user: 'admin', body: { access: 'read' } }],
  'DELETE R/collaborators/{user}': [OWNER, { user: 'admin' }],
  'POST R/audits': [WRITERS, { query: 'wait=1' }],
  'GET R/audits': [READERS],
  'GET R/audits/{id}': [READERS, { id: audit.id }],
  'PUT R/audit-schedule': [OWNER, { body: { schedule: 'off' } }],
  'GET R/badge.svg': [READERS],
  'GET R/overrides': [READERS],
  'GET R/log': [OWNER],
  'GET R/webhooks': [OWNER],
  'POST R/webhooks': [OWNER, { body: { url: hooks.url, events: ['dependency'] } }],
  'GET R/webhooks/{id}': [OWNER, { id: hook.id }],
  'DELETE R/webhooks/{id}': [OWNER, webhook],
  'GET R/proposals': [READERS],
  'GET R/proposals/{id}': [READERS, { id: first.proposal }],
  'GET R/proposals/{id}/check': [SIGNED_READERS, { id: first.proposal }],
  'GET R/proposals/{id}/pins': [READERS, { id: first.proposal }],
  'POST R/proposals/{id}/comments': [SIGNED_READERS, { id: first.proposal, body: { text: 'Good' } }],
  // The proposal is the reader's, since nobody approves their own.
  'POST R/proposals/{id}/approvals': [WRITERS, { id: readers.proposal, body: { head: readers.commit } }],
  'DELETE R/proposals/{id}/approvals': [SIGNED_READERS, { id: readers.proposal }],
  'POST R/proposals/{id}/reviewers': [WRITERS, { id: first.proposal, body: { user: 'writer' } }],
  'GET R/protection': [READERS],
  'PUT R/protection': [OWNER, { body: { approvals: null } }],
  'DELETE R/protection': [OWNER],
  'POST R/proposals/{id}/merge': [
    WRITERS,
    () => proposal().then((made) => ({ id: made.proposal, body: { head: made.commit } })),
  ],
  'POST R/proposals/{id}/close': [WRITERS, async () => ({ id: (await proposal()).proposal })],
};

const lock = async () => ({
  id: (await ownerAsks(`${LFS}/locks`, { path: fresh() })).lock.id,
  body: { force: true },
});
const batch = (operation) => ({ body: { operation, objects: [OBJECT] } });
/** As above, with who may at the address for proposals. */
const LARGE_FILES = [
  ['POST /objects/batch', SIGNED_READERS, SIGNED_READERS, batch('download')],
  ['POST /objects/batch', WRITERS, SIGNED_READERS, batch('upload')],
  ['POST /objects/verify', WRITERS, SIGNED_READERS, { body: OBJECT }],
  ['PUT /objects/{oid}', WRITERS, SIGNED_READERS, { ...OBJECT, query: 'size=12', body: 'CLASSIFIED' }],
  ['GET /objects/{oid}', SIGNED_READERS, SIGNED_READERS, OBJECT],
  ['GET /locks', SIGNED_READERS, SIGNED_READERS],
  ['POST /locks', WRITERS, WRITERS, () => ({ body: { path: fresh() } })],
  ['POST /locks/verify', WRITERS, SIGNED_READERS, { body: {} }],
  ['POST /locks/{id}/unlock', OWNER, OWNER, lock],
];

const gitRequest = (service) => ({
  headers: { 'content-type': `application/x-${service}-request` },
  raw: '0000',
});
const GIT = [
  ['GET /info/refs', SIGNED_READERS, SIGNED_READERS, { query: 'service=git-upload-pack' }],
  ['GET /info/refs', WRITERS, SIGNED_READERS, { query: 'service=git-receive-pack' }],
  ['POST /git-upload-pack', SIGNED_READERS, SIGNED_READERS, gitRequest('git-upload-pack')],
  ['POST /git-receive-pack', WRITERS, SIGNED_READERS, gitRequest('git-receive-pack')],
];

const CASES = [
  ...Object.entries(API).map(([route, [who, sent]]) => [
    route.replace(' R', ' /repos/ann/secret').replace(' ', ' /api/v1'),
    who,
    sent,
  ]),
  ...[
    [LARGE_FILES, '/info/lfs'],
    [GIT, ''],
  ].flatMap(([rows, below]) =>
    rows.flatMap(([route, who, whoProposes, sent]) => [
      [route.replace(' ', ` /ann/secret.git${below}`), who, sent],
      [route.replace(' ', ` /ann/secret/proposals.git${below}`), whoProposes, sent],
    ]),
  ),
  [`GET ${FILE}`, READERS],
];

/** The operations whose successful answer has been held to its schema. */
const answered = new Set();

async function send(account, route, sent, name = 'secret') {
  const renamed = (text) => text?.replaceAll('ann/secret', `ann/${name}`);
  const [method, path] = route
    .replace('ann/secret', `$&${sent.suffix ?? ''}`)
    .replace(/\{(\w+)\}/g, (_, part) => sent[part])
    .split(' ');
  const response = await fetch(renamed(`${url}${path}?${sent.query ?? ''}`), {
    method,
    redirect: 'manual',
    body: sent.raw ?? renamed(JSON.stringify(sent.body)),
    headers: {
      'content-type': 'application/json',
      ...(account && { authorization: `Bearer ${account.token}` }),
      ...sent.headers,
    },
  });
  const text = await response.text();
  const operationId = await expectDeclared(method, response.url, response, text);
  if (response.status < 400) answered.add(operationId);
  return { status: response.status, text: text.replaceAll(`ann/${name}`, 'ann/secret') };
}

test('the table has every route', async () => {
  const { paths } = (await api(undefined, 'openapi.json')).body;
  const documented = Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map(
      (method) =>
        `${method.toUpperCase()} ${path.replace('/api/v1', '').replace('/repos/{owner}/{repo}', 'R')}`,
    ),
  );
  expect(Object.keys(API).sort()).toEqual(documented.sort());
  const served = LFS_ROUTES.map(
    ({ method, path }) => `${method.toUpperCase()} ${path.replace(/:(\w+)/, '{$1}')}`,
  );
  expect(new Set(LARGE_FILES.map(([route]) => route))).toEqual(new Set(served));
});

test.each(CASES)('%s allows %j', async (route, who, sending = {}) => {
  const statuses = [];
  // The owner first, so that every cache is warm for the others.
  for (const account of Object.values(CALLERS).reverse()) {
    const sent = typeof sending === 'function' ? await sending(account) : sending;
    const answer = await send(account, route, sent);
    statuses.unshift(answer.status < 400 ? 2 : answer.status);
    if (account && account !== stranger) continue;
    expect(answer.text).not.toMatch(/CLASSIFIED|classified-user/);
    if (answer.status >= 400) expect(answer).toEqual(await send(account, route, sent, 'absent'));
  }
  expect(statuses).toEqual(who);
});

test('the cases above have had a successful answer from every route, as it is declared', async () => {
  // None of their callers is an admin. In the table's order, these make an account, change it and remove it.
  for (const [route, , sent = {}] of CASES.filter(([, who]) => who === ADMIN))
    await send(server.admin, route, sent);
  // Nor has any of them opened a mail.
  await api(ann, 'PUT user/mail', { address: 'ann@example.com' });
  const verification = { secret: (await box.link('ann@example.com')).hash.slice(1) };
  await send(ann, 'POST /api/v1/user/mail/verification', { body: verification });
  expect(ROUTES.map(({ id }) => id).filter((id) => !answered.has(id))).toEqual([]);
});

test.each(
  CASES.filter(([route, who]) => who === WRITERS || who === OWNER || /forks|comments|uploads/.test(route)),
)("%s is refused to the owner's token of scope read", async (route, _, sending = {}) => {
  const weak = await ownerAsks('/api/v1/user/tokens', { name: 'weak', scope: 'read' });
  expect(await send(weak, route, typeof sending === 'function' ? await sending(weak) : sending)).toEqual({
    status: 403,
    text: expect.stringContaining('"scope"'),
  });
});

describe('nothing private shows through what is public', async () => {
  const UNFORKED = UUID.replace('a', 'b');
  await repository('ann/named', { 'a.stp': model({ anchors: `<${UNFORKED}>='CLASSIFIED';` }) });
  const door = await repository(
    'bob/door',
    {
      'door.stp': scripted('function peek() { return this.part.$value.valueOf(); }', {
        anchors: `<part>=<${url}${FILE}#part>;<named>=<#${UNFORKED}>;`,
      }),
      'user.stp': model({ references: `#1=<${url}${FILE}#part>;`, data: '#2=USES(#1);' }),
    },
    ...PUBLIC,
  );
  const fork = (await ask(reader, `${REPO}/forks`, { name: 'fork' })).body;
  await api(stranger, 'PUT repos/bob/door/collaborators/ann', { access: 'write' });
  const { id } = (await api(ann, 'POST repos/bob/door/audits?wait=1')).body;

  test.each([
    [`resolve?uri=${door.at('door.stp')}%23part`],
    [`resolve?uri=${door.at('door.stp')}%23named`],
    [`flatten?uri=${door.at('user.stp')}&partial=1`],
    [`backlinks?uri=${open.at('part.stp')}`],
    ['search?q=classified'],
    [`resolve?uri=/reader/${fork.name}/at/main/classified.stp%23part`, undefined, reader],
    ['run', { uri: door.at('door.stp'), function: 'peek' }],
  ])('%s', async (route, body?, allowed = ann) => {
    const shown = async (account) =>
      /CLASSIFIED|classified-user/.test(JSON.stringify((await api(account, route, body)).body));
    expect([await shown(allowed), await shown(stranger), await shown(undefined)]).toEqual([
      true,
      false,
      false,
    ]);
  });

  test("an audit's readers", async () => {
    expect(JSON.stringify((await api(undefined, `repos/bob/door/audits/${id}`)).body)).not.toMatch(
      /classified/i,
    );
  });

  test('a remembered answer, once access has ended', async () => {
    const status = async () => (await api(reader, `resolve?uri=${door.at('door.stp')}%23part`)).status;
    expect(await status()).toBe(200);
    await api(ann, 'DELETE repos/ann/secret/collaborators/reader');
    expect(await status()).toBe(404);
  });
});

describe('odd names are data', async () => {
  const NAMES = [
    '--help.stp',
    '-/-n.stp',
    '.hidden/..a.stp',
    'a b .stp',
    '100%.stp',
    '%2e%2e/%00.stp',
    'болт/螺栓.stp',
    ':(top)*.stp',
    `a'"$(id);\\.stp`,
    'a#b?c&d.stp',
    'a\nb.stp',
  ];
  const outside = folderWith({ 'key.stp': PART.replace('PART', 'OUTSIDE') });
  const { path } = folderWith(Object.fromEntries(NAMES.map((name) => [name, PART])));
  symlinkSync(join(outside.path, 'key.stp'), join(path, 'link.stp'));
  symlinkSync(outside.path, join(path, 'folder'));
  await push(path, remote(url, ann, 'ann/odd'));
  const address = (name, revision = 'main') =>
    `/ann/odd/at/${encodeURIComponent(revision)}/${name.split('/').map(encodeURIComponent).join('/')}`;

  test.each(NAMES)('%j is served, resolved, and has its own history', async (name) => {
    expect((await ask(ann, address(name))).body).toBe(PART);
    expect(
      (await api(ann, `resolve?${new URLSearchParams({ uri: `${address(name)}#part` })}`)).body.type,
    ).toBe('PART');
    const history = async (path) =>
      (await api(ann, `repos/ann/odd/commits?${new URLSearchParams({ path })}`)).body.commits.length;
    expect([await history(name), await history(name.replace('.stp', '*'))]).toEqual([1, 0]);
  });

  test('a symbolic link is a file that holds a path', async () => {
    expect((await ask(ann, address('link.stp'))).body).toBe(join(outside.path, 'key.stp'));
    expect((await ask(ann, address('folder/key.stp'))).status).toBe(404);
  });

  test('a branch may have one', async () => {
    for (const branch of ['-n', '--all', 'ветка/1', '100%']) {
      expect((await git(path, 'push', remote(url, ann, 'ann/odd'), `HEAD:refs/heads/${branch}`)).code).toBe(
        0,
      );
      expect(
        (await commit(ann, 'ann/odd', { '--force': branch }, { branch, message: '--amend' })).status,
      ).toBe(201);
      const { commits } = (await api(ann, 'repos/ann/odd/commits')).body;
      expect([commits.length, (await ask(ann, address('--force', branch))).body]).toEqual([1, branch]);
    }
  });

  test.each(['--output=x', 'main:100%.stp', 'main^{tree}', '../../empty.git', '\0', '%'])(
    '%j names nothing',
    async (name) => {
      const text = encodeURIComponent(name);
      for (const route of [
        address('100%.stp', name),
        `/ann/${text}/at/main/a`,
        `/api/v1/repos/${text}/odd`,
        `/ann/${text}.git/info/lfs/locks`,
        `/ann/odd.git/info/lfs/objects/${text}`,
        ...['commits/', 'audits/', 'webhooks/', 'proposals/', 'tree?rev='].map(
          (rest) => `/api/v1/repos/ann/odd/${rest}${text}`,
        ),
        `/api/v1/registry/${text}`,
      ])
        expect((await ask(ann, route)).status, route).toBe(404);
      expect((await api(ann, 'repos', { name })).status).toBe(400);
    },
  );
});
