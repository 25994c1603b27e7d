import type { Kysely } from 'kysely';

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .alterTable('repositories')
    .addColumn('enforces', 'text', (column) => column.notNull().defaultTo('nothing'))
    .execute();
}
