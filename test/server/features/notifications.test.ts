import { describe, expect, test } from 'vitest';
import { addUser } from '../../../server/features/accounts/add-user.ts';
import { assemblyOf } from '../../support/exports.ts';
import { model, PART, using } from '../../support/folder.ts';
import { ALLOW_BROKEN, eventually, hosting } from '../../support/hosting.ts';
import { splitFiles } from '../../support/namesakes.ts';

const KEPT = 6;
const server = await hosting({ limits: { notificationsKept: KEPT, changedPartsMs: 120_000 } });
const { api, commit, repository, places, url, ann, bob } = server;
const [cat, dan] = [await addUser(places, 'cat'), await addUser(places, 'dan')];

const listed = async (account) => (await api(account, 'notifications')).body.notifications;
const unread = async (account) => (await api(account, 'notifications/unread')).body.unread;
/** The texts of what each user has not read yet, which is then marked as read. */
async function news() {
  const told = {};
  for (const account of [ann, bob, cat, dan]) {
    const texts = (await listed(account)).filter(({ read }) => !read).map(({ text }) => text);
    if (texts.length > 0) told[account.user] = texts;
    await api(account, 'PATCH notifications', { read: true });
  }
  return told;
}
const propose = (account, name, message) =>
  commit(account, name, { [message]: '' }, { propose: true, message });
const share = (name, user, access) => api(ann, `PUT repos/${name}/collaborators/${user}`, { access });

test('a server without mail says so', async () => {
  expect((await api(ann, 'user/mail')).body.sendsMail).toBe(false);
  expect((await api(ann, 'PUT user/mail', { address: 'ann@example.com' })).body.code).toBe('no-mail');
  expect((await api(undefined, 'password-reset', { account: 'ann' })).body.code).toBe('no-mail');
});

describe('in a private repository', async () => {
  await repository('ann/plans', { 'a.txt': '' });
  await share('ann/plans', 'bob', 'read');
  await share('ann/plans', 'cat', 'write');
  await share('ann/plans', 'dan', 'read');
  const comment = (account) => api(account, 'repos/ann/plans/proposals/1/comments', { text: 'Why?' });

  test('a proposal is told to those who may write', async () => {
    await propose(bob, 'ann/plans', 'Thicker');
    expect(await listed(ann)).toMatchObject([
      { kind: 'proposal', url: `${url}/ann/plans/-/proposals/1`, read: false },
    ]);
    const told = ['bob opened proposal 1 of ann/plans: Thicker'];
    expect(await news()).toEqual({ ann: told, cat: told });
  });

  test('a comment is told to the others who take part', async () => {
    await comment(dan);
    expect(await news()).toEqual({ bob: ['dan commented on proposal 1 of ann/plans: Thicker'] });
    await comment(bob);
    expect(await news()).toEqual({ dan: ['bob commented on proposal 1 of ann/plans: Thicker'] });
  });

  test('only its reader marks a notification', async () => {
    const ids = (await listed(dan)).map(({ id }) => id);
    await api(bob, 'PATCH notifications', { read: false, ids });
    expect(await unread(dan)).toBe(0);
    expect((await api(dan, 'PATCH notifications', { read: false, ids })).body).toEqual({ unread: 1 });
  });

  test('someone whose access has ended sees none, even once it is public, and gets none meanwhile', async () => {
    await api(ann, 'DELETE repos/ann/plans/collaborators/dan');
    await comment(bob);
    expect([await listed(dan), await unread(dan)]).toEqual([[], 0]);
    await api(ann, 'PATCH repos/ann/plans', { public: true });
    expect(await listed(dan)).toEqual([]);
    await share('ann/plans', 'dan', 'read');
    expect(await news()).toEqual({ dan: ['bob commented on proposal 1 of ann/plans: Thicker'] });
  });

  test('a kind can be switched off, and only the latest are kept', async () => {
    const off = { comment: { app: false, mail: true } };
    expect((await api(dan, 'PATCH user/notifications', off)).body).toMatchObject({
      ...off,
      audit: { app: true, mail: true },
    });
    expect((await api(dan, 'PATCH user/notifications', { comments: off.comment })).status).toBe(400);
    for (let count = 0; count <= KEPT; count++) await comment(ann);
    expect(await news()).toEqual({
      bob: Array(KEPT).fill('ann commented on proposal 1 of ann/plans: Thicker'),
    });
  });
});

test("an organisation's owners and writers hear of a proposal, and its readers do not", async () => {
  await api(ann, 'orgs', { name: 'works' });
  for (const [user, role] of Object.entries({ bob: 'write', cat: 'write', dan: 'read' }))
    await api(ann, `PUT orgs/works/members/${user}`, { role });
  await api(ann, 'repos', { owner: 'works', name: 'rig' });
  await commit(ann, 'works/rig', { 'a.txt': '' });
  await propose(bob, 'works/rig', 'Longer');
  const told = ['bob opened proposal 1 of works/rig: Longer'];
  expect(await news()).toEqual({ ann: told, cat: told });
});

test('someone who is asked for a review is told, and takes part from then on', async () => {
  await api(bob, 'repos/works/rig/proposals/1/reviewers', { user: 'cat' });
  expect(await news()).toEqual({ cat: ['bob asked you to review proposal 1 of works/rig: Longer'] });
  await api(bob, 'repos/works/rig/proposals/1/comments', { text: 'Well?' });
  expect(await news()).toEqual({ cat: ['bob commented on proposal 1 of works/rig: Longer'] });
});

