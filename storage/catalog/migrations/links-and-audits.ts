import type { Kysely } from 'kysely';
import { key, partOf, required } from './columns.ts';

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  const index = (table: string, ...columns: string[]): Promise<void> =>
    schema.createIndex(`${table}_by_${columns[0]}`).on(table).columns(columns).execute();

  await schema
    .createTable('indexed_files')
    .addColumn('id', 'text', key)
    .addColumn('repository_id', 'text', partOf('repositories'))
    .addColumn('path', 'text', required)
    .addColumn('blob', 'text', required)
    .addColumn('relates', 'integer', required)
    .addColumn('seen_at', 'text', required)
    .addUniqueConstraint('indexed_files_version', ['repository_id', 'path', 'blob'])
    .execute();
  let links = schema.createTable('links').addColumn('file_id', 'text', partOf('indexed_files'));
  for (const name of ['kind', 'origin', 'repository', 'revision', 'path', 'anchor'])
    links = links.addColumn(name, 'text', required);
  await links.addColumn('digest', 'text').addColumn('line', 'integer', required).execute();
  await index('links', 'repository', 'path');
  await index('links', 'file_id');
  await schema
    .createTable('registry')
    .addColumn('file_id', 'text', partOf('indexed_files'))
    .addColumn('uuid', 'text', required)
    .execute();
  await index('registry', 'uuid');
  await index('registry', 'file_id');
  await schema
    .createTable('indexed_heads')
    .addColumn('repository_id', 'text', partOf('repositories'))
    .addColumn('branch', 'text', required)
    .addColumn('head', 'text', required)
    .addPrimaryKeyConstraint('indexed_heads_key', ['repository_id', 'branch'])
    .execute();

  await schema
    .createTable('overrides')
    .addColumn('id', 'text', key)
    .addColumn('repository_id', 'text', partOf('repositories'))
    .addColumn('user_id', 'text', partOf('users'))
    .addColumn('ref', 'text', required)
    .addColumn('head', 'text')
    .addColumn('faults', 'text', required)
    .addColumn('created_at', 'text', required)
    .execute();
  await index('overrides', 'repository_id', 'created_at');

  for (const name of ['audit_schedule', 'next_audit_at'])
    await schema.alterTable('repositories').addColumn(name, 'text').execute();
  await index('repositories', 'next_audit_at');
  let audits = schema
    .createTable('audits')
    .addColumn('id', 'text', key)
    .addColumn('repository_id', 'text', partOf('repositories'))
    .addColumn('auditor_id', 'text', partOf('users'));
  for (const name of ['cause', 'status', 'created_at']) audits = audits.addColumn(name, 'text', required);
  for (const name of ['finished_at', 'head', 'report', 'targets']) audits = audits.addColumn(name, 'text');
  await audits.addColumn('ok', 'integer').execute();
  await index('audits', 'repository_id', 'created_at');
  await index('audits', 'status');

  let webhooks = schema
    .createTable('webhooks')
    .addColumn('id', 'text', key)
    .addColumn('repository_id', 'text', partOf('repositories'));
  for (const name of ['url', 'secret', 'events', 'created_at'])
    webhooks = webhooks.addColumn(name, 'text', required);
  await webhooks.execute();
  await index('webhooks', 'repository_id');
  let deliveries = schema
    .createTable('deliveries')
    .addColumn('id', 'text', key)
    .addColumn('webhook_id', 'text', partOf('webhooks'));
  for (const name of ['event', 'body', 'created_at'])
    deliveries = deliveries.addColumn(name, 'text', required);
  for (const name of ['attempts', 'delivered']) deliveries = deliveries.addColumn(name, 'integer', required);
  await deliveries.addColumn('next_at', 'text').addColumn('outcome', 'text').execute();
  await index('deliveries', 'next_at');
  await index('deliveries', 'webhook_id', 'created_at');
}
