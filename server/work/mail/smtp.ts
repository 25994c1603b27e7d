import { once } from 'node:events';
import { connect } from 'node:net';
import { percentDecoded } from '../../../model/p21/tokens.ts';
import { printable } from '../../../model/printable.ts';
import type { SmtpSettings } from './settings.ts';

/** A mail in plain text. Its subject and its lines may hold anything that a user wrote. */
export interface Letter {
  to: string;
  subject: string;
  lines: string[];
}

interface Connection {
  host: string;
  port: number;
  /** TLS from the first byte. */
  secure: boolean;
  /** Whether to insist on STARTTLS, or not to try it. */
  requireTLS: boolean;
  ignoreTLS: boolean;
  tls: { rejectUnauthorized: boolean };
}

const LOOPBACK = /^(localhost|127(\.\d+){3}|::1)$/i;

/**
 * Mail holds reset links, so it leaves the machine unencrypted only if the operator has asked for that. On loopback it
 * needs no protection. STARTTLS is still used there, with any certificate, since a mail server may insist on it.
 */
export function connectionOf({ protocol, hostname, port }: URL): Connection {
  const [host, secure] = [hostname.replace(/^\[|\]$/g, ''), protocol === 'smtps:'];
  const isLocal = protocol === 'smtp:' && LOOPBACK.test(host);
  const usualPort = secure ? 465 : protocol === 'smtp:' ? 587 : 25;
  return {
    host,
    port: Number(port || usualPort),
    secure,
    requireTLS: protocol === 'smtp:' && !isLocal,
    ignoreTLS: protocol === 'smtp+insecure:',
    tls: { rejectUnauthorized: !isLocal },
  };
}

/** Resolves once the mail server has accepted the letter. `signal` cuts the connection, however far it has got. */
export async function post(
  smtp: SmtpSettings,
  { to, subject, lines }: Letter,
  signal: AbortSignal,
): Promise<void> {
  // The library is loaded only by a server that sends mail.
  const { createTransport } = await import('nodemailer');
  const url = new URL(smtp.url);
  const connection = connectionOf(url);
  const socket = connect({ host: connection.host, port: connection.port, signal });
  // The library reports a broken connection while it listens, and after that it does not matter.
  socket.on('error', () => {});
  try {
    await once(socket, 'connect');
    await createTransport({
      ...connection,
      getSocket: (_options, give) => give(null, { connection: socket }),
      ...(smtp.password && { auth: { user: percentDecoded(url.username), pass: smtp.password } }),
    }).sendMail({
      from: { name: 'Anchorage', address: smtp.from },
      to: { name: '', address: to },
      // A mail program would decode what looks like an encoded word, which could hide any character.
      subject: printable(subject).replaceAll('=?', '= ?'),
      text: `${lines.map(printable).join('\n')}\n`,
      headers: { 'Auto-Submitted': 'auto-generated' },
    });
  } finally {
    socket.destroy();
  }
}

/** Whether the mail server has refused this very letter for good. A refused sign-in or sender can still be mended. */
export function isRefusal(error: unknown): boolean {
  const { responseCode = 0, command = '' } = error as { responseCode?: number; command?: string };
  return responseCode >= 500 && ['RCPT TO', 'DATA'].includes(command);
}
