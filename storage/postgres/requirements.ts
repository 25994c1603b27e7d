/** What a database must offer, asked at the start, so that no later request is the first to find it missing. */
import type pg from 'pg';
import { Failure } from '../../model/failure.ts';

export type Query = <Row extends pg.QueryResultRow>(text: string) => Promise<Row[]>;

/** Every installation has this table. */
const MARK = "to_regclass('kysely_migration')";

export async function requireFitForCatalog(query: Query): Promise<void> {
  const [facts] = await query<{
    encoding: string;
    schema: string;
    isNew: boolean;
    mayCreate: boolean | null;
  }>(
    `select current_setting('server_encoding') as encoding, ${MARK} is null as "isNew",
      quote_ident(coalesce(current_schema(), 'public')) as schema,
      has_schema_privilege(current_schema(), 'CREATE') as "mayCreate"`,
  );
  if (facts && facts.encoding !== 'UTF8') {
    const fault = `The database has the encoding ${facts.encoding}, which cannot hold or compare every name.`;
    const remedy = "CREATE DATABASE name ENCODING 'UTF8' TEMPLATE template0";
    if (facts.isNew) throw new Failure('catalog', `${fault} Make one with ${remedy}.`);
    // What is in it already must stay within reach, if only to be backed up.
    process.emitWarning(`${fault} Back it up, and restore it to one made with ${remedy}.`);
  }
  if (facts?.isNew && !facts.mayCreate) await lacking(query, `USAGE, CREATE ON SCHEMA ${facts.schema}`);
  await requireUseOfTables(
    query,
    `(relnamespace, relowner) = (select relnamespace, relowner from pg_class where oid = ${MARK})`,
  );
}

/** Tells whether the queue's schema has yet to be made. */
export async function requireFitForJobs(query: Query): Promise<{ createSchema: boolean }> {
  const [schema] = await query<{ isUsable: boolean }>(
    `select has_schema_privilege(oid, 'USAGE') and (has_schema_privilege(oid, 'CREATE')
      or exists (select from pg_class where relnamespace = pg_namespace.oid)) as "isUsable"
      from pg_namespace where nspname = 'pgboss'`,
  );
  if (schema && !schema.isUsable) await lacking(query, 'USAGE, CREATE ON SCHEMA pgboss');
  await requireUseOfTables(query, "relnamespace = to_regnamespace('pgboss') and not relispartition");
  const [closed] = await query<{ name: string }>(
    `select quote_ident(current_database()) as name where not has_database_privilege(current_database(), 'CREATE')`,
  );
  if (!schema && closed) await lacking(query, `CREATE ON DATABASE ${closed.name}`);
  return { createSchema: !schema };
}

async function requireUseOfTables(query: Query, condition: string): Promise<void> {
  const tables = await query<{ name: string }>(
    `select distinct oid::regclass::text as name
      from pg_class, unnest(array['SELECT', 'INSERT', 'UPDATE', 'DELETE']) as privilege
      where relkind in ('r', 'p') and ${condition} and not has_table_privilege(oid, privilege) order by name`,
  );
  if (tables.length > 0)
    await lacking(query, `SELECT, INSERT, UPDATE, DELETE ON ${tables.map(({ name }) => name).join(', ')}`);
}

async function lacking(query: Query, privilege: string): Promise<never> {
  const [user] = await query<{ name: string }>('select quote_ident(current_user) as name');
  throw new Failure(
    'catalog',
    `The database user ${user?.name} lacks a privilege. Have an administrator run: GRANT ${privilege} TO ${user?.name};`,
  );
}