test('a notification follows a rename, and goes with a deletion', async () => {
  const urls = async () =>
    (await listed(ann)).map((each) => each.url).filter((each) => each.includes('/works/'));
  await api(ann, 'PATCH repos/works/rig', { name: 'stand' });
  expect(await urls()).toEqual([`${url}/works/stand/-/proposals/1`]);
  await api(ann, 'DELETE repos/works/stand');
  expect(await urls()).toEqual([]);
});

test('the offer of a private repository is told of once, and only while it stands', async () => {
  await api(ann, 'repos', { name: 'gift' });
  const offerTo = (owner) => api(ann, 'PATCH repos/ann/gift', { owner });
  const offers = async () => (await listed(cat)).filter(({ kind }) => kind === 'offer');
  await offerTo('cat');
  await offerTo('cat');
  expect(await news()).toEqual({ cat: ['ann offers to transfer ann/gift to you'] });
  expect(await offers()).toMatchObject([{ url: `${url}/cat` }]);
  await offerTo('ann');
  expect(await offers()).toEqual([]);
});

test('an audit is told of when it starts to fail and when it fails anew, without its findings', async () => {
  const work = await repository('ann/checked', { 'part.stp': PART });
  await share('ann/checked', 'cat', 'write');
  await share('ann/checked', 'dan', 'read');
  async function audit() {
    await api(ann, 'POST repos/ann/checked/audits?wait=1');
    await eventually(async () =>
      expect(
        (await api(ann, 'repos/ann/checked/audits')).body.audits.filter(({ ok }) => ok === null),
      ).toEqual([]),
    );
    return news();
  }
  const failed = ['An audit of ann/checked failed'];
  expect(await audit()).toEqual({});
  await work.change({ 'a.stp': using('absent.stp') }, ...ALLOW_BROKEN);
  expect(await audit()).toEqual({ ann: failed, cat: failed });
  expect(await audit()).toEqual({});
  await work.change({ 'b.stp': using('absent.stp') }, ...ALLOW_BROKEN);
  expect(await audit()).toEqual({ ann: failed, cat: failed });
});

describe('a change to a part', async () => {
  const exportWith = (pin, plate) =>
    assemblyOf([
      { title: 'pin', size: pin },
      { title: 'plate', size: plate, at: 5 },
    ]);
  const [first, second] = [exportWith(1, 9), exportWith(2, 9)];
  const parts = await repository('ann/parts', {
    ...(await splitFiles(first)),
    'export.stp': first,
    'face.stp': model({ anchors: '<pin>=<export.stp#103>;<plate>=<export.stp#203>;' }),
  });
  const linking = (...addresses) =>
    model({
      references: addresses.map((each, at) => `#${at + 1}=<${parts.at(each)}>;`).join(''),
      data: '#90=USES(#1);',
    });
  for (const [account, part] of [
    [bob, 'pin'],
    [cat, 'plate'],
    [dan, 'top'],
  ]) {
    await share('ann/parts', account.user, 'read');
    await api(account, 'repos', { name: 'rig' });
    const files = {
      'split.stp': linking(`as1/ISO-10303.p21#${part}`, `as1/ISO-10303.p21#${part}_shape`),
      ...(part !== 'top' && { 'plain.stp': linking(`face.stp#${part}`) }),
    };
    expect((await commit(account, `${account.user}/rig`, files)).status).toBe(201);
  }

  test('is told to those who use it or its assembly, and not to those who use another part of the model', async () => {
    await parts.change(await splitFiles(first, second));
    const head = (await parts.git('rev-parse', 'HEAD')).stdout.trim();
    expect((await listed(bob))[0]).toMatchObject({
      kind: 'dependency',
      url: `${url}/ann/parts/-/history/${head}`,
    });
    expect(await news()).toEqual({
      bob: ['ann changed as1/ISO-10303.p21#pin in ann/parts, which split.stp in bob/rig uses'],
      dan: ['ann changed as1/ISO-10303.p21#top in ann/parts, which split.stp in dan/rig uses'],
    });
  });

  test('is told apart from the other parts of its file, and not told to a colleague who may not see it', async () => {
    await api(bob, 'PUT repos/bob/rig/collaborators/dan', { access: 'write' });
    await api(ann, 'DELETE repos/ann/parts/collaborators/dan');
    await parts.change({ 'export.stp': second });
    await share('ann/parts', 'dan', 'read');
    expect(await news()).toEqual({
      bob: ['ann changed face.stp#pin in ann/parts, which plain.stp in bob/rig uses'],
    });
  });

  test('is forgotten in a purge, since it names files', async () => {
    const ofParts = async () => (await listed(bob)).filter(({ kind }) => kind === 'dependency');
    await parts.change({ 'leak.txt': 'Secret' });
    await parts.git('push', '--force', parts.to, 'HEAD~:main');
    expect(await ofParts()).toHaveLength(2);
    const { body } = await api(ann, 'repos/ann/parts/purge');
    expect((await api(ann, 'repos/ann/parts/purge', { plan: body.plan })).status).toBe(200);
    expect(await ofParts()).toEqual([]);
  });
});
