/** Backing up, restoring and moving. A backup is itself a data folder, with SQLite and a folder of blobs. */
import { randomUUID } from 'node:crypto';
import { createReadStream, existsSync, readdirSync, statSync } from 'node:fs';
import { mkdir, mkdtemp, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { writeWhole } from '../../model/content/file.ts';
import { withStaging } from '../../model/content/staging.ts';
import { Failure, messageOf } from '../../model/failure.ts';
import { hasUsers } from '../catalog/accounts.ts';
import { copyCatalog } from '../catalog/copy.ts';
import { markErasing } from '../catalog/deletion.ts';
import { type StoredRepository, storedRepositories } from '../catalog/repositories.ts';
import { changeSetting, settingOf } from '../catalog/settings.ts';
import { takeSqlite } from '../catalog/sqlite.ts';
import type { Catalog } from '../catalog/tables.ts';
import { copyRepository } from '../git/copy.ts';
import { isDamage, requireReadableRefs } from '../git/damage.ts';
import type { Pointer } from '../lfs/pointer.ts';
import { isUnfinished, markUnfinished, readLayout, SQLITE_FILE } from './format.ts';
import {
  kindsOf,
  openInstallation,
  openStores,
  requireDataFolder,
  type StorageLocations,
  type Stores,
  tie,
  using,
} from './open.ts';
import { keepingOwner } from './ownership.ts';

export interface Transfer {
  repositories: number;
  largeFiles: number;
  /** Large files that were lost or damaged at the source, as `OWNER/REPO OID`. All else has been copied. */
  damaged: string[];
  /** For each repository that was lost or damaged at the source, a sentence that starts with `OWNER/REPO`. */
  skipped: string[];
}

/**
 * Writes a backup, during which the servers may keep running. Whatever they had acknowledged when this began
 * is in the backup.
 */
export function backUp(locations: StorageLocations, output: string): Promise<Transfer> {
  return keepingOwner(locations.data, () => writeBackup(locations, output));
}

/** Restores a backup into an empty folder and an empty database. The backup is only read. */
export function restore(backup: string, locations: StorageLocations): Promise<Transfer> {
  return keepingOwner(locations.data, () => readBackup(backup, locations));
}

/**
 * Moves what the data folder still holds to the database and the bucket that are given. It takes effect in
 * one last step, and deletes nothing.
 */
export function move(locations: StorageLocations): Promise<Transfer & { spare: string[] }> {
  return keepingOwner(locations.data, () => moveOut(locations));
}

async function writeBackup(locations: StorageLocations, output: string): Promise<Transfer> {
  requireDataFolder(locations.data);
  await readLayout(locations.data);
  requireEmpty(output);
  // The folder is used in place, since it may be a mount point.
  const copy = { data: output };
  try {
    await prepare(output);
    return await using(openInstallation(locations), (from) =>
      using(openStores(copy), async (to) => {
        // In this order, each part has all that the one before it names.
        await copyCatalog(from.catalog, to.catalog);
        const repositories = await copyRepositories(from, to, to);
        const { transfer, pointers } = await copyLargeFiles(from, to, to);
        for (const { id } of await toCopy(to.catalog))
          for (const pointer of pointers.get(id) ?? []) await to.largeFiles.grant(id, pointer);
        await seal(copy, to);
        return { ...repositories, ...transfer };
      }),
    );
  } catch (error) {
    await empty(output);
    throw error;
  }
}

async function readBackup(backup: string, locations: StorageLocations): Promise<Transfer> {
  requireDataFolder(backup);
  const layout = await readLayout(backup);
  if (layout && (layout.catalog !== 'sqlite' || layout.blobs !== 'folder'))
    throw new Failure(
      'no-data',
      `${backup} is a data folder that relies on other services, not a backup. Make one with anchorage backup.`,
    );
  requireEmpty(locations.data);
  // Opening a catalog may migrate it, so a copy is opened.
  return inScratchFolder((view) => restoreThrough(view, backup, locations));
}

async function restoreThrough(view: string, backup: string, locations: StorageLocations): Promise<Transfer> {
  try {
    if (!existsSync(join(backup, SQLITE_FILE)))
      throw new Failure('no-data', `${backup} has lost its ${SQLITE_FILE}. Use another backup.`);
    await prepare(locations.data);
    for (const name of [SQLITE_FILE, `${SQLITE_FILE}-wal`])
      if (existsSync(join(backup, name)))
        await writeWhole(join(view, name), createReadStream(join(backup, name)));
    for (const name of ['repositories', 'blobs']) await symlink(resolve(backup, name), join(view, name));
    return await using(openInstallation({ data: view }), (from) =>
      using(openStores(locations), async (to) => {
        await requireNoAccounts(to);
        const { repositories, skipped } = await copyRepositories(from, to, from);
        const { transfer } = await copyLargeFiles(from, to, from);
        await copyCatalog(from.catalog, to.catalog);
        await seal(locations, to);
        return { repositories, ...transfer, skipped: skipped.map((said) => said.replaceAll(view, backup)) };
      }),
    );
  } catch (error) {
    await empty(locations.data);
    throw error;
  }
}

async function inScratchFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), 'anchorage-'));
  return withStaging([folder], () => work(folder));
}

