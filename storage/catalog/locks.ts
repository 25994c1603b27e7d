import { randomUUID } from 'node:crypto';
import type { Catalog, Tables } from './tables.ts';

export type Lock = Tables['locks'] & { holder: string };

/** Lists locks in the order of their paths, from the path `from` on. */
export function locksOf(
  catalog: Catalog,
  repositoryId: string,
  { from, limit, ...only }: { id?: string; path?: string; from?: string | undefined; limit?: number } = {},
): Promise<Lock[]> {
  let query = catalog
    .selectFrom('locks')
    .innerJoin('users', 'users.id', 'user_id')
    .selectAll('locks')
    .select('users.name as holder')
    .where('repository_id', '=', repositoryId)
    .orderBy('path');
  if (only.id) query = query.where('locks.id', '=', only.id);
  if (only.path) query = query.where('path', '=', only.path);
  if (from) query = query.where('path', '>=', from);
  return (limit ? query.limit(limit) : query).execute();
}

/** Adds a lock. Gives false if the path is locked already. */
export async function addLock(
  catalog: Catalog,
  lock: Pick<Lock, 'repository_id' | 'user_id' | 'path'>,
): Promise<boolean> {
  const added = await catalog
    .insertInto('locks')
    .values({ ...lock, id: randomUUID(), created_at: new Date().toISOString() })
    .onConflict((conflict) => conflict.doNothing())
    .returning('id')
    .executeTakeFirst();
  return added !== undefined;
}

export async function removeLock(catalog: Catalog, id: string): Promise<void> {
  await catalog.deleteFrom('locks').where('id', '=', id).execute();
}
