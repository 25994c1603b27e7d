import { request as httpRequest } from 'node:http';
import { describe, expect, test } from 'vitest';
import { smtpOf } from '../../../scripts/cli/settings.ts';
import { addUser } from '../../../server/features/accounts/add-user.ts';
import { checkedSettings } from '../../../server/settings.ts';
import { mailSettings } from '../../../server/work/mail/settings.ts';
import { connectionOf, post } from '../../../server/work/mail/smtp.ts';
import { openInstallation, using } from '../../../storage/installation/open.ts';
import { eventually, hosting } from '../../support/hosting.ts';
import { mailbox } from '../../support/mailbox.ts';

const box = await mailbox();
const limits = { mailRetryMs: 1, mailMs: 120_000, signInsPerMinute: 1000, accountMailsPerHour: 3 };
const server = await hosting({ ...box.settings, limits });
const { api, commit, places, url, ann, bob } = server;
const inCatalog = (work) => using(openInstallation(places), ({ catalog }) => work(catalog));
/** Waits until the outbox has nothing left to send, and takes out all mail. */
async function allMail() {
  const unsent = (catalog) =>
    catalog.selectFrom('outbox').select('id').where('next_at', 'is not', null).execute();
  await eventually(async () => expect(await inCatalog(unsent)).toEqual([]));
  return box.mails.splice(0);
}
const send = (route, body, headers = {}) => {
  const [method, path] = route.split(' ');
  return fetch(`${url}/api/v1/${path}`, {
    method,
    body: JSON.stringify(body),
    headers: { 'content-type': 'application/json', origin: url, ...headers },
  });
};
const cookieOf = (response) => ({ cookie: response.headers.get('set-cookie').split(';')[0] });

await api(ann, 'repos', { name: 'plans' });
await commit(ann, 'ann/plans', { 'a.txt': '' });
await api(ann, 'PUT repos/ann/plans/collaborators/bob', { access: 'read' });
await commit(bob, 'ann/plans', { 'b.txt': '' }, { propose: true, message: 'Use =?UTF-8?Q?a=0Ab?= <b>' });
const comment = (text) => api(ann, 'repos/ann/plans/proposals/1/comments', { text });

describe('an address', () => {
  test('gets nothing but its link until its own account has opened that, which works once', async () => {
    const given = await api(bob, 'PUT user/mail', { address: 'bob@example.com' });
    expect(given.body).toEqual({ sendsMail: true, verified: null, pending: 'bob@example.com' });
    const link = await box.link('bob@example.com');
    expect(link.origin + link.pathname).toBe(`${url}/-/verify-address`);
    await comment('Early');
    await api(undefined, 'password-reset', { account: 'bob' });
    expect(await allMail()).toEqual([]);
    const verify = async (account) =>
      (await api(account, 'user/mail/verification', { secret: link.hash.slice(1) })).status;
    expect([await verify(undefined), await verify(ann), await verify(bob), await verify(bob)]).toEqual([
      401, 400, 200, 400,
    ]);
  });

  test("is not verified by another address's link, and cannot be flooded", async () => {
    const give = async (address) => (await api(ann, 'PUT user/mail', { address })).status;
    await give('first@example.com');
    const secret = (await box.link('first@example.com')).hash.slice(1);
    await give('second@example.com');
    expect((await api(ann, 'user/mail/verification', { secret })).body.code).toBe('bad-mail-link');
    expect([await give('second@example.com'), await give('third@example.com')]).toEqual([200, 429]);
    expect((await allMail()).map(({ to }) => to)).toEqual(['second@example.com', 'second@example.com']);
  });

  test.each([
    'a@example.com, b@example.com',
    'a@example.com\r\nBcc: b@example.com',
    'A <a@example.com>',
    'a',
  ])('cannot be %j', async (address) =>
    expect((await api(bob, 'PUT user/mail', { address })).status).toBe(400),
  );
});

