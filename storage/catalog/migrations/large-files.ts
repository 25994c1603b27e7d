import type { Kysely } from 'kysely';
import { key, partOf, required } from './columns.ts';

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('settings')
    .addColumn('name', 'text', key)
    .addColumn('value', 'text', required)
    .execute();
  await schema
    .createTable('large_files')
    .addColumn('repository_id', 'text', partOf('repositories'))
    .addColumn('oid', 'text', required)
    // This type is exact up to 2^53, and read as a number by both drivers.
    .addColumn('size', 'double precision', required)
    .addColumn('damaged', 'integer', required)
    .addPrimaryKeyConstraint('large_files_key', ['repository_id', 'oid'])
    .execute();
  await schema
    .createTable('locks')
    .addColumn('id', 'text', key)
    .addColumn('repository_id', 'text', partOf('repositories'))
    .addColumn('user_id', 'text', partOf('users'))
    .addColumn('path', 'text', required)
    .addColumn('created_at', 'text', required)
    .addUniqueConstraint('locks_path', ['repository_id', 'path'])
    .execute();
  await schema.createIndex('large_files_by_oid').on('large_files').column('oid').execute();
  await schema.alterTable('indexed_files').addColumn('awaits', 'text').execute();
  await schema.createIndex('indexed_files_by_awaits').on('indexed_files').column('awaits').execute();
}
