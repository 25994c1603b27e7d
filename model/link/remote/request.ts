import http, { type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import https from 'node:https';
import { Failure } from '../../failure.ts';
import { type Guard, guardedLookup } from './address-guard.ts';

export interface Outbound {
  guard?: Guard | undefined;
  signal: AbortSignal;
  idleMs: number;
  headers: OutgoingHttpHeaders;
  /** Makes it a POST. */
  body?: string;
}

/** The host said nothing for too long. */
export class Silence extends Error {
  readonly connected: boolean;

  constructor(idleMs: number, connected: boolean) {
    super(`silent for ${idleMs} ms`);
    this.connected = connected;
  }
}

/** One request, through the guard. Redirects are the caller's to follow, so that each is judged too. */
export function send(url: URL, { guard, signal, idleMs, headers, body }: Outbound): Promise<IncomingMessage> {
  if (url.protocol !== 'http:' && url.protocol !== 'https:')
    throw new Failure('refused', `${url.href} is not followed. Use an http or https address.`);
  const lookup = guard && guardedLookup(url, guard);
  return new Promise((resolve, reject) => {
    let response: IncomingMessage | undefined;
    const options = {
      method: body === undefined ? 'GET' : 'POST',
      // A pooled socket would skip the look-up, and so the guard.
      agent: false,
      ...(lookup && { lookup }),
      signal,
      timeout: idleMs,
      headers: { 'user-agent': 'Anchorage', ...headers },
    };
    const request = (url.protocol === 'https:' ? https : http).request(url, options, (answer) => {
      // A body that fails before anyone reads it must not bring the process down.
      response = answer.on('error', () => {});
      resolve(answer);
    });
    request.on('timeout', () =>
      (response ?? request).destroy(new Silence(idleMs, request.socket?.connecting === false)),
    );
    request.on('error', reject).end(body);
  });
}