describe('a notification', () => {
  test("keeps users' text as text", async () => {
    await comment('Größer\r\n.\r\nBcc: eve@example.com\u202e');
    const { subject, headers, text } = await box.take('bob@example.com');
    expect(subject).toBe('ann commented on proposal 1 of ann/plans: Use = ?UTF-8?Q?a=0Ab?= <b>');
    expect(headers).toEqual(
      expect.arrayContaining([
        'From: Anchorage <models@example.com>',
        'Content-Type: text/plain; charset=utf-8',
      ]),
    );
    expect(text).toContain(
      `> Größer\n> .\n> Bcc: eve@example.com\\u202e\n\n${url}/ann/plans/-/proposals/1\n`,
    );
  });

  test('goes only where its reader has chosen', async () => {
    const count = async () => (await api(bob, 'notifications')).body.notifications.length;
    const before = await count();
    await api(bob, 'PATCH user/notifications', { comment: { app: true, mail: false } });
    await comment('In the app');
    await api(bob, 'PATCH user/notifications', { comment: { app: false, mail: true } });
    await comment('By mail');
    expect(await allMail()).toMatchObject([{ text: expect.stringContaining('> By mail') }]);
    expect(await count()).toBe(before + 1);
  });

  test('is tried again after a passing refusal, and not after a final one', async () => {
    box.refusal = 550;
    await comment('Never');
    expect([await allMail(), box.refused.splice(0)]).toEqual([[], ['bob@example.com']]);
    box.refusal = 451;
    await comment('Later');
    await eventually(() => expect(box.refused).not.toEqual([]));
    box.refusal = 0;
    expect(await allMail()).toMatchObject([{ text: expect.stringContaining('> Later') }]);
  });

  /** Leaves a mail waiting at a silent mail server, makes a change, and has a restarted server send what is left. */
  async function interrupted(change) {
    Object.assign(box, { isSilent: true, unanswered: 0 });
    await comment('Waiting');
    await eventually(() => expect(box.unanswered).toBe(1));
    await change();
    await server.stop();
    box.isSilent = false;
    await server.start();
    return allMail();
  }

  test('holds up neither a request nor a stop at a silent mail server, and outlasts the stop', async () => {
    expect(await interrupted(() => comment('Meanwhile'))).toHaveLength(2);
  });

  test('is dropped if its reader has lost access by the time that it is sent', async () => {
    expect(await interrupted(() => api(ann, 'DELETE repos/ann/plans/collaborators/bob'))).toEqual([]);
  });
});

