/**
 * A sign-on that is under way. It is kept in a cookie, which binds it to the browser that began it and lets any server
 * finish it. A user can edit their own cookie, so nothing in it grants anything.
 */
import { randomBytes } from 'node:crypto';
import { Ajv } from 'ajv';
import { cookieFor, cookieIn } from '../../http/cookies.ts';
import type { RequestFacts } from '../../http/request.ts';

export interface Attempt {
  state: string;
  nonce: string;
  /** The secret of PKCE. */
  verifier: string;
  returnTo: string;
  /** The name that the user has chosen for a new account. */
  name?: string | undefined;
  /** The hash of the session whose account is to be linked. */
  linkedSession?: string | undefined;
}

const COOKIE = 'anchorage_sign_on';
const LIFETIME_MS = 15 * 60_000;
/** A browser drops a cookie of more than 4,096 bytes. */
const LONGEST_RETURN = 2000;

const ajv = new Ajv();
const ATTEMPT = {
  type: 'object',
  additionalProperties: { type: 'string' },
  required: ['state', 'nonce', 'verifier', 'returnTo'],
};

/** Gives a path on this server, and the home page for anything that a browser could take for another site. */
export function returnPath(wanted: string, origin: string): string {
  const url = URL.parse(wanted, origin);
  if (url?.origin !== origin || !/^\/(?!\/)/.test(url.pathname)) return '/';
  const path = url.pathname + url.search + url.hash;
  return path.length > LONGEST_RETURN ? '/' : path;
}

export function newAttempt(wishes: Pick<Attempt, 'linkedSession' | 'name' | 'returnTo'>): Attempt {
  const random = (): string => randomBytes(32).toString('base64url');
  return { ...wishes, state: random(), nonce: random(), verifier: random() };
}

/** Without an attempt, this takes the cookie away. */
export function attemptCookie(origin: string, attempt?: Attempt): string {
  const value = attempt ? Buffer.from(JSON.stringify(attempt)).toString('base64url') : '';
  return cookieFor(origin, COOKIE, value, LIFETIME_MS);
}

export function attemptIn({
  cookies,
  origin,
}: Pick<RequestFacts, 'cookies' | 'origin'>): Attempt | undefined {
  let found: unknown;
  try {
    found = JSON.parse(Buffer.from(cookieIn(cookies, COOKIE) ?? '', 'base64url').toString());
  } catch {
    return undefined;
  }
  return ajv.validate<Attempt>(ATTEMPT, found)
    ? { ...found, returnTo: returnPath(found.returnTo, origin) }
    : undefined;
}
