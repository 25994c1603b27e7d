/** Links that let their holder choose an account's password, once. Only the hash of each is kept. */
import { randomBytes } from 'node:crypto';
import type { Catalog, Tables } from './tables.ts';
import { tokenId } from './tokens.ts';

/**
 * Makes a link to the web app at `origin`. An admin's link replaces all of the user's earlier ones. Anyone can have a
 * link mailed, so that replaces only another that was mailed.
 */
export async function createResetLink(
  catalog: Catalog,
  user_id: string,
  origin: string,
  lifetimeMs: number,
  maker: Tables['reset_links']['maker'],
): Promise<{ url: string; expiresAt: string }> {
  const secret = randomBytes(32).toString('base64url');
  const expiresAt = new Date(Date.now() + lifetimeMs).toISOString();
  await catalog
    .deleteFrom('reset_links')
    .where((link) => link.and(maker === 'mail' ? { user_id, maker } : { user_id }))
    .execute();
  await catalog
    .insertInto('reset_links')
    .values({ hash: tokenId(secret), user_id, expires_at: expiresAt, maker })
    .execute();
  // A browser does not send the fragment, so the secret reaches no proxy's log.
  return { url: `${origin}/-/new-password#${secret}`, expiresAt };
}

/** Uses up a link, and gives its user. Gives nothing if it has expired, or if its user is not active. */
export async function takeResetLink(
  catalog: Catalog,
  secret: string,
): Promise<{ id: string; name: string } | undefined> {
  const link = await catalog
    .deleteFrom('reset_links')
    .where('hash', '=', tokenId(secret))
    .where('expires_at', '>', new Date().toISOString())
    .returning('user_id')
    .executeTakeFirst();
  if (!link) return undefined;
  return catalog
    .selectFrom('users')
    .select(['id', 'name'])
    .where('id', '=', link.user_id)
    .where('state', '=', 'active')
    .where('organisation', '=', 0)
    .executeTakeFirst();
}

export async function endResetLinks(catalog: Catalog, userId: string): Promise<void> {
  await catalog.deleteFrom('reset_links').where('user_id', '=', userId).execute();
}
