import { type Kysely, SqliteAdapter, sql } from 'kysely';
import { key, partOf, required } from './columns.ts';

/** The words are made ready before they are stored, so neither database is to do more than part them at the spaces. */
const IN_SQLITE = [
  'create virtual table part_words using fts5(words, content=found_parts, content_rowid=id, tokenize=ascii, detail=none, columnsize=0)',
  `create trigger found_parts_added after insert on found_parts begin
    insert into part_words(rowid, words) values (new.id, new.words); end`,
  `create trigger found_parts_removed after delete on found_parts begin
    insert into part_words(part_words, rowid, words) values ('delete', old.id, old.words); end`,
];
const IN_POSTGRES = [
  `alter table found_parts add column lexemes tsvector
    generated always as (array_to_tsvector(string_to_array(words, ' '))) stored`,
  'create index found_parts_by_lexemes on found_parts using gin (lexemes)',
];

export async function up(catalog: Kysely<unknown>): Promise<void> {
  const [{ schema }, isSqlite] = [catalog, catalog.getExecutor().adapter instanceof SqliteAdapter];
  await schema
    .createTable('searched_heads')
    .addColumn('repository_id', 'text', (column) => partOf('repositories')(column).primaryKey())
    .addColumn('head', 'text')
    .addColumn('due', 'text')
    .addColumn('claimed_until', 'text', (column) => column.notNull().defaultTo(''))
    .execute();
  await schema
    .createTable('searched_files')
    .addColumn('id', 'text', key)
    .addColumn('repository_id', 'text', required)
    .addColumn('path', 'text', required)
    .addColumn('file_id', 'text', partOf('indexed_files'))
    .addColumn('library_id', 'text', (column) => column.references('indexed_files.id').onDelete('cascade'))
    .addColumn('is_complete', 'integer', required)
    .addUniqueConstraint('searched_files_path', ['repository_id', 'path'])
    .execute();
  let parts = schema
    .createTable('found_parts')
    .addColumn('id', isSqlite ? 'integer' : 'bigserial', key)
    .addColumn('searched_id', 'text', partOf('searched_files'))
    .addColumn('in_fragment', 'integer', required)
    .addColumn('place', 'integer', required);
  for (const name of ['name', 'title', 'type', 'facts', 'heading', 'words'])
    parts = parts.addColumn(name, 'text', required);
  await parts.execute();
  for (const [table, column] of [
    ['searched_heads', 'due'],
    ['searched_files', 'file_id'],
    ['searched_files', 'library_id'],
    ['found_parts', 'searched_id'],
  ] as const)
    await schema.createIndex(`${table}_by_${column}`).on(table).column(column).execute();
  for (const statement of isSqlite ? IN_SQLITE : IN_POSTGRES) await sql.raw(statement).execute(catalog);
  // The server then indexes the parts of each repository in the background.
  await sql`insert into searched_heads (repository_id, due) select id, created_at from repositories`.execute(
    catalog,
  );
}
