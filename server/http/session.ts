import type { Request } from 'express';
import type { Catalog } from '../../storage/catalog/tables.ts';
import { createSession } from '../../storage/catalog/tokens.ts';
import { cookieFor, cookieIn } from './cookies.ts';
import { Problem } from './problem.ts';

const COOKIE = 'anchorage_session';
const LIFETIME_MS = 30 * 24 * 3_600_000;

export function sessionToken(request: Request): string | undefined {
  return cookieIn(request.get('cookie'), COOKIE);
}

/**
 * Refuses a change that another site's page asks for. A browser sends the cookie along with it, but names
 * that site in `Origin`.
 */
export function requireSameSite(request: Request, ownOrigins: string[]): void {
  if (
    request.method === 'GET' ||
    request.method === 'HEAD' ||
    ownOrigins.includes(request.get('origin') ?? '')
  )
    return;
  throw new Problem(
    'cross-site',
    "A session is good only for requests from this server's own pages. From elsewhere, send a token.",
  );
}

/** `proof` is the token or the earlier session that stood in for a password. */
export async function startSession(
  { catalog }: { catalog: Catalog },
  userId: string,
  proof?: string,
): Promise<string> {
  const token = await createSession(catalog, userId, LIFETIME_MS, proof);
  if (token) return token;
  throw new Problem('bad-token', 'That token has just been revoked. Sign in another way.');
}

/** Gives the header that hands a session to the browser or, without one, takes it away. */
export function sessionCookie({ origin }: { origin: string }, token = ''): { 'Set-Cookie': string } {
  return { 'Set-Cookie': cookieFor(origin, COOKIE, token, LIFETIME_MS) };
}
