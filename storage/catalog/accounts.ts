import { randomUUID } from 'node:crypto';
import { Failure } from '../../model/failure.ts';
import { endResetLinks } from './reset-links.ts';
import type { Catalog } from './tables.ts';
import { createToken, type Scope } from './tokens.ts';

export interface User {
  id: string;
  name: string;
  admin: boolean;
  /** The scope of the token that the user authenticated with. */
  scope?: Scope;
}

/** No user may have these names, since the server's own routes start with them. */
const RESERVED = new Set(['api', 'healthz', 'readyz', 'metrics']);

/** Makes an account with a first token, of full scope. */
export function createUser(
  catalog: Catalog,
  name: string,
  admin: boolean,
): Promise<{ user: string; token: string }> {
  return catalog.transaction().execute(async (transaction) => ({
    user: name,
    token: await createToken(transaction, await addUser(transaction, name, admin, null)),
  }));
}

/** Adds a user, and gives their id. `password` is a hash. */
export function addUser(
  catalog: Catalog,
  name: string,
  admin: boolean,
  password: string | null,
): Promise<string> {
  return addOwner(catalog, { name, admin: Number(admin), password, organisation: 0 });
}

export function isOwnerName(name: string): boolean {
  return /^[a-z0-9][a-z0-9_-]{0,38}$/.test(name) && !RESERVED.has(name);
}

/** Adds a user or an organisation, and gives its id. */
export async function addOwner(
  catalog: Catalog,
  row: { name: string; admin: number; password: string | null; organisation: number },
): Promise<string> {
  const { name } = row;
  if (!isOwnerName(name)) {
    throw new Failure(
      'invalid-name',
      `${JSON.stringify(name)} cannot be ${row.organisation ? "an organisation's" : 'a user'} name. Use up to 39 small letters, digits, - and _, and none of ${[...RESERVED].join(', ')}.`,
    );
  }
  const added = await catalog
    .insertInto('users')
    .values({ ...row, id: randomUUID(), created_at: new Date().toISOString() })
    .onConflict((conflict) => conflict.doNothing())
    .returning('id')
    .executeTakeFirst();
  if (!added) throw new Failure('exists', `The name ${name} is taken. Choose another name.`);
  return added.id;
}

/**
 * Runs a change of accounts or memberships in a transaction, while no other such change runs on any server.
 * Otherwise two admins, or two owners, could each remove the other and leave none.
 */
export function changingAccounts<Result>(
  catalog: Catalog,
  change: (transaction: Catalog) => Promise<Result>,
): Promise<Result> {
  return catalog.transaction().execute(async (transaction) => {
    // Writing to a row locks it in both databases.
    await transaction
      .updateTable('settings')
      .set((row) => ({ value: row.ref('value') }))
      .where('name', '=', 'installation')
      .execute();
    return change(transaction);
  });
}

export async function passwordOf(catalog: Catalog, id: string): Promise<string | null> {
  return (
    (await catalog.selectFrom('users').select('password').where('id', '=', id).executeTakeFirst())
      ?.password ?? null
  );
}

/** Sets the hash of a password. Links to reset the earlier one stop working. */
export async function setPassword(catalog: Catalog, id: string, password: string): Promise<void> {
  await catalog.updateTable('users').set({ password }).where('id', '=', id).execute();
  await endResetLinks(catalog, id);
}

export interface Account extends User {
  disabled: boolean;
}

/** Finds a person's account. An organisation is none, and neither is a user who has been removed. */
export async function accountNamed(catalog: Catalog, name: string): Promise<Account | undefined> {
  const row = await catalog
    .selectFrom('users')
    .select(['id', 'admin', 'state'])
    .where('name', '=', name)
    .where('organisation', '=', 0)
    .where('state', '!=', 'removed')
    .executeTakeFirst();
  return row && { id: row.id, name, admin: row.admin === 1, disabled: row.state === 'disabled' };
}

export async function requireAccount(catalog: Catalog, name: string): Promise<Account> {
  const account = await accountNamed(catalog, name);
  if (!account) throw new Failure('no-user', `There is no user ${name}. Check the name.`);
  return account;
}

/** Whether the account is neither disabled nor removed. */
export async function isActive(catalog: Catalog, id: string): Promise<boolean> {
  const row = await catalog.selectFrom('users').select('state').where('id', '=', id).executeTakeFirst();
  return row?.state === 'active';
}

export async function hasUsers(catalog: Catalog): Promise<boolean> {
  return (await catalog.selectFrom('users').select('id').limit(1).execute()).length > 0;
}

export async function userWithId(catalog: Catalog, id: string): Promise<User | undefined> {
  const row = await catalog
    .selectFrom('users')
    .select(['id', 'name', 'admin'])
    .where('id', '=', id)
    .executeTakeFirst();
  return row && { ...row, admin: row.admin === 1 };
}
