import { Kysely, SqliteAdapter, sql } from 'kysely';
import { systemCode } from '../../model/failure.ts';
import { migrate } from './migrate.ts';
import { LOCK_WAIT_MS, SqliteConnection } from './sqlite-connection.ts';
import { threadedDialect } from './sqlite-threads.ts';
import { waitingDialect, whenUnlocked } from './sqlite-waiting.ts';
import type { Catalog, Tables } from './tables.ts';

/**
 * Opens a catalog in SQLite, making or migrating its tables. Several processes may have it open. `threaded` keeps
 * the event loop free, which only a server needs.
 */
export async function openSqlite(path: string, { threaded = false } = {}): Promise<Catalog> {
  const database = new SqliteConnection(path);
  database.run('PRAGMA busy_timeout = 0');
  const catalog = new Kysely<Tables>({ dialect: waitingDialect(database) });
  // The write lock makes migrating all or nothing, and makes a second process wait for the first.
  await whenUnlocked(() => database.run('BEGIN IMMEDIATE'));
  await migrate(catalog, `in ${path}`);
  database.run('COMMIT');
  if (!threaded) return catalog;
  database.run(`PRAGMA busy_timeout = ${LOCK_WAIT_MS}`);
  return new Kysely<Tables>({ dialect: threadedDialect(path, database) });
}

/**
 * Empties SQLite's write-ahead log, which holds earlier versions of rows that were deleted. Gives false if
 * another process is still reading from it. A catalog in PostgreSQL is left alone.
 */
export async function emptyWriteAheadLog(catalog: Catalog): Promise<boolean> {
  if (!(catalog.getExecutor().adapter instanceof SqliteAdapter)) return true;
  const { rows } = await sql<{ busy: number }>`PRAGMA wal_checkpoint(TRUNCATE)`.execute(catalog);
  return rows[0]?.busy === 0;
}

/** Locks the SQLite file against all other processes. Gives false if another has it open. */
export async function takeSqlite(catalog: Catalog): Promise<boolean> {
  try {
    for (const statement of ['PRAGMA locking_mode = EXCLUSIVE', 'BEGIN EXCLUSIVE', 'COMMIT'])
      await sql.raw(statement).execute(catalog);
    return true;
  } catch (error) {
    if (systemCode(error) === 'SQLITE_BUSY') return false;
    throw error;
  }
}
