/** Ties accounts to people at an OpenID provider. Only the issuer and the subject say who someone is there. */
import type { Catalog, Tables } from './tables.ts';

export type Identity = Pick<Tables['identities'], 'issuer' | 'subject'>;

export function holderOfIdentity(
  catalog: Catalog,
  { issuer, subject }: Identity,
): Promise<{ id: string; name: string; state: 'active' | 'disabled' | 'removed' } | undefined> {
  return catalog
    .selectFrom('identities')
    .innerJoin('users', 'users.id', 'user_id')
    .select(['id', 'name', 'state'])
    .where('issuer', '=', issuer)
    .where('subject', '=', subject)
    .executeTakeFirst();
}

export async function hasIdentity(catalog: Catalog, userId: string): Promise<boolean> {
  return (
    (await catalog.selectFrom('identities').select('issuer').where('user_id', '=', userId).execute()).length >
    0
  );
}

/** Ties an identity to a user, in place of the user's earlier one and of the identity's earlier holder. */
export async function tieIdentity(
  catalog: Catalog,
  user_id: string,
  { issuer, subject }: Identity,
): Promise<void> {
  await untieIdentity(catalog, user_id);
  await catalog
    .insertInto('identities')
    .values({ issuer, subject, user_id })
    .onConflict((conflict) => conflict.columns(['issuer', 'subject']).doUpdateSet({ user_id }))
    .execute();
}

export async function untieIdentity(catalog: Catalog, userId: string): Promise<void> {
  await catalog.deleteFrom('identities').where('user_id', '=', userId).execute();
}
