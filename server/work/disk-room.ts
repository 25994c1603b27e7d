import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { writeWhole } from '../../model/content/file.ts';
import type { GitStore } from '../../storage/git/store.ts';
import { diskFull, freeBytes, outageOf } from '../../storage/outages.ts';
import type { ServerLimits } from '../limits.ts';

/** Refuses a write before it starts, while there is still room for the catalog and for a clear answer. */
export async function requireDiskRoom(
  { git, limits }: { git: GitStore; limits: ServerLimits },
  bytes = 0,
): Promise<void> {
  if ((await freeBytes(git.root)) < limits.diskReserveBytes + bytes) throw diskFull();
}

/** Even to delete a repository, the catalog must write a little. This file holds room for that. */
const SPARE_FILE = 'spare-room';
const SPARE_BYTES = 2 ** 20;

/** Sets the room aside, unless the disk is too full for that. The bytes are random, so that no file system shrinks them. */
export async function keepSpareRoom({ root }: GitStore): Promise<void> {
  const path = join(root, SPARE_FILE);
  if (!existsSync(path) && (await freeBytes(root)) > 2 * SPARE_BYTES)
    await writeWhole(path, randomBytes(SPARE_BYTES));
}

/** For work that frees the disk, and may be repeated. If the disk is full, it is given the spare room and tried again. */
export function withSpareRoom<Result>({ root }: GitStore, work: () => Promise<Result>): Promise<Result> {
  return work().catch(async (error: unknown) => {
    if (outageOf(error)?.code !== 'disk-full') throw error;
    await rm(join(root, SPARE_FILE), { force: true });
    return work();
  });
}
