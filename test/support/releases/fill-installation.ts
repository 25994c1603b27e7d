/** Uses a release's server as people would, so that its data folder holds one of everything. */
import { hash } from 'node:crypto';
import { cpSync, globSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { model, PART, TRACKED, using } from '../folder.ts';
import { git, push, remote } from '../programs.ts';
import { PUBLIC_URL } from './questions.ts';

const PASSWORD = 'only for tests';
const PARTS = '/api/v1/repos/ann/parts';
const PLANS = '/api/v1/repos/bob/plans';
const LARGE = model({ anchors: '<part>=#1;', data: "#1=PART('large');" });

/** `files` is a folder of models, and `work` is for work trees. Gives the callers and what to ask as them. */
export async function fillInstallation({ url, admin, webhookUrl, files, work }) {
  const callers = { anonymous: {}, admin: { authorization: `Bearer ${admin.token}` } };
  async function send(caller, method, path, body?) {
    const isJson = typeof body !== 'string';
    const response = await fetch(url + path, {
      method,
      body: isJson ? JSON.stringify(body) : body,
      headers: { 'content-type': `application/${isJson ? 'json' : 'octet-stream'}`, ...callers[caller] },
    });
    if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
    return response;
  }
  const call = async (...request) => (await send(...request)).json();

  const tokens = {};
  for (const name of ['ann', 'bob']) {
    tokens[name] = (await call('admin', 'POST', '/api/v1/users', { name })).token;
    callers[name] = { authorization: `Bearer ${tokens[name]}` };
  }
  const signedUp = await send('anonymous', 'POST', '/api/v1/sign-up', { name: 'cy', password: PASSWORD });
  callers.session = { cookie: signedUp.headers.get('set-cookie').split(';')[0] };
  const newToken = (name) => call('bob', 'POST', '/api/v1/user/tokens', { name, scope: 'read' });
  callers.reader = { authorization: `Bearer ${(await newToken('reader')).token}` };
  const revoked = (await newToken('revoked')).token;
  callers.revoked = { authorization: `Bearer ${revoked}` };
  await send('bob', 'DELETE', `/api/v1/user/tokens/${hash('sha256', revoked)}`);

  const treeOf = (name) => join(work, name);
  async function pushed(name, changes, ...options) {
    const [user, tree] = [name.split('/')[0], treeOf(name)];
    mkdirSync(tree, { recursive: true });
    for (const [path, text] of Object.entries(changes)) writeFileSync(join(tree, path), text);
    const { code, stderr } = await push(tree, remote(url, { user, token: tokens[user] }, name), ...options);
    if (code !== 0) throw new Error(stderr);
    return (await git(tree, 'rev-parse', 'HEAD')).stdout.trim();
  }
  async function committed(caller, repository, changes, more = {}) {
    const uploaded = [];
    for (const [path, text] of Object.entries(changes))
      uploaded.push({ path, upload: (await call(caller, 'POST', `/api/v1/uploads?name=${path}`, text)).id });
    return call(caller, 'POST', `${repository}/commits`, { message: 'Add files', files: uploaded, ...more });
  }

  cpSync(files, treeOf('ann/parts'), { recursive: true });
  await pushed('ann/parts', { 'part.stp': PART }, '-o', 'public');
  const unreached = await pushed('ann/parts', { 'dropped.stp': PART });
  await git(treeOf('ann/parts'), 'reset', '--hard', 'HEAD~');
  await git(treeOf('ann/parts'), 'tag', '-a', 'v1', '-m', 'First release');
  await pushed('ann/parts', {}, '--force', '--tags');
  await send('ann', 'PUT', `${PARTS}/audit-schedule`, { schedule: '0 0 29 2 *' });

  await pushed('bob/plans', { 'user.stp': using(`${PUBLIC_URL}/ann/parts/at/main/part.stp`) });
  await send('bob', 'PUT', `${PLANS}/collaborators/cy`, { access: 'read' });
  await send('bob', 'PUT', `${PLANS}/enforcement`, { enforces: 'structure' });
  const webhook = await call('bob', 'POST', `${PLANS}/webhooks`, { url: webhookUrl, events: ['push'] });
  await pushed('bob/plans', { 'broken.stp': using('absent.stp') }, '-o', 'allow-broken');
  await committed('bob', PLANS, TRACKED);
  await committed('bob', PLANS, { 'large.stp': LARGE });
  await send('bob', 'POST', '/bob/plans.git/info/lfs/locks', { path: 'large.stp' });

  const proposals = [];
  for (const name of ['open', 'merged', 'closed'])
    proposals.push(await committed('bob', PARTS, { [`${name}.stp`]: PART }, { propose: true }));
  const [open, merged, closed] = proposals.map(({ proposal }) => `${PARTS}/proposals/${proposal}`);
  await send('ann', 'POST', `${open}/comments`, { text: 'Größe prüfen, bitte.' });
  await send('ann', 'POST', `${merged}/merge`, { head: proposals[1].commit });
  await send('ann', 'POST', `${closed}/close`);

  const passed = await call('ann', 'POST', `${PARTS}/audits?wait=1`);
  const failed = await call('bob', 'POST', `${PLANS}/audits?wait=1`);
  // A delivery that was left waiting would be sent by every test that opens the folder.
  const hook = `${PLANS}/webhooks/${webhook.id}`;
  for (let tries = 0; !(await call('bob', 'GET', hook)).deliveries.every((each) => each.delivered); tries++) {
    if (tries === 100) throw new Error('The webhook was not delivered.');
    await sleep(200);
  }

  const as = (caller, ...paths) => paths.map((path) => ({ caller, path }));
  const under = (base, ...paths) => paths.map((path) => base + path);
  const questions = [
    ...Object.keys(callers).flatMap((caller) => as(caller, '/api/v1/user', '/api/v1/repos', PLANS)),
    ...as(
      'anonymous',
      '/ann/parts.git',
      ...under('/ann/parts/at/', 'main/merged.stp', 'v1/part.stp', `${unreached}/dropped.stp`),
      ...under('/ann/parts/at/main/', ...globSync('**/*.*', { cwd: files }).sort()),
      `/ann/parts/at/${proposals[0].commit}/open.stp`,
      '/bob/plans/at/main/large.stp',
      '/api/v1/backlinks?uri=/ann/parts/at/main/part.stp',
    ),
    ...as('ann', open, merged, closed, `/ann/parts/at/${unreached}/dropped.stp`),
    ...as('ann', ...under(PARTS, '', '/commits', '/tree', '/proposals', '/audits', `/audits/${passed.id}`)),
    ...as(
      'bob',
      hook,
      '/bob/plans.git',
      '/bob/plans/at/main/large.stp',
      ...under('/bob/plans.git/info/lfs', '/locks', `/objects/${hash('sha256', LARGE)}`),
      ...under(PLANS, '/commits', '/collaborators', '/enforcement', '/overrides', `/audits/${failed.id}`),
      ...under('/api/v1/', 'user/tokens', 'search?q=bolt', 'backlinks?uri=/ann/parts/at/main/part.stp'),
      '/api/v1/resolve?uri=/bob/plans/at/main/large.stp%23part',
    ),
    { caller: 'reader', path: '/api/v1/repos', body: { name: 'refused' } },
    { caller: 'anonymous', path: '/api/v1/session', body: { name: 'cy', password: PASSWORD } },
  ];
  return { callers, questions };
}
