/**
 * Which repository may have which name. Links hold names, so a name that one repository has had never leads
 * to another. Only once a repository has been erased may its last owner use its names again.
 */
import { sql } from 'kysely';
import { Failure } from '../../model/failure.ts';
import type { RepositoryName } from './repositories.ts';
import type { Catalog } from './tables.ts';

export type WantedName = Pick<RepositoryName, 'owner' | 'ownerId' | 'name'>;

/**
 * Throws unless the name is free, or is one of those of the repository `id`. The error says nothing of where
 * a former name leads.
 */
export async function requireFreeName(
  catalog: Catalog,
  { owner, ownerId, name }: WantedName,
  id?: string,
): Promise<void> {
  const wanted = `${owner}/${name}`;
  // Present names are read first, so that one which is just being given up is seen as one or the other.
  const namesakes = await catalog
    .selectFrom('repositories')
    .select(['id', 'name', 'erase_at'])
    .where('owner_id', '=', ownerId)
    .where(sql<string>`lower(name)`, '=', name.toLowerCase())
    .execute();
  const former = await catalog
    .selectFrom('former_names')
    .selectAll()
    .where('folded', '=', wanted.toLowerCase())
    .execute();
  // An earlier release allowed two names that differ only in capitals, and each may return to its own.
  if (former.some((row) => row.name === wanted && row.repository_id === id)) return;
  const refuse = (reason: string): never => {
    throw new Failure('exists', `${reason} Choose another name.`);
  };
  const other = namesakes.find((row) => row.id !== id);
  if (other?.erase_at)
    refuse(`${owner}/${other.name} has been deleted, and keeps its name until it is erased.`);
  if (other?.name === name) refuse(`${wanted} exists already.`);
  if (other) refuse(`${wanted} differs only in capitals from ${owner}/${other.name}.`);
  const taken = former.find((row) =>
    row.repository_id ? row.repository_id !== id : row.kept_for !== ownerId,
  );
  if (taken) refuse(`${taken.name} was the name of another repository, and links may still use it.`);
}

/** Does the same, and holds off all other claims on this owner's names until the transaction ends. */
export async function claimName(transaction: Catalog, wanted: WantedName, id?: string): Promise<void> {
  // Writing to a row locks it in both databases.
  const owner = await transaction
    .updateTable('users')
    .set(({ ref }) => ({ admin: ref('admin') }))
    .where('id', '=', wanted.ownerId)
    .returning('state')
    .executeTakeFirstOrThrow();
  if (owner.state === 'removed')
    throw new Failure('no-user', `${wanted.owner} has just been removed. Choose another owner.`);
  await requireFreeName(transaction, wanted, id);
}

/** Gives a repository another name or owner, and keeps its present name as a former one. */
export async function moveRepository(
  transaction: Catalog,
  from: RepositoryName,
  to: WantedName,
): Promise<void> {
  await claimName(transaction, to, from.id);
  const { numUpdatedRows } = await transaction
    .updateTable('repositories')
    .set({ owner_id: to.ownerId, name: to.name, provisional: 0 })
    .where((row) => row.and({ id: from.id, owner_id: from.ownerId, name: from.name }))
    .where('erase_at', 'is', null)
    .executeTakeFirstOrThrow();
  if (numUpdatedRows === 0n)
    throw new Failure(
      'conflict',
      `${from.owner}/${from.name} has just been renamed, transferred or deleted. Load the page again.`,
    );
  await transaction.deleteFrom('former_names').where('name', '=', `${to.owner}/${to.name}`).execute();
  await addFormerName(transaction, from);
}

/** Call this in the transaction that removes the repository's row. */
export async function keepNamesForOwner(transaction: Catalog, repository: RepositoryName): Promise<void> {
  await addFormerName(transaction, repository);
  await transaction
    .updateTable('former_names')
    .set({ repository_id: null, kept_for: repository.ownerId })
    .where('repository_id', '=', repository.id)
    .execute();
}

async function addFormerName(catalog: Catalog, { id, owner, name }: RepositoryName): Promise<void> {
  const [full, holder] = [`${owner}/${name}`, { repository_id: id, kept_for: null }];
  await catalog
    .insertInto('former_names')
    .values({ name: full, folded: full.toLowerCase(), ...holder })
    .onConflict((conflict) => conflict.column('name').doUpdateSet(holder))
    .execute();
}
