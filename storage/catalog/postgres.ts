import { randomUUID } from 'node:crypto';
import { Kysely, PostgresDialect, type PostgresPool, type PostgresPoolClient, sql } from 'kysely';
import pg from 'pg';
import { noDatabase, outageOf } from '../outages.ts';
import { inspecting, poolOptions } from '../postgres/connection.ts';
import { requireFitForCatalog } from '../postgres/requirements.ts';
import { migrate } from './migrate.ts';
import type { Catalog, Tables } from './tables.ts';

/**
 * SQLSTATE classes: connection, resources, an operator's intervention, the system; and a standby's refusal to
 * write, and a missing privilege.
 */
const NOT_THE_QUERY = /^(08|53|57|58|25006|42501)/;

/** Opens a catalog in PostgreSQL, making or migrating its tables under a lock that other servers wait for. */
export async function openPostgres(url: string, patienceMs: number): Promise<Catalog> {
  const options = await poolOptions(url, patienceMs);
  await inspecting(options, requireFitForCatalog);
  const pool = new pg.Pool({
    ...options,
    application_name: `anchorage ${randomUUID()}`,
    query_timeout: patienceMs,
    keepAlive: true,
  });
  // A lost connection fails its query, or leaves the pool. Without a listener, its error event would end the
  // process.
  pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));
  const catalog = new Kysely<Tables>({ dialect: new PostgresDialect({ pool: withOutages(pool) }) });
  await migrate(catalog, 'in PostgreSQL');
  return catalog;
}

function withOutages(pool: pg.Pool): PostgresPool {
  async function connect(): Promise<PostgresPoolClient> {
    const client = await pool.connect().catch((error: unknown) => Promise.reject(noDatabase(error)));
    let broken: Error | undefined;
    const query = async (text: string, values: readonly unknown[] = []): Promise<unknown> => {
      if (broken) throw broken;
      try {
        // PostgreSQL takes no NUL in text.
        return await client.query(
          text,
          values.map((value) => (typeof value === 'string' ? value.replaceAll('\0', '\uFFFD') : value)),
        );
      } catch (error) {
        if (error instanceof pg.DatabaseError && !NOT_THE_QUERY.test(error.code ?? '')) throw error;
        broken = outageOf(error) ?? noDatabase(error);
        throw broken;
      }
    };
    return { query, release: () => client.release(broken) } as PostgresPoolClient;
  }
  return { connect, end: () => pool.end(), options: pool.options };
}

/** Whether no other process of this program is connected. */
export async function isAloneInPostgres(catalog: Catalog): Promise<boolean> {
  const { rows } = await sql`select from pg_stat_activity where datname = current_database()
    and application_name like 'anchorage %' and application_name != current_setting('application_name')`.execute(
    catalog,
  );
  return rows.length === 0;
}
