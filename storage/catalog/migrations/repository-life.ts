import type { ColumnDefinitionBuilder as Column, Kysely } from 'kysely';
import { key, partOf, required } from './columns.ts';

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  const unset = (column: Column): Column => column.notNull().defaultTo(0);
  const repositories = schema.alterTable('repositories');
  await repositories.addColumn('description', 'text', (column) => column.notNull().defaultTo('')).execute();
  await repositories.addColumn('archived', 'integer', unset).execute();
  await repositories
    .addColumn('offered_to', 'text', (column) => column.references('users.id').onDelete('set null'))
    .execute();
  await repositories.addColumn('erase_at', 'text').execute();
  await repositories.addColumn('erasing', 'integer', unset).execute();
  await repositories.addColumn('git_bytes', 'double precision').execute();

  await schema
    .createTable('former_names')
    .addColumn('name', 'text', key)
    .addColumn('folded', 'text', required)
    .addColumn('repository_id', 'text', (column) => column.references('repositories.id').onDelete('set null'))
    .addColumn('kept_for', 'text')
    .execute();
  await schema
    .createTable('quotas')
    .addColumn('owner_id', 'text', (column) => partOf('users')(column).primaryKey())
    .addColumn('bytes', 'double precision', required)
    .execute();
  for (const [table, column] of [
    ['repositories', 'erase_at'],
    ['former_names', 'folded'],
    ['former_names', 'repository_id'],
  ] as const)
    await schema.createIndex(`${table}_by_${column}`).on(table).column(column).execute();
}
