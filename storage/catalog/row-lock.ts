import type { Catalog } from './tables.ts';

/** Holds off others who do the same, until the transaction ends. Writing to a row locks it in both databases. */
export async function lockRepositoryRow(transaction: Catalog, id: string): Promise<void> {
  await transaction
    .updateTable('repositories')
    .set((row) => ({ created_at: row.ref('created_at') }))
    .where('id', '=', id)
    .execute();
}
