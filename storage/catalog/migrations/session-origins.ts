import { type Kysely, sql } from 'kysely';

export async function up(catalog: Kysely<unknown>): Promise<void> {
  await catalog.schema.alterTable('tokens').addColumn('started_by', 'text').execute();
  await sql`update tokens set started_by = 'unknown' where session = 1`.execute(catalog);
}
