import Database from 'better-sqlite3';
import { Kysely, SqliteAdapter, SqliteDialect, sql } from 'kysely';
import { LRUCache } from 'lru-cache';
import { systemCode } from '../../model/failure.ts';
import { migrate } from './migrate.ts';
import type { Catalog, Tables } from './tables.ts';

/** Opens a catalog in SQLite, making or migrating its tables. Several processes may have it open. */
export async function openSqlite(path: string): Promise<Catalog> {
  const database = new Database(path);
  database.pragma('journal_mode = WAL');
  database.pragma('synchronous = FULL');
  database.pragma('foreign_keys = ON');
  // Without this, what a purge deletes would stay in the file's free pages.
  database.pragma('secure_delete = ON');
  // Preparing a look-up costs more than running it.
  const statements = new LRUCache<string, Database.Statement>({
    max: 100,
    memoMethod: (text) => database.prepare(text),
  });
  const prepare = (text: string): Database.Statement =>
    text.length < 1000 ? statements.memo(text) : database.prepare(text);
  const catalog = new Kysely<Tables>({
    dialect: new SqliteDialect({ database: { prepare, close: () => database.close() } }),
  });
  // The write lock makes migrating all or nothing, and makes a second process wait for the first.
  database.exec('BEGIN IMMEDIATE');
  await migrate(catalog, `in ${path}`);
  database.exec('COMMIT');
  return catalog;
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
    for (const statement of [
      'PRAGMA busy_timeout = 0',
      'PRAGMA locking_mode = EXCLUSIVE',
      'BEGIN EXCLUSIVE',
      'COMMIT',
    ])
      await sql.raw(statement).execute(catalog);
    return true;
  } catch (error) {
    if (systemCode(error) === 'SQLITE_BUSY') return false;
    throw error;
  }
}
