import type { Catalog } from './tables.ts';

export function offersTo(
  catalog: Catalog,
  userId: string,
): Promise<{ id: string; owner: string; name: string; description: string }[]> {
  return catalog
    .selectFrom('repositories as r')
    .innerJoin('users as u', 'u.id', 'r.owner_id')
    .select(['r.id', 'u.name as owner', 'r.name', 'r.description'])
    .where('r.offered_to', '=', userId)
    .orderBy('u.name')
    .orderBy('r.name')
    .execute();
}

/** The name of the user to whom a repository has been offered. */
export async function offereeOf(catalog: Catalog, id: string): Promise<string | null> {
  const row = await catalog
    .selectFrom('repositories as r')
    .innerJoin('users as u', 'u.id', 'r.offered_to')
    .select('u.name')
    .where('r.id', '=', id)
    .executeTakeFirst();
  return row?.name ?? null;
}

/** Ends the offer to this user. Gives false if there is none. */
export async function endOffer(catalog: Catalog, id: string, userId: string): Promise<boolean> {
  const { numUpdatedRows } = await catalog
    .updateTable('repositories')
    .set({ offered_to: null })
    .where((row) => row.and({ id, offered_to: userId }))
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0n;
}
