import type { Catalog } from './tables.ts';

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
