import type { ColumnDefinitionBuilder as Column, Kysely } from 'kysely';
import { partOf, required } from './columns.ts';

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  const unset = (column: Column): Column => column.notNull().defaultTo(0);
  await schema.alterTable('repositories').addColumn('provisional', 'integer', unset).execute();
  await schema.alterTable('large_files').addColumn('withheld', 'integer', unset).execute();
  await schema
    .createTable('meshes')
    .addColumn('repository_id', 'text', partOf('repositories'))
    .addColumn('hash', 'text', required)
    .addPrimaryKeyConstraint('meshes_key', ['repository_id', 'hash'])
    .execute();
}
