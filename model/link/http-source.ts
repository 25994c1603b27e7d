import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { spool } from '../content/spool.ts';
import { Failure, messageOf } from '../failure.ts';
import { type Limits, raiseLimit } from '../limits.ts';
import { withoutFragment } from './address.ts';
import { type Guard, guardedLookup } from './address-guard.ts';
import type { Source, StoredFile } from './source.ts';

export interface HttpOptions {
  limits: Limits;
  guard?: Guard | undefined;
  /** Bearer tokens by origin. Each goes to its own origin only. */
  tokens?: Record<string, string> | undefined;
}

/** Downloads each file once and whole, so that the bytes checked are the bytes used. */
export function httpSource(options: HttpOptions): Source {
  return {
    async open(url) {
      try {
        return await download(url, options);
      } catch (error) {
        if (error instanceof Failure) throw error;
        throw new Failure(
          'unreachable',
          `${url.href} cannot be fetched (${messageOf(error)}). Check the host, or try later.`,
        );
      }
    },
  };
}

async function download(first: URL, options: HttpOptions): Promise<StoredFile> {
  const { limits } = options;
  const signal = AbortSignal.timeout(limits.remoteTotalMs);
  let url = first;
  for (let redirects = 0; redirects <= limits.redirects; redirects++) {
    const response = await get(url, options, signal);
    const {
      statusCode: status = 0,
      headers: { location },
    } = response;
    if (status === 200)
      return { uri: withoutFragment(url.href), content: await spool(bounded(response, url, limits)) };
    response.destroy();
    if (status < 300 || status >= 400 || !location) throw statusFailure(url, status);
    url = new URL(location, url);
  }
  throw new Failure(
    'unreachable',
    `${first.href} redirects more than ${limits.redirects} times. ${raiseLimit('redirects')}`,
  );
}

function statusFailure(url: URL, status: number): Failure {
  if (status === 404 || status === 410) {
    return new Failure(
      'no-file',
      `There is no file at ${url.href}, or it is private. Check the address and your token.`,
    );
  }
  if (status === 401 || status === 403)
    return new Failure('refused', `${url.href} answers ${status}. Give a valid token for that host.`);
  return new Failure('unreachable', `${url.href} answers ${status}. Try again later.`);
}

function get(
  url: URL,
  { limits, guard, tokens }: HttpOptions,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  if (url.protocol !== 'http:' && url.protocol !== 'https:') {
    throw new Failure('refused', `${url.href} is not followed. Link to an http or https address.`);
  }
  const token = tokens?.[url.origin];
  const lookup = guard && guardedLookup(url, guard);
  return new Promise((resolve, reject) => {
    const request = (url.protocol === 'https:' ? https : http).get(
      url,
      {
        // A pooled socket would skip the look-up, and so the guard.
        agent: false,
        ...(lookup && { lookup }),
        signal,
        timeout: limits.remoteIdleMs,
        headers: {
          accept: 'model/step, */*;q=0.5',
          'user-agent': 'Anchorage',
          ...(token && { authorization: `Bearer ${token}` }),
        },
      },
      resolve,
    );
    request.on('timeout', () => request.destroy(new Error(`silent for ${limits.remoteIdleMs} ms`)));
    request.on('error', reject);
  });
}

async function* bounded(response: IncomingMessage, url: URL, limits: Limits): AsyncIterable<Buffer> {
  const announced = Number(response.headers['content-length'] ?? 0);
  let received = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    received += chunk.length;
    if (Math.max(received, announced) > limits.remoteBytes) {
      throw new Failure(
        'refused',
        `${url.href} is larger than ${limits.remoteBytes} bytes. ${raiseLimit('remoteBytes')}`,
      );
    }
    yield chunk;
  }
}
