/** Which repositories have parts that search does not know yet, and which server is at work on each. */
import { randomUUID } from 'node:crypto';
import type { User } from './accounts.ts';
import { type DueWork, inTurns } from './due-work.ts';
import { visibleIds } from './repositories.ts';
import type { Catalog } from './tables.ts';

export interface SearchClaim {
  /** The commit whose parts are all known. */
  head: string | undefined;
  due: string | null;
}

/** Call this when the default branch may have changed. With `fromScratch`, each of its files is looked at. */
export async function markSearchDue(
  catalog: Catalog,
  repository_id: string,
  { fromScratch = false } = {},
): Promise<void> {
  const change = { due: `${new Date().toISOString()} ${randomUUID()}`, ...(fromScratch && { head: null }) };
  await catalog
    .insertInto('searched_heads')
    .values({ repository_id, ...change })
    .onConflict((conflict) => conflict.column('repository_id').doUpdateSet(change))
    .execute();
}

export function dueSearches(catalog: Catalog, each: number): Promise<DueWork[]> {
  const due = catalog
    .selectFrom('searched_heads')
    .innerJoin('repositories', 'id', 'repository_id')
    .select(['id', 'owner_id as client', 'due as since'])
    .where('erase_at', 'is', null)
    .where('due', 'is not', null)
    .where('claimed_until', '<', new Date().toISOString());
  return inTurns(catalog, due, each);
}

export async function isAnySearchDue(
  catalog: Catalog,
  caller: Pick<User, 'id'> | undefined,
): Promise<boolean> {
  const due = await catalog
    .selectFrom('searched_heads')
    .select('repository_id')
    .where('due', 'is not', null)
    .where('repository_id', 'in', visibleIds(catalog, caller))
    .limit(1)
    .execute();
  return due.length > 0;
}

/** Gives nothing if there is no work, or if another server has it. */
export async function claimSearch(
  catalog: Catalog,
  repositoryId: string,
  until: Date,
): Promise<SearchClaim | undefined> {
  const own = catalog.updateTable('searched_heads').where('repository_id', '=', repositoryId);
  const claim = await own
    .set({ claimed_until: until.toISOString() })
    .where('due', 'is not', null)
    .where('claimed_until', '<', new Date().toISOString())
    .returning(['head', 'due'])
    .executeTakeFirst();
  if (!claim) return undefined;
  // Work that is cut short leaves the files of two commits, so the next try must look at all of them.
  const { head = null, due } = claim;
  await own
    .set({ head: '' })
    .where('head', head === null ? 'is' : '=', head)
    .execute();
  return { head: head || undefined, due };
}

/** Makes a claim last longer, or gives it up with a time in the past. */
export async function holdSearch(catalog: Catalog, repositoryId: string, until: Date): Promise<void> {
  await catalog
    .updateTable('searched_heads')
    .set({ claimed_until: until.toISOString() })
    .where('repository_id', '=', repositoryId)
    .execute();
}

/** If the repository was marked again meanwhile, it stays due. A mark that has cleared the head keeps it clear. */
export async function finishSearch(
  catalog: Catalog,
  repositoryId: string,
  claim: SearchClaim,
  head: string | null,
): Promise<void> {
  await catalog
    .updateTable('searched_heads')
    .set((row) => ({
      head: row.case().when('head', 'is not', null).then(head).end(),
      due: row.case().when('due', '!=', claim.due).then(row.ref('due')).end(),
    }))
    .where('repository_id', '=', repositoryId)
    .execute();
}
