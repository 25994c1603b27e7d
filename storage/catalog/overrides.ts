import { randomUUID } from 'node:crypto';
import type { Catalog, Tables } from './tables.ts';

/** Records that someone took a change past the checks. */
export async function addOverride(
  catalog: Catalog,
  override: Omit<Tables['overrides'], 'id' | 'created_at'>,
): Promise<void> {
  await catalog
    .insertInto('overrides')
    .values({ ...override, id: randomUUID(), created_at: new Date().toISOString() })
    .execute();
}

/** Lists the newest first. */
export function overridesOf(
  catalog: Catalog,
  repositoryId: string,
  limit: number,
): Promise<{ user: string; ref: string; commit: string | null; faults: string; at: string }[]> {
  return catalog
    .selectFrom('overrides as o')
    .innerJoin('users as u', 'u.id', 'o.user_id')
    .select(['u.name as user', 'o.ref', 'o.head as commit', 'o.faults', 'o.created_at as at'])
    .where('o.repository_id', '=', repositoryId)
    .orderBy('o.created_at', 'desc')
    .limit(limit)
    .execute();
}
