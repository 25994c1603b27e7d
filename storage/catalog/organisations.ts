/** An organisation is a row of `users` that nobody signs in as, so that one name space holds every owner. */
import type { Access } from './repositories.ts';
import type { Catalog } from './tables.ts';

/** Whoever can own a repository: a user or an organisation. */
export interface Owner {
  id: string;
  name: string;
  isOrganisation: boolean;
}

export async function ownerNamed(catalog: Catalog, name: string): Promise<Owner | undefined> {
  const row = await catalog
    .selectFrom('users')
    .select(['id', 'organisation'])
    .where('name', '=', name)
    .executeTakeFirst();
  return row && { id: row.id, name, isOrganisation: row.organisation === 1 };
}

/** What a user may do with all of an owner's repositories. A user is the owner of their own. */
export async function roleOf(catalog: Catalog, userId: string, ownerId: string): Promise<Access | undefined> {
  if (userId === ownerId) return 'owner';
  const member = await catalog
    .selectFrom('members')
    .select('role')
    .where('organisation_id', '=', ownerId)
    .where('user_id', '=', userId)
    .executeTakeFirst();
  return member?.role;
}

export function membersOf(
  catalog: Catalog,
  organisationId: string,
): Promise<{ id: string; user: string; role: Access }[]> {
  return catalog
    .selectFrom('members')
    .innerJoin('users', 'users.id', 'user_id')
    .select(['users.id', 'users.name as user', 'role'])
    .where('organisation_id', '=', organisationId)
    .orderBy('users.name')
    .execute();
}

/** Sets a member's role. Without `role`, the member is removed. */
export async function setMember(
  catalog: Catalog,
  organisation_id: string,
  user_id: string,
  role?: Access,
): Promise<void> {
  if (!role) {
    await catalog
      .deleteFrom('members')
      .where((row) => row.and({ organisation_id, user_id }))
      .execute();
    return;
  }
  await catalog
    .insertInto('members')
    .values({ organisation_id, user_id, role })
    .onConflict((conflict) => conflict.columns(['organisation_id', 'user_id']).doUpdateSet({ role }))
    .execute();
}
