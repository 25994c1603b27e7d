import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';
import { expect } from 'vitest';
import { afterFile } from './clean-up.ts';
import { eventually } from './hosting.ts';
import { freePort } from './releases/free-port.ts';

export const SMTP_PASSWORD = 'a secret of the mail server';

function parsed(raw, to) {
  const [head, ...rest] = raw.split('\r\n\r\n');
  const body = rest.join('\r\n\r\n');
  const decoded = /^Content-Transfer-Encoding: quoted-printable/m.test(head)
    ? decodeURIComponent(body.replaceAll('=\r\n', '').replaceAll('%', '%25').replaceAll('=', '%'))
    : body;
  const headers = head.replace(/\r\n[ \t]/g, ' ').split('\r\n');
  const subject = headers.find((line) => line.startsWith('Subject: ')).slice('Subject: '.length);
  return { to, headers, subject, text: decoded.replaceAll('\r\n', '\n') };
}

/**
 * A mail server on loopback that wants a password, and the `settings` of a server that uses it. While `refusal` is set,
 * recipients are refused with that code. While `isSilent`, a client gets no greeting.
 */
export async function mailbox(options = {}) {
  const server = new SMTPServer({
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 1,
    logger: false,
    onConnect: (_, done) => (box.isSilent ? box.unanswered++ : done()),
    onAuth: ({ username, password }, _, done) =>
      username === 'mail@er' && password === SMTP_PASSWORD
        ? done(null, { user: username })
        : done(new Error('No')),
    onRcptTo({ address }, _, done) {
      if (!box.refusal) return done();
      box.refused.push(address);
      done(Object.assign(new Error('Not now'), { responseCode: box.refusal }));
    },
    async onData(stream, { envelope }, done) {
      box.mails.push(parsed(await text(stream), envelope.rcptTo.map(({ address }) => address).join()));
      done();
    },
    ...options,
  });
  // Clients that hang up are among what is tested.
  server.on('error', () => {});
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterFile(() => new Promise((done) => server.close(done)));
  const [port, smtpPort] = [await freePort(), server.server.address().port];
  const smtp = {
    url: `smtp://mail%40er@127.0.0.1:${smtpPort}`,
    from: 'models@example.com',
    password: SMTP_PASSWORD,
  };
  const box = {
    settings: { port, publicUrl: `http://127.0.0.1:${port}`, smtp },
    mails: [],
    refused: [],
    refusal: 0,
    isSilent: false,
    unanswered: 0,

    /** Waits for a mail to this address, and takes it out. */
    take: (to) =>
      eventually(() => {
        const at = box.mails.findIndex((mail) => mail.to === to);
        expect(at).toBeGreaterThanOrEqual(0);
        return box.mails.splice(at, 1)[0];
      }),
    link: async (to) => new URL(/^http.*#.*/m.exec((await box.take(to)).text)[0]),

    /** Gives an account the verified address `NAME@example.com`. */
    async verify({ api }, account) {
      const address = `${account.user}@example.com`;
      await api(account, 'PUT user/mail', { address });
      const secret = (await box.link(address)).hash.slice(1);
      expect((await api(account, 'user/mail/verification', { secret })).body.verified).toBe(address);
    },
  };
  return box;
}
