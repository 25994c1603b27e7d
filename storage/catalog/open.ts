import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { Kysely, SqliteDialect } from 'kysely';
import { Migrator } from 'kysely/migration';
import { Failure, messageOf } from '../../model/failure.ts';
import { MIGRATIONS } from './migrations/index.ts';
import type { Catalog, Tables } from './tables.ts';

/** Opens the catalog of a data folder, making or migrating it. Several processes may have it open. */
export async function openCatalog(data: string): Promise<Catalog> {
  await mkdir(data, { recursive: true, mode: 0o700 });
  const database = new Database(join(data, 'catalog.sqlite'));
  database.pragma('journal_mode = WAL');
  database.pragma('synchronous = FULL');
  database.pragma('foreign_keys = ON');
  const catalog = new Kysely<Tables>({ dialect: new SqliteDialect({ database }) });
  // The write lock makes migrating all or nothing, and makes a second process wait for the first.
  database.exec('BEGIN IMMEDIATE');
  const { error } = await new Migrator({
    db: catalog,
    provider: { getMigrations: async () => MIGRATIONS },
  }).migrateToLatest();
  database.exec(error ? 'ROLLBACK' : 'COMMIT');
  if (!error) return catalog;
  await catalog.destroy();
  throw new Failure(
    'catalog',
    `The catalog in ${data} cannot be used (${messageOf(error)}). If a newer release wrote it, run that release.`,
  );
}
