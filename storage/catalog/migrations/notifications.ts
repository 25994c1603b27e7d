import type { Kysely } from 'kysely';
import { key, partOf, required } from './columns.ts';

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('notifications')
    .addColumn('id', 'text', key)
    .addColumn('user_id', 'text', partOf('users'))
    .addColumn('repository_id', 'text', partOf('repositories'))
    .addColumn('dependent_id', 'text', (column) => column.references('repositories.id').onDelete('cascade'))
    .addColumn('actor_id', 'text', (column) => column.references('users.id').onDelete('set null'))
    .addColumn('kind', 'text', required)
    .addColumn('proposal', 'integer')
    .addColumn('details', 'text', required)
    .addColumn('was_public', 'integer', required)
    .addColumn('in_app', 'integer', required)
    .addColumn('is_read', 'integer', required)
    .addColumn('created_at', 'text', required)
    .execute();
  await schema
    .createIndex('notifications_by_user_id')
    .on('notifications')
    .columns(['user_id', 'in_app', 'id'])
    .execute();

  await schema
    .createTable('notification_choices')
    .addColumn('user_id', 'text', partOf('users'))
    .addColumn('kind', 'text', required)
    .addColumn('app', 'integer', required)
    .addColumn('mail', 'integer', required)
    .addPrimaryKeyConstraint('notification_choices_key', ['user_id', 'kind'])
    .execute();

  let addresses = schema
    .createTable('mail_addresses')
    .addColumn('user_id', 'text', (column) => partOf('users')(column).primaryKey());
  for (const name of ['verified', 'pending', 'token_hash', 'token_expires_at'])
    addresses = addresses.addColumn(name, 'text');
  await addresses.execute();

  await schema
    .createTable('outbox')
    .addColumn('id', 'text', key)
    .addColumn('user_id', 'text', partOf('users'))
    .addColumn('purpose', 'text', required)
    .addColumn('notification_id', 'text', (column) =>
      column.references('notifications.id').onDelete('cascade'),
    )
    .addColumn('client', 'text', required)
    .addColumn('attempts', 'integer', required)
    .addColumn('next_at', 'text')
    .addColumn('created_at', 'text', required)
    .execute();
  for (const name of ['user_id', 'notification_id', 'next_at'])
    await schema.createIndex(`outbox_by_${name}`).on('outbox').column(name).execute();
}
