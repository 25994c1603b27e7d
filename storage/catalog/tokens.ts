import { createHash, randomBytes } from 'node:crypto';
import type { User } from './accounts.ts';
import type { Catalog } from './tables.ts';

/** In rising order. `write` can push and commit; only `full` can change settings, tokens and passwords. */
export const SCOPES = ['read', 'write', 'full'] as const;
export type Scope = (typeof SCOPES)[number];

export interface TokenTerms {
  name?: string | undefined;
  scope?: Scope | undefined;
  lifetimeMs?: number | undefined;
  /** It is a browser's cookie. */
  session?: boolean;
}

/** A token is 256 random bits, so a fast hash is enough. The hash is also its id. */
export function tokenId(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

export async function createToken(
  catalog: Catalog,
  user_id: string,
  { name, scope = 'full', lifetimeMs, session }: TokenTerms = {},
): Promise<string> {
  const token = `anc_${randomBytes(32).toString('base64url')}`;
  const created_at = new Date().toISOString();
  const expires_at = lifetimeMs === undefined ? null : new Date(Date.now() + lifetimeMs).toISOString();
  await catalog
    .deleteFrom('tokens')
    .where('user_id', '=', user_id)
    .where('expires_at', '<', created_at)
    .execute();
  await catalog
    .insertInto('tokens')
    .values({
      hash: tokenId(token),
      user_id,
      created_at,
      name: name ?? null,
      scope,
      expires_at,
      session: Number(session === true),
    })
    .execute();
  return token;
}

export async function userWithToken(catalog: Catalog, token: string): Promise<User | undefined> {
  const row = await catalog
    .selectFrom('tokens')
    .innerJoin('users', 'users.id', 'tokens.user_id')
    .select(['users.id', 'users.name', 'users.admin', 'tokens.scope'])
    .where('tokens.hash', '=', tokenId(token))
    .where((each) =>
      each.or([each('expires_at', 'is', null), each('expires_at', '>', new Date().toISOString())]),
    )
    .executeTakeFirst();
  return row && { ...row, admin: row.admin === 1 };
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

export async function removeToken(catalog: Catalog, userId: string, id: string): Promise<void> {
  await catalog.deleteFrom('tokens').where('user_id', '=', userId).where('hash', '=', id).execute();
}

export async function endSessions(catalog: Catalog, userId: string): Promise<void> {
  await catalog.deleteFrom('tokens').where('user_id', '=', userId).where('session', '=', 1).execute();
}
