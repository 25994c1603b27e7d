import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { memoryContent } from '../../model/content/content.ts';
import { Failure, messageOf, Outage, systemCode } from '../../model/failure.ts';
import type { Blobs } from '../blobs/blobs.ts';
import { FolderBlobs } from '../blobs/folder.ts';
import type { Bucket } from '../blobs/s3-connection.ts';
import { hasUsers } from '../catalog/accounts.ts';
import { settingOf, settle } from '../catalog/settings.ts';
import { openSqlite } from '../catalog/sqlite.ts';
import type { Catalog } from '../catalog/tables.ts';
import { GitStore } from '../git/store.ts';
import { LargeFiles } from '../lfs/large-files.ts';
import { STORAGE_MS } from '../outages.ts';
import { isDataFolder, type Layout, readLayout, SQLITE_FILE, writeLayout } from './format.ts';

/** Where an installation keeps things. What is not named here is in the data folder. */
export interface StorageLocations {
  data: string;
  /** A PostgreSQL URL. */
  database?: string | undefined;
  s3?: Bucket | undefined;
  limits?: { storageMs?: number | undefined; commitPaths?: number | undefined } | undefined;
}

export interface Stores {
  catalog: Catalog;
  blobs: Blobs;
  largeFiles: LargeFiles;
  git: GitStore;
}

export function kindsOf({ database, s3 }: StorageLocations): Omit<Layout, 'id'> {
  return { catalog: database ? 'postgres' : 'sqlite', blobs: s3 ? 's3' : 'folder' };
}

/**
 * Makes or upgrades an installation. Refuses locations that do not belong together, which would look like
 * lost data.
 */
export async function openInstallation(
  locations: StorageLocations,
  { threaded = false } = {},
): Promise<Stores> {
  const { data } = locations;
  const known = await readLayout(data);
  if (isDataFolder(data)) requireKinds(locations, known ?? kindsOf({ data }));
  if (known?.catalog === 'sqlite' && !existsSync(join(data, SQLITE_FILE)))
    throw new Failure('wrong-catalog', `${data} has lost its ${SQLITE_FILE}. Restore a backup.`);
  const stores = await openStores(locations, { makesBucket: !known, threaded });
  try {
    const id = known?.id ?? (await enrol(locations, stores));
    if (id !== (await settingOf(stores.catalog, 'installation')))
      throw new Failure(
        'wrong-catalog',
        `The catalog is not that of ${data}. Check --database. Servers that share a database must share that folder too.`,
      );
    if (locations.s3 && !(await stores.blobs.get(markOf(id as string))))
      throw new Failure('wrong-bucket', `${locations.s3.url} is not the bucket of ${data}. Check --s3.`);
    return stores;
  } catch (error) {
    await closeStores(stores);
    throw error;
  }
}

/**
 * Gives an id to a data folder that records no layout. Servers that start at once all arrive at the id that
 * the catalog took first.
 */
async function enrol(locations: StorageLocations, stores: Stores): Promise<string | undefined> {
  if (locations.database && (await hasUsers(stores.catalog))) return (await readLayout(locations.data))?.id;
  const id = await settle(stores.catalog, 'installation', randomUUID());
  await tie(locations, stores, id);
  return id;
}

/** Marks the bucket and, last of all, the folder with the catalog's id. */
export async function tie(
  locations: StorageLocations,
  { blobs }: Pick<Stores, 'blobs'>,
  id: string,
): Promise<void> {
  if (locations.s3) await blobs.put(markOf(id), memoryContent(id).chunks());
  await writeLayout(locations.data, { id, ...kindsOf(locations) });
}

function markOf(id: string): string {
  return `installations/${id}`;
}

function requireKinds(locations: StorageLocations, kept: Omit<Layout, 'id'>): void {
  const given = kindsOf(locations);
  for (const [part, what, flag] of [
    ['catalog', 'its catalog in PostgreSQL', '--database'],
    ['blobs', 'its large files in S3', '--s3'],
  ] as const) {
    if (given[part] === kept[part]) continue;
    const isOutside = kept[part] === 'postgres' || kept[part] === 's3';
    throw new Failure(
      'wrong-places',
      isOutside
        ? `${locations.data} keeps ${what}. Give ${flag}.`
        : `${locations.data} does not keep ${what}. Leave out ${flag}, or run anchorage move first.`,
    );
  }
}

/**
 * Opens the stores without checking that they belong together. The drivers of PostgreSQL and S3 are loaded
 * only if they are used.
 */
export async function openStores(
  { data, database, s3, limits }: StorageLocations,
  { makesBucket = true, threaded = false } = {},
): Promise<Stores> {
  const patienceMs = limits?.storageMs ?? STORAGE_MS;
  await mkdir(data, { recursive: true, mode: 0o700 });
  let blobs: Blobs = new FolderBlobs(resolve(data, 'blobs'), { constant: true });
  if (s3) {
    const bucket = new (await import('../blobs/s3.ts')).S3Blobs(s3, patienceMs);
    await (makesBucket ? bucket.makeBucket() : bucket.check()).catch(
      unusable(`The bucket ${s3.url}`, '--s3, the region and the keys'),
    );
    blobs = bucket;
  }
  const catalog = database
    ? await (await import('../catalog/postgres.ts'))
        .openPostgres(database, patienceMs)
        .catch(unusable('The database', "--database, its user's privileges, and that PostgreSQL is up"))
    : await openSqlite(join(data, SQLITE_FILE), { threaded });
  const largeFiles = new LargeFiles(catalog, blobs);
  return {
    catalog,
    blobs,
    largeFiles,
    git: new GitStore(resolve(data, 'repositories'), largeFiles, limits?.commitPaths),
  };
}

/** The operator, unlike a user, is told the cause. */
function unusable(what: string, remedy: string): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof Outage)) throw error;
    throw new Failure(
      error.code,
      `${what} cannot be used (${messageOf(error.cause) || systemCode(error.cause)}). Check ${remedy}.`,
    );
  };
}

export async function closeStores({ git, catalog }: Stores): Promise<void> {
  git.close();
  await catalog.destroy();
}

export async function using<Result>(
  opening: Promise<Stores>,
  work: (stores: Stores) => Promise<Result>,
): Promise<Result> {
  const stores = await opening;
  return work(stores).finally(() => closeStores(stores));
}

/**
 * Throws unless `data` is a data folder, so that a command does not make an installation out of a mistyped
 * path.
 */
export function requireDataFolder(data: string): void {
  if (!isDataFolder(data))
    throw new Failure('no-data', `${data} is not a data folder or a backup. Check the path.`);
}
