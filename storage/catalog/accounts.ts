import { randomUUID } from 'node:crypto';
import { Failure } from '../../model/failure.ts';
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
export async function addUser(
  catalog: Catalog,
  name: string,
  admin: boolean,
  password: string | null,
): Promise<string> {
  if (!/^[a-z0-9][a-z0-9_-]{0,38}$/.test(name) || RESERVED.has(name)) {
    throw new Failure(
      'invalid-name',
      `${JSON.stringify(name)} cannot be a user name. Use up to 39 small letters, digits, - and _, and none of ${[...RESERVED].join(', ')}.`,
    );
  }
  const added = await catalog
    .insertInto('users')
    .values({ id: randomUUID(), name, admin: Number(admin), password, created_at: new Date().toISOString() })
    .onConflict((conflict) => conflict.doNothing())
    .returning('id')
    .executeTakeFirst();
  if (!added) throw new Failure('exists', `The user ${name} exists already. Choose another name.`);
  return added.id;
}

export async function passwordOf(catalog: Catalog, id: string): Promise<string | null> {
  return (
    (await catalog.selectFrom('users').select('password').where('id', '=', id).executeTakeFirst())
      ?.password ?? null
  );
}

export async function setPassword(catalog: Catalog, id: string, password: string): Promise<void> {
  await catalog.updateTable('users').set({ password }).where('id', '=', id).execute();
}

export async function userIdOf(catalog: Catalog, name: string): Promise<string | undefined> {
  return (await catalog.selectFrom('users').select('id').where('name', '=', name).executeTakeFirst())?.id;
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
