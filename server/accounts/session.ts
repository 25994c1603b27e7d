import type { Request } from 'express';
import { createToken } from '../../storage/catalog/tokens.ts';
import { Problem } from '../http/problem.ts';
import type { Visit } from '../services.ts';

const COOKIE = 'anchorage_session';
const LIFETIME_MS = 30 * 24 * 3_600_000;

export function sessionToken(request: Request): string | undefined {
  return new RegExp(`(?:^|; *)${COOKIE}=([\\w-]+)`).exec(request.get('cookie') ?? '')?.[1];
}

/** A browser sends the cookie whoever asks it to, but says truly which site asked. */
export function requireSameSite(request: Request, ownOrigins: string[]): void {
  if (
    request.method === 'GET' ||
    request.method === 'HEAD' ||
    ownOrigins.includes(request.get('origin') ?? '')
  )
    return;
  throw new Problem(
    403,
    'cross-site',
    "A session is good only for requests from this server's own pages. From elsewhere, send a token.",
  );
}

/** Gives the header that starts a session or, without a user, ends it. */
export async function sessionCookie(
  { catalog, origin }: Visit,
  userId?: string,
): Promise<Record<string, string>> {
  const token =
    userId === undefined
      ? ''
      : await createToken(catalog, userId, { session: true, lifetimeMs: LIFETIME_MS });
  const secure = origin.startsWith('https:') ? '; Secure' : '';
  return {
    'Set-Cookie': `${COOKIE}=${token}; Path=/; HttpOnly; SameSite=Lax; Max-Age=${token ? LIFETIME_MS / 1000 : 0}${secure}`,
  };
}
