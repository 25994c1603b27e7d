import { randomBytes } from 'node:crypto';
import type { Catalog } from './tables.ts';
import { tokenId } from './tokens.ts';

/** `pending` waits for its link to be opened. Until then, mail still goes to `verified`. */
export interface MailAddresses {
  verified: string | null;
  pending: string | null;
}

export async function addressesOf(catalog: Catalog, userId: string): Promise<MailAddresses> {
  const row = await catalog
    .selectFrom('mail_addresses')
    .select(['verified', 'pending'])
    .where('user_id', '=', userId)
    .executeTakeFirst();
  return row ?? { verified: null, pending: null };
}

const NO_TOKEN = { token_hash: null, token_expires_at: null };

/** A link that was sent to an earlier pending address stops working. */
export async function setPendingAddress(catalog: Catalog, user_id: string, pending: string): Promise<void> {
  await catalog
    .insertInto('mail_addresses')
    .values({ user_id, pending })
    .onConflict((conflict) => conflict.column('user_id').doUpdateSet({ pending, ...NO_TOKEN }))
    .execute();
}

/** Makes the secret that verifies the pending address, if there is one. Only its hash is kept. */
export async function createVerification(
  catalog: Catalog,
  userId: string,
  lifetimeMs: number,
): Promise<{ address: string; secret: string } | undefined> {
  const secret = randomBytes(32).toString('base64url');
  const row = await catalog
    .updateTable('mail_addresses')
    .set({ token_hash: tokenId(secret), token_expires_at: new Date(Date.now() + lifetimeMs).toISOString() })
    .where('user_id', '=', userId)
    .returning('pending')
    .executeTakeFirst();
  return row?.pending ? { address: row.pending, secret } : undefined;
}

/** Puts the pending address in the place of the verified one. Gives false if the secret is not, or is no longer, good. */
export async function verifyAddress(catalog: Catalog, userId: string, secret: string): Promise<boolean> {
  const { numUpdatedRows } = await catalog
    .updateTable('mail_addresses')
    .set((row) => ({ verified: row.ref('pending'), pending: null, ...NO_TOKEN }))
    .where('user_id', '=', userId)
    .where('token_hash', '=', tokenId(secret))
    .where('token_expires_at', '>', new Date().toISOString())
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0n;
}

export async function removeAddresses(catalog: Catalog, userId: string): Promise<void> {
  await catalog.deleteFrom('mail_addresses').where('user_id', '=', userId).execute();
}

/**
 * The ids of the accounts of this name or verified address whose password may be reset by mail. Someone who only signs
 * on through a provider is not among them, since a password would outlast their leaving that provider.
 */
export async function resettableAccounts(catalog: Catalog, nameOrAddress: string): Promise<string[]> {
  const asked = nameOrAddress.toLowerCase();
  const rows = await catalog
    .selectFrom('mail_addresses as a')
    .innerJoin('users as u', 'u.id', 'a.user_id')
    .select('u.id')
    .where('a.verified', 'is not', null)
    .where((row) =>
      row.or([row('u.name', '=', asked), row(row.fn<string>('lower', ['a.verified']), '=', asked)]),
    )
    .where((row) =>
      row.or([
        row('u.password', 'is not', null),
        row('u.id', 'not in', row.selectFrom('identities').select('identities.user_id')),
      ]),
    )
    .execute();
  return rows.map(({ id }) => id);
}
