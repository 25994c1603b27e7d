import type { ClientRequest, IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import type { RequestOptions } from 'node:https';
import { isIP, type Socket } from 'node:net';
import { connect as connectTls } from 'node:tls';
import { Failure, systemCode } from '../../failure.ts';
import { bareHost, type Guard, guardedLookup, judgedAddress, portOf } from './address-guard.ts';
import { type HttpProxy, proxyFor } from './proxy.ts';

export interface Outbound {
  guard?: Guard | undefined;
  signal: AbortSignal;
  idleMs: number;
  headers: OutgoingHttpHeaders;
  /** If there is a body, the request is a POST. */
  body?: string;
}

/** Thrown when the host has sent nothing for too long. */
export class IdleTimeout extends Error {
  readonly connected: boolean;

  constructor(idleMs: number, connected: boolean) {
    super(`silent for ${idleMs} ms`);
    this.connected = connected;
  }
}

const WANTS_PASSWORD = 'it answers 407, and wants a valid USER:PASSWORD@ in its address';
const UNKNOWN_AUTHORITY = /SELF_SIGNED_CERT|UNABLE_TO_GET_ISSUER_CERT|UNABLE_TO_VERIFY_LEAF_SIGNATURE/;

/** One request, through the guard. Redirects are the caller's to follow, so that each is judged too. */
export async function send(url: URL, outbound: Outbound): Promise<IncomingMessage> {
  if (url.protocol !== 'http:' && url.protocol !== 'https:')
    throw new Failure('refused', `${url.href} is not followed. Use an http or https address.`);
  const lookup = outbound.guard && guardedLookup(url, outbound.guard);
  const proxy = proxyFor(url);
  try {
    // A pooled socket would skip the look-up, and so the guard.
    if (!proxy) return await exchange(url, { agent: false, ...(lookup && { lookup }) }, outbound);
    // A proxy that was given the name would look it up again, and might get another answer than the guard did.
    const host = lookup ? await judgedAddress(url, lookup, outbound.signal) : url.hostname;
    return url.protocol === 'http:' && host === url.hostname
      ? await forwarded(url, proxy, outbound)
      : await tunnelled(url, await tunnel(url, host, proxy, outbound), outbound);
  } catch (error) {
    if (error instanceof Error && UNKNOWN_AUTHORITY.test(String(systemCode(error))))
      error.message = `${error.message.split(';')[0]}; to trust a company's CA, name its file in NODE_EXTRA_CA_CERTS`;
    throw error;
  }
}

function exchange(
  url: URL,
  route: RequestOptions,
  { signal, idleMs, headers, body }: Outbound,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    let response: IncomingMessage | undefined;
    const request = requestTo(url, {
      ...route,
      method: body === undefined ? 'GET' : 'POST',
      signal,
      timeout: idleMs,
      headers: { 'user-agent': 'Anchorage', ...headers, ...route.headers },
    });
    request.on('response', (answer) => {
      // A body that fails before anyone reads it must not bring the process down.
      response = answer.on('error', () => {});
      resolve(answer);
    });
    request.on('timeout', () =>
      (response ?? request).destroy(new IdleTimeout(idleMs, request.socket?.connecting === false)),
    );
    request.on('error', reject).end(body);
  });
}

/** Plain HTTP is handed to the proxy whole, since many proxies open tunnels to port 443 only. */
async function forwarded(url: URL, proxy: HttpProxy, outbound: Outbound): Promise<IncomingMessage> {
  const route = {
    ...routeTo(proxy, url.origin + url.pathname + url.search, url.host),
    ...(url.username && { auth: `${decodeURIComponent(url.username)}:${decodeURIComponent(url.password)}` }),
  };
  const response = await exchange(proxy.url, route, outbound).catch((error: Error) => {
    throw blaming(proxy, error);
  });
  if (response.statusCode !== 407) return response;
  response.destroy();
  throw blaming(proxy, new Error(WANTS_PASSWORD));
}

/** A connection that the proxy passes on to `host`, which is the URL's own or the address of that. */
function tunnel(url: URL, host: string, proxy: HttpProxy, { signal, idleMs }: Outbound): Promise<Socket> {
  const target = `${host}:${portOf(url)}`;
  const remedy =
    host === url.hostname ? '' : `; with --allow-host ${url.hostname}:${portOf(url)} it is given the name`;
  return new Promise((resolve, reject) => {
    const route = routeTo(proxy, target, target);
    const request = requestTo(proxy.url, { ...route, method: 'CONNECT', signal, timeout: idleMs });
    request.on('connect', ({ statusCode: status = 0 }, socket) => {
      if (status >= 200 && status < 300) return resolve(socket.setTimeout(0));
      socket.destroy();
      const cause = status === 407 ? WANTS_PASSWORD : `it answers ${status} for ${target}${remedy}`;
      reject(blaming(proxy, new Error(cause)));
    });
    request.on('timeout', () => request.destroy(new IdleTimeout(idleMs, false)));
    request.on('error', (error) => reject(blaming(proxy, error))).end();
  });
}

function tunnelled(url: URL, socket: Socket, outbound: Outbound): Promise<IncomingMessage> {
  const connection =
    url.protocol === 'https:'
      ? connectTls({ socket, host: bareHost(url), servername: serverNameOf(url) })
      : socket;
  connection.setTimeout(outbound.idleMs);
  return exchange(url, { createConnection: () => connection, headers: { host: url.host } }, outbound);
}

function routeTo(proxy: HttpProxy, path: string, host: string): RequestOptions {
  // Node would check the proxy's certificate against the Host header.
  return { agent: false, path, servername: serverNameOf(proxy.url), headers: { host, ...proxy.headers } };
}

/** The server name to send in TLS, which must not be an IP address. */
function serverNameOf(url: URL): string {
  return isIP(bareHost(url)) ? '' : url.hostname;
}

function requestTo(url: URL, options: RequestOptions): ClientRequest {
  // Importing these would load all of their exports, which slows the start of every command.
  return url.protocol === 'https:'
    ? process.getBuiltinModule('node:https').request(url, options)
    : process.getBuiltinModule('node:http').request(url, options);
}

/** Keeps the error's class and code, by which callers decide whether to try again. */
function blaming(proxy: HttpProxy, error: Error): Error {
  error.message = `through the proxy ${proxy.url.host}: ${error.message || systemCode(error)}`;
  return error;
}
