import { type Kysely, sql } from 'kysely';
import { key, partOf, required } from './columns.ts';

export async function up(catalog: Kysely<unknown>): Promise<void> {
  const { schema } = catalog;
  await schema
    .alterTable('users')
    .addColumn('state', 'text', (column) => column.notNull().defaultTo('active'))
    .execute();
  for (const name of ['given_role', 'group_role'])
    await schema.alterTable('members').addColumn(name, 'text').execute();
  await sql`update members set given_role = role`.execute(catalog);

  await schema
    .createTable('reset_links')
    .addColumn('hash', 'text', key)
    .addColumn('user_id', 'text', partOf('users'))
    .addColumn('expires_at', 'text', required)
    .addColumn('maker', 'text', required)
    .execute();
  await schema
    .createTable('identities')
    .addColumn('issuer', 'text', required)
    .addColumn('subject', 'text', required)
    .addColumn('user_id', 'text', partOf('users'))
    .addPrimaryKeyConstraint('identities_key', ['issuer', 'subject'])
    .addUniqueConstraint('identities_of_user', ['user_id'])
    .execute();
}
