/** An organisation is a row of `users` that nobody signs in as, so that one name space holds every owner. */
import { Failure } from '../../model/failure.ts';
import { addOwner, changingAccounts } from './accounts.ts';
import { type Actor, recordActivity } from './activity.ts';
import { ACCESS_LEVELS, type Access } from './repositories.ts';
import type { Catalog, Tables } from './tables.ts';

/** Whoever can own a repository: a user or an organisation. */
export interface Owner {
  id: string;
  name: string;
  isOrganisation: boolean;
}

export type Named = Pick<Owner, 'id' | 'name'>;

export async function ownerNamed(catalog: Catalog, name: string): Promise<Owner | undefined> {
  const row = await catalog
    .selectFrom('users')
    .select(['id', 'organisation'])
    .where('name', '=', name)
    .where('state', '!=', 'removed')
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

export interface Member {
  id: string;
  user: string;
  role: Access;
  /** The role that the user's groups at the OpenID provider give, if any. */
  groupRole: Access | null;
  disabled: boolean;
}

export async function membersOf(catalog: Catalog, organisationId: string): Promise<Member[]> {
  const rows = await catalog
    .selectFrom('members')
    .innerJoin('users', 'users.id', 'user_id')
    .select(['users.id', 'users.name as user', 'role', 'group_role as groupRole', 'state'])
    .where('organisation_id', '=', organisationId)
    .orderBy('users.name')
    .execute();
  return rows.map(({ state, ...member }) => ({ ...member, disabled: state !== 'active' }));
}

export function organisationsOf(
  catalog: Catalog,
  userId: string,
): Promise<(Named & Pick<Member, 'role' | 'groupRole'>)[]> {
  return catalog
    .selectFrom('members')
    .innerJoin('users', 'users.id', 'organisation_id')
    .select(['users.id', 'users.name', 'role', 'group_role as groupRole'])
    .where('user_id', '=', userId)
    .orderBy('users.name')
    .execute();
}

export function createOrganisation(catalog: Catalog, name: string, founder: Named): Promise<Named> {
  return changingAccounts(catalog, async (transaction) => {
    const id = await addOwner(transaction, { name, admin: 0, password: null, organisation: 1 });
    await recordActivity(transaction, id, founder, {
      kind: 'account',
      what: name,
      before: null,
      after: 'active',
    });
    await changeRoles(transaction, { id, name }, founder, { given_role: 'owner' }, founder);
    return { id, name };
  });
}

/**
 * Changes what a user is in an organisation, and logs that. It must run within `changingAccounts`. A user who is left with
 * neither kind of role is no longer a member.
 */
export async function changeRoles(
  transaction: Catalog,
  organisation: Named,
  user: Named,
  change: Partial<Pick<Tables['members'], 'given_role' | 'group_role'>>,
  actor: Actor,
): Promise<void> {
  const key = { organisation_id: organisation.id, user_id: user.id };
  const before = await transaction
    .deleteFrom('members')
    .where((row) => row.and(key))
    .returningAll()
    .executeTakeFirst();
  const { given_role = null, group_role = null } = { ...before, ...change };
  const role = ACCESS_LEVELS.findLast((level) => level === given_role || level === group_role);
  if (role)
    await transaction
      .insertInto('members')
      .values({ ...key, role, given_role, group_role })
      .execute();
  if (before?.given_role === 'owner' && !(await hasLastingOwner(transaction, organisation.id)))
    throw new Failure(
      'last-owner',
      `${user.name} is the last owner of ${organisation.name}, apart from any who are disabled or owners only through a group. Make another member an owner first, or remove the organisation.`,
    );
  if (role !== before?.role)
    await recordActivity(transaction, organisation.id, actor, {
      kind: 'rights',
      what: `member ${user.name}`,
      before: before?.role ?? null,
      after: role ?? null,
    });
}

/** An owner through a group does not count, because the provider can withdraw that group at any time. */
function lastingOwners(catalog: Catalog) {
  return catalog
    .selectFrom('members')
    .innerJoin('users', 'users.id', 'user_id')
    .select('organisation_id')
    .where('given_role', '=', 'owner')
    .where('state', '=', 'active');
}

async function hasLastingOwner(catalog: Catalog, organisationId: string): Promise<boolean> {
  return (await lastingOwners(catalog).where('organisation_id', '=', organisationId).execute()).length > 0;
}

/** Lists the organisations whose owners have all been disabled. */
export function orphanedOrganisations(catalog: Catalog): Promise<Named[]> {
  return catalog
    .selectFrom('users as organisations')
    .select(['id', 'name'])
    .where('organisation', '=', 1)
    .where('state', '=', 'active')
    .where('id', 'not in', lastingOwners(catalog))
    .orderBy('name')
    .execute();
}

/**
 * Removes a user or an organisation that owns no repository, with its access to those of others. It must run within
 * `changingAccounts`. `remedy` says what to do about repositories.
 */
export async function retireOwner(transaction: Catalog, { id, name }: Named, remedy: string): Promise<void> {
  await transaction
    .updateTable('users')
    .set({ state: 'removed', admin: 0, password: null })
    .where('id', '=', id)
    .execute();
  const { length } = await transaction
    .selectFrom('repositories')
    .select('id')
    .where('owner_id', '=', id)
    .where('erase_at', 'is', null)
    .execute();
  if (length > 0)
    throw new Failure(
      'owns-repositories',
      `${name} still owns ${length} ${length === 1 ? 'repository' : 'repositories'}. ${remedy}`,
    );
  await transaction.deleteFrom('collaborators').where('user_id', '=', id).execute();
}

export function removeOrganisation(catalog: Catalog, organisation: Named, actor: Named): Promise<void> {
  const { id, name } = organisation;
  return changingAccounts(catalog, async (transaction) => {
    await retireOwner(transaction, organisation, 'Transfer or delete each in its settings first.');
    await transaction.deleteFrom('members').where('organisation_id', '=', id).execute();
    await recordActivity(transaction, id, actor, {
      kind: 'account',
      what: name,
      before: 'active',
      after: 'removed',
    });
  });
}
