import type { Request } from 'express';
import type { Catalog } from '../../storage/catalog/tables.ts';
import { createSession } from '../../storage/catalog/tokens.ts';
import { Problem } from './problem.ts';

const COOKIE = 'anchorage_session';
const LIFETIME_MS = 30 * 24 * 3_600_000;

export function sessionToken(request: Request): string | undefined {
  return new RegExp(`(?:^|; *)${COOKIE}=([\\w-]+)`).exec(request.get('cookie') ?? '')?.[1];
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
export function sessionCookie({ origin }: { origin: string }, token = ''): Record<string, string> {
  const secure = origin.startsWith('https:') ? '; Secure' : '';
  return {
    'Set-Cookie': `${COOKIE}=${token}; Path=/; HttpOnly; SameSite=Lax; Max-Age=${token ? LIFETIME_MS / 1000 : 0}${secure}`,
  };
}
