import { type Kysely, sql } from 'kysely';
import { partOf, required } from './columns.ts';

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

  let activity = schema
    .createTable('activity')
    .addColumn('subject_id', 'text', required)
    .addColumn('number', 'integer', required);
  for (const name of ['kind', 'details', 'created_at']) activity = activity.addColumn(name, 'text', required);
  await activity
    .addColumn('actor', 'text')
    .addColumn('awaits', 'text')
    .addPrimaryKeyConstraint('activity_key', ['subject_id', 'number'])
    .execute();
  await schema
    .createIndex('activity_that_awaits')
    .on('activity')
    .column('subject_id')
    .where(sql.ref('awaits'), 'is not', null)
    .execute();
}
