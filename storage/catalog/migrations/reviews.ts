import type { Kysely } from 'kysely';
import { partOf, required } from './columns.ts';

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('protections')
    .addColumn('repository_id', 'text', (column) => partOf('repositories')(column).primaryKey())
    .addColumn('approvals', 'integer')
    .addColumn('release_approvals', 'integer', required)
    .addColumn('path_owners', 'text', required)
    .execute();
  for (const table of ['approvals', 'review_requests'])
    await schema
      .createTable(table)
      .addColumn('proposal_id', 'text', partOf('proposals'))
      .addColumn('user_id', 'text', partOf('users'))
      .addColumn('head', 'text', required)
      .addColumn('created_at', 'text', required)
      .addPrimaryKeyConstraint(`${table}_key`, ['proposal_id', 'user_id'])
      .execute();
  await schema
    .createTable('pushed_heads')
    .addColumn('repository_id', 'text', partOf('repositories'))
    .addColumn('head', 'text', required)
    .addColumn('user_id', 'text', partOf('users'))
    .addPrimaryKeyConstraint('pushed_heads_key', ['repository_id', 'head'])
    .execute();
}