describe('a password reset', async () => {
  const [cat, dan] = [await addUser(places, 'cat'), await addUser(places, 'dan')];
  const ask = (account) => api(undefined, 'password-reset', { account });
  const choose = (link) =>
    send('POST new-password', { secret: link.hash.slice(1), password: 'a new password' });

  test('works once, ends the sessions, and is stored nowhere', async () => {
    await box.verify(server, cat);
    const session = cookieOf(await send('POST session', { token: cat.token }));
    const headers = { host: 'elsewhere.example', 'content-type': 'application/json' };
    httpRequest(`${url}/api/v1/password-reset`, { method: 'POST', headers }, (answer) => answer.resume()).end(
      JSON.stringify({ account: 'CAT@example.com' }),
    );
    const link = await box.link('cat@example.com');
    expect(link.origin + link.pathname).toBe(`${url}/-/new-password`);
    const everything = await inCatalog(async (catalog) =>
      Promise.all(
        (await catalog.introspection.getTables())
          .filter(({ schema = 'public' }) => schema === 'public')
          .map(({ name }) => catalog.selectFrom(name).selectAll().execute()),
      ),
    );
    expect(JSON.stringify(everything)).toContain('cat@example.com');
    expect(JSON.stringify(everything)).not.toContain(link.hash.slice(1));
    expect([(await choose(link)).ok, (await choose(link)).ok]).toEqual([true, false]);
    expect((await send('GET user', undefined, session)).status).toBe(401);
  });

  test('is not open to whoever finds a browser that is signed in', async () => {
    const session = cookieOf(await send('POST session', { name: 'cat', password: 'a new password' }));
    expect((await send('PUT user/mail', { address: 'eve@example.com' }, session)).status).toBe(403);
  });

  test('stops working when the address is removed', async () => {
    await ask('cat');
    const link = await box.link('cat@example.com');
    await api(cat, 'DELETE user/mail');
    expect((await choose(link)).ok).toBe(false);
  });

  test("replaces an earlier mailed link and not an admin's, and a new password ends them all", async () => {
    await box.verify(server, await addUser(places, 'eve'));
    const given = new URL((await api(server.admin, 'POST users/eve/reset-link')).body.url);
    await ask('eve');
    const first = await box.link('eve@example.com');
    await ask('eve');
    const second = await box.link('eve@example.com');
    expect([(await choose(first)).ok, (await choose(given)).ok, (await choose(second)).ok]).toEqual([
      false,
      true,
      false,
    ]);
  });

  test('is answered alike for every account, and is mailed only a few times, and never to a disabled one', async () => {
    await box.verify(server, dan);
    await api(server.admin, 'PATCH users/dan', { disabled: true });
    const answers = await Promise.all(['nobody', 'dan', 'cat'].map(ask));
    for (let count = 0; count < 4; count++) answers.push(await ask('bob'));
    expect(answers.map(({ status, body }) => [status, body])).toEqual(Array(7).fill([200, { asked: true }]));
    expect((await allMail()).map(({ to }) => to)).toEqual(Array(3).fill('bob@example.com'));
  });
});

describe('the settings', () => {
  const from = 'models@example.com';

  test.each([
    [
      'smtp://mail.example.com',
      { port: 587, secure: false, requireTLS: true, tls: { rejectUnauthorized: true } },
    ],
    ['smtp://127.0.0.1.example.com:25', { port: 25, requireTLS: true }],
    ['smtps://mail.example.com', { port: 465, secure: true }],
    ['smtp+insecure://relay', { port: 25, secure: false, requireTLS: false }],
    ['smtp://[::1]:2525', { host: '::1', port: 2525, requireTLS: false }],
  ])('%s connects with %j', (given, connection) => {
    expect(connectionOf(new URL(smtpOf({ smtp: given, mailFrom: from }).url))).toMatchObject(connection);
  });

  test('a mail server on loopback that takes a password only after STARTTLS gets its mail', async () => {
    const strict = await mailbox({ allowInsecureAuth: false });
    await post(strict.settings.smtp, { to: from, subject: 'Hello', lines: [] }, new AbortController().signal);
    expect(strict.mails).toMatchObject([{ subject: 'Hello' }]);
  });

  test('a mail server whose certificate is not trusted gets nothing', async () => {
    const { smtp } = (await mailbox({ secure: true })).settings;
    const sent = post(
      { ...smtp, url: smtp.url.replace('smtp', 'smtps') },
      { to: from, subject: '', lines: [] },
      new AbortController().signal,
    );
    await expect(sent).rejects.toThrow(/certificate/);
  });

  test('a password in the URL is refused, and not repeated', () => {
    const smtp = { url: 'smtp://ann:hunter2@mail.example.com', from };
    expect(() => smtpOf({ smtp: smtp.url, mailFrom: from })).toThrow(
      /^(?!.*hunter2).*ANCHORAGE_SMTP_PASSWORD/,
    );
    expect(() => checkedSettings({ data: 'data', smtp })).toThrow(/^(?!.*hunter2).*without the password/);
  });

  test('mail needs a sender, a public address, and a password for its user', () => {
    expect(() => smtpOf({ smtp: 'smtp://localhost' })).toThrow('--mail-from');
    expect(() => mailSettings({ url: 'smtp://localhost', from }, undefined)).toThrow('public URL');
    expect(() => mailSettings({ url: 'smtp://ann@localhost', from }, url)).toThrow('ANCHORAGE_SMTP_PASSWORD');
  });
});
