/** What each owner stores, and may store. */
import { sql } from 'kysely';
import { MAY_BE_LONG } from './sqlite-threads.ts';
import type { Catalog } from './tables.ts';

export interface RepositoryUse {
  id: string;
  name: string;
  /** This is no less than what git takes on disk. It is null until that has been measured. */
  gitBytes: number | null;
  largeFileBytes: number;
  eraseAt: string | null;
}

/** Lists an owner's repositories, with the deleted ones that can still be brought back. */
export function recordedUse(catalog: Catalog, ownerId: string): Promise<RepositoryUse[]> {
  return catalog
    .selectFrom('repositories as r')
    .select(['id', 'name', 'git_bytes as gitBytes', 'erase_at as eraseAt'])
    .select(
      sql<number>`(select coalesce(sum(size), 0) from large_files where repository_id = r.id)`.as(
        'largeFileBytes',
      ),
    )
    .where((row) => row.and({ owner_id: ownerId, erasing: 0 }))
    .orderBy('name')
    .modifyEnd(MAY_BE_LONG)
    .execute();
}

export async function setGitBytes(catalog: Catalog, id: string, bytes: number): Promise<void> {
  await catalog.updateTable('repositories').set({ git_bytes: bytes }).where('id', '=', id).execute();
}

export async function addGitBytes(catalog: Catalog, id: string, bytes: number): Promise<void> {
  await catalog
    .updateTable('repositories')
    .set((row) => ({ git_bytes: row('git_bytes', '+', bytes) }))
    .where('id', '=', id)
    .where('git_bytes', 'is not', null)
    .execute();
}

/** The quota that an admin has given this owner, if any. */
export async function ownQuotaOf(catalog: Catalog, ownerId: string): Promise<number | undefined> {
  return (
    await catalog.selectFrom('quotas').select('bytes').where('owner_id', '=', ownerId).executeTakeFirst()
  )?.bytes;
}

/** With null, the server's own limit applies again. */
export async function setOwnQuota(catalog: Catalog, owner_id: string, bytes: number | null): Promise<void> {
  await (bytes === null
    ? catalog.deleteFrom('quotas').where('owner_id', '=', owner_id)
    : catalog
        .insertInto('quotas')
        .values({ owner_id, bytes })
        .onConflict((conflict) => conflict.column('owner_id').doUpdateSet({ bytes }))
  ).execute();
}