async function moveOut(locations: StorageLocations): Promise<Transfer & { spare: string[] }> {
  const { data, database, s3 } = locations;
  requireDataFolder(data);
  const kept = (await readLayout(data)) ?? kindsOf({ data });
  const [movesCatalog, movesBlobs] = [database && kept.catalog === 'sqlite', s3 && kept.blobs === 'folder'];
  if (!movesCatalog && !movesBlobs)
    throw new Failure(
      'nothing-to-move',
      `Nothing of ${data} would move. Give --database or --s3 for a part that is still in it.`,
    );
  const before = {
    ...locations,
    database: movesCatalog ? undefined : database,
    s3: movesBlobs ? undefined : s3,
  };
  const isEmbedded = kept.catalog === 'sqlite';
  // The SQLite file is about to be locked, so the target must not be that file too.
  return inScratchFolder((scratch) =>
    using(openInstallation(before), (from) =>
      using(
        openStores({ ...locations, data: scratch, database: movesCatalog ? database : undefined }),
        async (to) => {
          const isAlone = isEmbedded
            ? takeSqlite
            : (await import('../catalog/postgres.ts')).isAloneInPostgres;
          if (!(await isAlone(from.catalog)))
            throw new Failure(
              'in-use',
              `A server is using ${data}, and what it wrote meanwhile would be left behind. Stop it first.`,
            );
          await requireNoAccounts(to);
          const repositories = (await toCopy(from.catalog)).length;
          const transfer = movesBlobs
            ? (await copyLargeFiles(from, to, from)).transfer
            : { largeFiles: 0, damaged: [] };
          if (movesCatalog) await copyCatalog(from.catalog, to.catalog);
          await tie(locations, to, (await settingOf(from.catalog, 'installation')) as string);
          const spare = [movesCatalog && SQLITE_FILE, movesBlobs && 'blobs'].flatMap((name) =>
            name ? join(data, name) : [],
          );
          return { repositories, ...transfer, skipped: [], spare: spare.filter((path) => existsSync(path)) };
        },
      ),
    ),
  );
}

function contentsOf(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder).filter((name) => name !== 'lost+found') : [];
}

function requireEmpty(folder: string): void {
  const isFile = statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false;
  if (isFile || (contentsOf(folder).length > 0 && !isUnfinished(folder)))
    throw new Failure('exists', `${folder} is not empty. Name a new folder.`);
}

async function empty(folder: string): Promise<void> {
  for (const name of contentsOf(folder)) await rm(join(folder, name), { recursive: true });
}

/** Removes what an interrupted run left in the folder. */
async function prepare(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  await empty(folder);
  await markUnfinished(folder);
}

async function requireNoAccounts({ catalog }: Stores): Promise<void> {
  if (await hasUsers(catalog))
    throw new Failure('exists', 'The database has accounts already. Name an empty one.');
}

/** A copy is another installation, so that its folder and the original's database are never taken to belong together. */
async function seal(locations: StorageLocations, stores: Stores): Promise<void> {
  const id = randomUUID();
  await changeSetting(stores.catalog, 'installation', id);
  await tie(locations, stores, id);
}

/** A deleted repository is copied for as long as it can be brought back. `id` narrows the list to one. */
async function toCopy(catalog: Catalog, id?: string): Promise<StoredRepository[]> {
  return (await storedRepositories(catalog, id)).filter(({ erasing }) => !erasing);
}

/**
 * A repository that is skipped keeps its rows and gets no folder, so that it is not taken for an empty one.
 */
async function copyRepositories(
  from: Stores,
  to: Stores,
  listed: Stores,
): Promise<Pick<Transfer, 'repositories' | 'skipped'>> {
  const [all, skipped] = [await toCopy(listed.catalog), [] as string[]];
  for (const { id, owner, name } of all) {
    try {
      await requireReadableRefs(from.git.objects(id));
      await copyRepository(from.git, to.git, id, `${owner}/${name}`);
    } catch (error) {
      // A server has erased it since the catalog was copied.
      if ((await toCopy(from.catalog, id)).length === 0)
        await markErasing(listed.catalog, id, { early: true });
      else if (error instanceof Failure && error.code === 'damaged-object') skipped.push(error.message);
      else if (isDamage(error))
        skipped.push(
          `${owner}/${name}, in ${from.git.folderOf(id)}, cannot be read (${messageOf(error)}). Mend it from a clone or a backup.`,
        );
      else throw error;
      await to.git.remove(id);
    }
  }
  return { repositories: all.length - skipped.length, skipped };
}

/** Copies the large files of the `listed` repositories, and lists them by repository. */
async function copyLargeFiles(
  from: Stores,
  to: Stores,
  listed: Stores,
): Promise<{ transfer: Pick<Transfer, 'largeFiles' | 'damaged'>; pointers: Map<string, Pointer[]> }> {
  const [intact, pointers, damaged] = [
    new Map<string, boolean>(),
    new Map<string, Pointer[]>(),
    [] as string[],
  ];
  for (const { id, owner, name } of await toCopy(listed.catalog)) {
    pointers.set(id, await from.largeFiles.list(id));
    for (const pointer of pointers.get(id) ?? []) {
      if (!intact.has(pointer.oid)) intact.set(pointer.oid, await from.largeFiles.copyTo(to.blobs, pointer));
      if (!intact.get(pointer.oid)) damaged.push(`${owner}/${name} ${pointer.oid}`);
    }
  }
  const largeFiles = [...intact.values()].filter(Boolean).length;
  return { transfer: { largeFiles, damaged }, pointers };
}
