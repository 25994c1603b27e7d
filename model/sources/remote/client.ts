import type { IncomingMessage, OutgoingHttpHeaders } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Failure, messageOf, systemCode } from '../../failure.ts';
import { type Limits, raiseLimit } from '../../limits.ts';
import { type Semaphore, semaphore } from '../../semaphore.ts';
import type { Guard } from './address-guard.ts';
import { Deadline } from './deadline.ts';
import { IdleTimeout, send } from './request.ts';

export interface ClientOptions {
  limits: Limits;
  guard?: Guard | undefined;
  /** Aborting this signal ends every request. */
  signal?: AbortSignal | undefined;
  /** Authorization headers by origin. Each goes to its own origin only. */
  authorizations?: Record<string, string> | undefined;
}

/** A 200 or a 304. It holds one of its host's turns until it is read to the end or destroyed. */
export interface Answer {
  /** The address that answered, after any redirects. */
  url: URL;
  response: IncomingMessage;
}

const PASSING_STATUSES = new Set([408, 429, 500, 502, 503, 504]);
const HOST_IS_DOWN = new Set(['ECONNREFUSED', 'ENOTFOUND', 'EHOSTUNREACH', 'ENETUNREACH']);
const FIRST_PAUSE_MS = 200;

interface Host {
  limited: Semaphore;
  /** The time before which no request goes to the host. Its Retry-After header sets this. */
  notBefore: number;
  /** The error that showed the host to be down, so that its other files need not be tried. */
  down?: unknown;
}

/** Fetches for one operation: a few requests per host at a time, with retries, within one deadline. */
export class Client {
  readonly deadline: Deadline;
  readonly #options: ClientOptions;
  readonly #hosts = new Map<string, Host>();
  #heldBytes = 0;

  constructor(options: ClientOptions) {
    this.#options = options;
    this.deadline = new Deadline(options.limits, options.signal);
  }

  get(
    first: URL,
    conditionsFor: (url: URL) => Promise<OutgoingHttpHeaders> = async () => ({}),
  ): Promise<Answer> {
    const { redirects } = this.#options.limits;
    return this.waitingFor(first, async () => {
      let url = first;
      for (let followed = 0; followed <= redirects; followed++) {
        const conditions = await conditionsFor(url);
        const response = await this.#withRetries(url, conditions);
        const { statusCode: status = 0, headers } = response;
        if (status === 200 || (status === 304 && Object.keys(conditions).length > 0)) {
          this.deadline.credit();
          return { url, response };
        }
        response.destroy();
        if (status < 300 || status >= 400 || !headers.location) throw statusFailure(url, status);
        url = new URL(headers.location, url);
      }
      throw new Failure(
        'unreachable',
        `${first.href} redirects more than ${redirects} times. ${raiseLimit('redirects')}`,
      );
    });
  }

  /** Counts the time against the deadline, and words what goes wrong. */
  async waitingFor<Result>(url: URL, work: () => Promise<Result>): Promise<Result> {
    try {
      return await this.deadline.during(work);
    } catch (error) {
      if (error instanceof Failure) throw error;
      const cause = this.deadline.signal.reason ?? error;
      throw new Failure(
        'unreachable',
        `${url.href} cannot be fetched (${messageOf(cause)}). Check the host, or try later.`,
      );
    }
  }

  /** Counts some bytes of a response's body as received. */
  received(bytes: number): void {
    this.deadline.credit(bytes);
    this.hold(bytes);
  }

  /** Accounts for bytes that take up room. Those that come of decoding earn no time. */
  hold(bytes: number): void {
    const { remoteTotalBytes } = this.#options.limits;
    this.#heldBytes += bytes;
    if (this.#heldBytes > remoteTotalBytes)
      throw new Failure(
        'refused',
        `More than ${remoteTotalBytes} bytes have come from other hosts. ${raiseLimit('remoteTotalBytes')}`,
      );
  }

  async #withRetries(url: URL, conditions: OutgoingHttpHeaders): Promise<IncomingMessage> {
    const { limits } = this.#options;
    const host = this.#hosts.get(url.origin) ?? { limited: semaphore(limits.remotePerHost), notBefore: 0 };
    this.#hosts.set(url.origin, host);
    for (let attempt = 1; ; attempt++) {
      const isLast = attempt >= limits.remoteAttempts;
      try {
        const response = await this.#inTurn(host, url, conditions);
        const pause = retryAfterMs(response);
        if (isLast || !PASSING_STATUSES.has(response.statusCode ?? 0) || pause > this.deadline.leftMs)
          return response;
        response.destroy();
        host.notBefore = Math.max(host.notBefore, Date.now() + pause);
      } catch (error) {
        const hopeless =
          error instanceof Failure ||
          error instanceof IdleTimeout ||
          this.deadline.signal.aborted ||
          host.down;
        if (
          (isLast && HOST_IS_DOWN.has(String(systemCode(error)))) ||
          (error instanceof IdleTimeout && !error.connected)
        )
          host.down = error;
        if (isLast || hopeless) throw error;
      }
      await this.#pause(FIRST_PAUSE_MS * 2 ** (attempt - 1));
    }
  }

  #inTurn(host: Host, url: URL, conditions: OutgoingHttpHeaders): Promise<IncomingMessage> {
    const { limits, guard, authorizations } = this.#options;
    const authorization = authorizations?.[url.origin];
    const headers = {
      accept: 'model/step, */*;q=0.5',
      // Only a body that is sent as it is can be read in part.
      'accept-encoding': 'identity',
      ...conditions,
      ...(authorization && { authorization }),
    };
    return new Promise((resolve, reject) => {
      const turn = host.limited(async () => {
        if (host.down) throw host.down;
        this.deadline.signal.throwIfAborted();
        while (host.notBefore > Date.now()) await this.#pause(host.notBefore - Date.now());
        const signal = AbortSignal.any([this.deadline.signal, AbortSignal.timeout(limits.remoteTotalMs)]);
        const response = await send(url, { guard, signal, idleMs: limits.remoteIdleMs, headers });
        resolve(response);
        if (!response.destroyed) await new Promise((closed) => response.once('close', closed));
      });
      turn.catch(reject);
    });
  }

  #pause(milliseconds: number): Promise<void> {
    return sleep(milliseconds, undefined, { signal: AbortSignal.any([this.deadline.signal]) });
  }
}

/** How long Retry-After asks to wait. The header holds either seconds or a date. */
function retryAfterMs({ headers: { 'retry-after': after = '' } }: IncomingMessage): number {
  return (/^\d+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now()) || 0;
}

function statusFailure(url: URL, status: number): Failure {
  if (status === 404 || status === 410)
    return new Failure(
      'no-file',
      `There is no file at ${url.href}, or it is private. Check the address and your token.`,
    );
  if (status === 401 || status === 403)
    return new Failure('refused', `${url.href} answers ${status}. Give a valid token for that host.`);
  return new Failure('unreachable', `${url.href} answers ${status}. Try again later.`);
}
