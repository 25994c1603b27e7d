import { type Kysely, sql } from 'kysely';
import { key, partOf, required } from './columns.ts';

export async function up(catalog: Kysely<unknown>): Promise<void> {
  const { schema } = catalog;
  await schema.alterTable('users').addColumn('password', 'text').execute();
  for (const name of ['name', 'expires_at'])
    await schema.alterTable('tokens').addColumn(name, 'text').execute();
  await schema
    .alterTable('tokens')
    .addColumn('scope', 'text', (column) => column.notNull().defaultTo('full'))
    .execute();
  await schema
    .alterTable('tokens')
    .addColumn('session', 'integer', (column) => column.notNull().defaultTo(0))
    .execute();

  let terms = schema.createTable('search_terms').addColumn('file_id', 'text', partOf('indexed_files'));
  for (const name of ['kind', 'name', 'term']) terms = terms.addColumn(name, 'text', required);
  await terms.execute();
  await schema
    .createIndex('search_terms_by_file_id')
    .on('search_terms')
    .columns(['file_id', 'kind', 'term'])
    .execute();
  // The server indexes every file again at its start.
  for (const table of ['indexed_heads', 'indexed_files'])
    await sql`delete from ${sql.table(table)}`.execute(catalog);

  let proposals = schema
    .createTable('proposals')
    .addColumn('id', 'text', key)
    .addColumn('repository_id', 'text', partOf('repositories'))
    .addColumn('author_id', 'text', partOf('users'))
    .addColumn('number', 'integer', required);
  for (const name of ['title', 'topic', 'branch', 'head', 'state', 'created_at'])
    proposals = proposals.addColumn(name, 'text', required);
  await proposals
    .addColumn('base', 'text')
    .addUniqueConstraint('proposals_number', ['repository_id', 'number'])
    .execute();
  await schema
    .createTable('comments')
    .addColumn('id', 'text', key)
    .addColumn('proposal_id', 'text', partOf('proposals'))
    .addColumn('author_id', 'text', partOf('users'))
    .addColumn('text', 'text', required)
    .addColumn('created_at', 'text', required)
    .execute();
  await schema.createIndex('comments_by_proposal_id').on('comments').column('proposal_id').execute();
}
