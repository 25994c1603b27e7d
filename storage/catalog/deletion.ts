/**
 * A deleted repository keeps its rows and its data until it is erased. Each step is one conditional write, so
 * of an undo and an erasure that come together, only one takes effect.
 */
import { type DueWork, inTurns } from './due-work.ts';
import type { RepositoryName } from './repositories.ts';
import { keepNamesForOwner } from './repository-names.ts';
import type { Catalog } from './tables.ts';

/** Gives false if the repository is deleted already, or has another owner by now. */
export async function markDeleted(
  catalog: Catalog,
  { id, ownerId }: RepositoryName,
  eraseAt: string,
): Promise<boolean> {
  const { numUpdatedRows } = await catalog
    .updateTable('repositories')
    .set({ erase_at: eraseAt, offered_to: null, provisional: 0 })
    .where((row) => row.and({ id, owner_id: ownerId }))
    .where('erase_at', 'is', null)
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0n;
}

/** Gives false if it is too late. */
export async function unmarkDeleted(catalog: Catalog, id: string): Promise<boolean> {
  const { numUpdatedRows } = await catalog
    .updateTable('repositories')
    .set({ erase_at: null })
    .where((row) => row.and({ id, erasing: 0 }))
    .where('erase_at', '>', new Date().toISOString())
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0n;
}

/**
 * Makes a deletion final, and gives false if it has been undone. Unless it is `early`, the time for that must
 * have run out.
 */
export async function markErasing(catalog: Catalog, id: string, { early = false } = {}): Promise<boolean> {
  const now = new Date().toISOString();
  const { numUpdatedRows } = await catalog
    .updateTable('repositories')
    .set({ erasing: 1, erase_at: now })
    .where('id', '=', id)
    .where('erase_at', early ? 'is not' : '<=', early ? null : now)
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0n;
}

/** Lists the repositories that are to be erased, including those whose server stopped halfway. */
export function dueErasures(catalog: Catalog, each: number): Promise<DueWork[]> {
  const due = catalog
    .selectFrom('repositories')
    .select(['id', 'owner_id as client', 'erase_at as since'])
    .where('erase_at', '<=', new Date().toISOString());
  return inTurns(catalog, due, each);
}

/** Removes a repository's row, and all that belongs to it but its names. */
export function removeErased(catalog: Catalog, repository: RepositoryName): Promise<void> {
  const { id } = repository;
  return catalog.transaction().execute(async (transaction) => {
    // Another server may have finished first, and the name may be in use again.
    if (!(await markErasing(transaction, id, { early: true }))) return;
    await keepNamesForOwner(transaction, repository);
    await transaction.deleteFrom('activity').where('subject_id', '=', id).execute();
    await transaction.deleteFrom('repositories').where('id', '=', id).execute();
  });
}
