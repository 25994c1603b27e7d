import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { Failure } from '../../model/failure.ts';
import type { Catalog } from './tables.ts';

export interface User {
  id: string;
  name: string;
  admin: boolean;
}

/** The first segments of the server's own routes. */
const RESERVED = new Set(['api', 'healthz', 'readyz', 'metrics']);

/** A token is 256 random bits, so a fast hash is enough. */
function hashOf(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

export async function createUser(
  catalog: Catalog,
  name: string,
  admin: boolean,
): Promise<{ user: string; token: string }> {
  if (!/^[a-z0-9][a-z0-9_-]{0,38}$/.test(name) || RESERVED.has(name)) {
    throw new Failure(
      'invalid-name',
      `${JSON.stringify(name)} cannot be a user name. Use up to 39 small letters, digits, - and _, and none of ${[...RESERVED].join(', ')}.`,
    );
  }
  const [id, created_at] = [randomUUID(), new Date().toISOString()];
  const token = `anc_${randomBytes(32).toString('base64url')}`;
  await catalog.transaction().execute(async (transaction) => {
    const added = await transaction
      .insertInto('users')
      .values({ id, name, admin: Number(admin), created_at })
      .onConflict((conflict) => conflict.doNothing())
      .returning('id')
      .executeTakeFirst();
    if (!added) throw new Failure('exists', `The user ${name} exists already. Choose another name.`);
    await transaction
      .insertInto('tokens')
      .values({ hash: hashOf(token), user_id: id, created_at })
      .execute();
  });
  return { user: name, token };
}

export async function userWithToken(catalog: Catalog, token: string): Promise<User | undefined> {
  const row = await catalog
    .selectFrom('tokens')
    .innerJoin('users', 'users.id', 'tokens.user_id')
    .select(['users.id', 'users.name', 'users.admin'])
    .where('tokens.hash', '=', hashOf(token))
    .executeTakeFirst();
  return row && { ...row, admin: row.admin === 1 };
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
