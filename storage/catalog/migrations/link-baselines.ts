import type { Kysely } from 'kysely';
import { key, partOf, required } from './columns.ts';

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('link_baselines')
    .addColumn('id', 'text', key)
    .addColumn('repository_id', 'text', partOf('repositories'))
    .addColumn('path', 'text', required)
    .addColumn('blob', 'text', required)
    .addColumn('line', 'integer', required)
    .addColumn('target_id', 'text', partOf('repositories'))
    .addColumn('revision', 'text', required)
    .addColumn('target_path', 'text', required)
    .addColumn('anchor', 'text', required)
    .addColumn('base', 'text', required)
    .execute();
  for (const column of ['repository_id', 'target_id'])
    await schema.createIndex(`link_baselines_${column}`).on('link_baselines').column(column).execute();
}
