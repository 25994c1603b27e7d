import { renameSync } from 'node:fs';
import Database from 'better-sqlite3';
import { Kysely, SqliteDialect } from 'kysely';
import { Migrator } from 'kysely/migration';
import { MIGRATIONS } from '../../storage/catalog/migrations/index.ts';

/** Leaves a SQLite catalog with only the tables and columns that the first migration makes. */
export async function reduceToFirstMigration(path) {
  const later = `${path}.later`;
  renameSync(path, later);
  const database = new Database(path);
  const catalog = new Kysely({ dialect: new SqliteDialect({ database }) });
  const migrator = new Migrator({ db: catalog, provider: { getMigrations: async () => MIGRATIONS } });
  const { error } = await migrator.migrateUp();
  if (error) throw error;
  database.prepare('ATTACH ? AS later').run(later);
  for (const { name, columns } of await catalog.introspection.getTables()) {
    const list = columns.map((column) => `"${column.name}"`).join();
    database.exec(
      `PRAGMA foreign_keys = OFF; INSERT INTO main.${name} (${list}) SELECT ${list} FROM later.${name}`,
    );
  }
  await catalog.destroy();
}
