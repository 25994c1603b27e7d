import { type AliasableExpression, sql } from 'kysely';
import type { Catalog } from './tables.ts';

/** A row that wants work, on behalf of a user. `rank` is its place among that user's, counted from 1. */
export interface DueWork {
  id: string;
  client: string;
  rank: number;
}

const MOST_LISTED = 1000;

/** Lists the first of every user's rows, then the second of each, and so on, up to `each` for one user. */
export function inTurns(
  catalog: Catalog,
  rows: AliasableExpression<{ id: string; client: string; since: string | null }>,
  each: number,
): Promise<DueWork[]> {
  const rank = sql<number>`cast(row_number() over (partition by client order by since, id) as integer)`;
  return catalog
    .selectFrom(catalog.selectFrom(rows.as('due')).selectAll().select(rank.as('rank')).as('ranked'))
    .select(['id', 'client', 'rank'])
    .where('rank', '<=', each)
    .orderBy('rank')
    .orderBy('since')
    .limit(MOST_LISTED)
    .execute();
}
