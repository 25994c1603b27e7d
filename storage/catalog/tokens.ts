import { createHash, randomBytes } from 'node:crypto';
import type { User } from './accounts.ts';
import { prepared } from './prepared.ts';
import type { Catalog, Tables } from './tables.ts';

/**
 * The scopes of tokens, from the least to the most. `write` can push and commit; only `full` can change
 * settings, tokens and passwords.
 */
export const SCOPES = ['read', 'write', 'full'] as const;
export type Scope = (typeof SCOPES)[number];

const UNKNOWN_ORIGIN = 'unknown';

export interface TokenTerms {
  name?: string | undefined;
  scope?: Scope | undefined;
  lifetimeMs?: number | undefined;
}

/** A token is 256 random bits, so a fast hash is enough. The hash is also its id. */
export function tokenId(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

export function createToken(
  catalog: Catalog,
  user_id: string,
  { name, scope = 'full', lifetimeMs }: TokenTerms = {},
): Promise<string> {
  const expires_at = lifetimeMs === undefined ? null : timeIn(lifetimeMs);
  return insertToken(catalog, {
    user_id,
    name: name ?? null,
    scope,
    expires_at,
    session: 0,
    started_by: null,
  });
}

/**
 * Makes the token of a browser's cookie. `proof` is the token or the earlier session that the user showed
 * in place of a password. The new session ends when that token does.
 */
export async function createSession(
  catalog: Catalog,
  user_id: string,
  lifetimeMs: number,
  proof?: string,
): Promise<string | undefined> {
  const session = { user_id, name: null, scope: 'full', session: 1, expires_at: timeIn(lifetimeMs) } as const;
  if (proof === undefined) return insertToken(catalog, { ...session, started_by: null });
  const shown = await catalog
    .selectFrom('tokens')
    .selectAll()
    .where('hash', '=', tokenId(proof))
    .executeTakeFirst();
  if (!shown) return undefined;
  return insertToken(catalog, { ...session, started_by: shown.session ? shown.started_by : shown.hash });
}

function timeIn(ms: number): string {
  return new Date(Date.now() + ms).toISOString();
}

async function insertToken(
  catalog: Catalog,
  row: Omit<Tables['tokens'], 'hash' | 'created_at'>,
): Promise<string> {
  const token = `anc_${randomBytes(32).toString('base64url')}`;
  const created_at = timeIn(0);
  await catalog
    .deleteFrom('tokens')
    .where('user_id', '=', row.user_id)
    .where('expires_at', '<', created_at)
    .execute();
  await catalog
    .insertInto('tokens')
    .values({ ...row, hash: tokenId(token), created_at })
    .execute();
  return token;
}

const tokenWithHash = prepared((catalog, hash: string) =>
  catalog
    .selectFrom('tokens')
    .innerJoin('users', 'users.id', 'tokens.user_id')
    .leftJoin('tokens as origin', 'origin.hash', 'tokens.started_by')
    .select([
      'users.id',
      'users.name',
      'users.admin',
      'tokens.scope',
      'tokens.expires_at',
      'tokens.started_by',
    ])
    .select(['origin.hash as origin', 'origin.expires_at as origin_expires_at'])
    .where('tokens.hash', '=', hash)
    .where('users.state', '=', 'active')
    .where('users.organisation', '=', 0),
);

export async function userWithToken(catalog: Catalog, token: string): Promise<User | undefined> {
  const [row] = await tokenWithHash(catalog, tokenId(token));
  if (!row) return undefined;
  const now = timeIn(0);
  const hasExpired = [row.expires_at, row.origin_expires_at].some((time) => time !== null && time <= now);
  const hasLostOrigin = row.started_by !== null && row.started_by !== UNKNOWN_ORIGIN && row.origin === null;
  if (hasExpired || hasLostOrigin) return undefined;
  return { id: row.id, name: row.name, admin: row.admin === 1, scope: row.scope };
}

export function tokensOf(
  catalog: Catalog,
  userId: string,
): Promise<{ id: string; name: string | null; scope: Scope; createdAt: string; expiresAt: string | null }[]> {
  return catalog
    .selectFrom('tokens')
    .select(['hash as id', 'name', 'scope', 'created_at as createdAt', 'expires_at as expiresAt'])
    .where('user_id', '=', userId)
    .where('session', '=', 0)
    .orderBy('created_at')
    .execute();
}

/** A session of unknown origin may have been started with this token, so it ends too. */
export async function removeToken(catalog: Catalog, userId: string, id: string): Promise<void> {
  const own = catalog.deleteFrom('tokens').where('user_id', '=', userId);
  const removed = await own.where('hash', '=', id).returning(['session', 'scope']).executeTakeFirst();
  if (removed?.session === 0 && removed.scope === 'full')
    await own.where('started_by', 'in', [id, UNKNOWN_ORIGIN]).execute();
}

/** Ends all of a user's tokens, and so their sessions too. */
export async function endTokens(catalog: Catalog, userId: string): Promise<void> {
  await catalog.deleteFrom('tokens').where('user_id', '=', userId).execute();
}

/** Ends all but the session whose token is `kept`. */
export async function endSessions(catalog: Catalog, userId: string, kept = ''): Promise<void> {
  await catalog
    .deleteFrom('tokens')
    .where('user_id', '=', userId)
    .where('session', '=', 1)
    .where('hash', '!=', tokenId(kept))
    .execute();
}
