import { Migrator } from 'kysely/migration';
import { Failure, messageOf, Outage } from '../../model/failure.ts';
import { MIGRATIONS } from './migrations/index.ts';
import type { Catalog } from './tables.ts';

/** Brings a catalog's tables up to date. If that fails, the catalog is closed unchanged. */
export async function migrate(catalog: Catalog, location: string): Promise<void> {
  const { error } = await new Migrator({
    db: catalog,
    provider: { getMigrations: async () => MIGRATIONS },
  }).migrateToLatest();
  if (!error) return;
  await catalog.destroy();
  if (error instanceof Outage) throw error;
  throw new Failure(
    'catalog',
    `The catalog ${location} cannot be used (${messageOf(error)}). If a newer release wrote it, run that release.`,
  );
}
