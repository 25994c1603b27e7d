import type { Kysely } from 'kysely';
import { key, partOf, required } from './columns.ts';

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .alterTable('users')
    .addColumn('organisation', 'integer', (column) => column.notNull().defaultTo(0))
    .execute();
  await schema
    .createTable('members')
    .addColumn('organisation_id', 'text', partOf('users'))
    .addColumn('user_id', 'text', partOf('users'))
    .addColumn('role', 'text', required)
    .addPrimaryKeyConstraint('members_key', ['organisation_id', 'user_id'])
    .execute();
  await schema.createIndex('members_by_user_id').on('members').column('user_id').execute();

  let activity = schema.createTable('activity').addColumn('id', 'text', key).addColumn('actor', 'text');
  for (const name of ['subject_id', 'kind', 'details', 'created_at'])
    activity = activity.addColumn(name, 'text', required);
  await activity.execute();
  await schema.createIndex('activity_by_subject_id').on('activity').columns(['subject_id', 'id']).execute();
}
