import { lchown, lstat, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { systemCode } from '../../model/failure.ts';

const ROOT = 0;
/** These are large, and a command writes in them only if it has made them itself. */
const ONLY_READ = ['repositories', 'blobs'];

/** If root does this work in another account's data folder, that account gets what is made there, or its server could not use it. */
export async function keepingOwner<Result>(data: string, work: () => Promise<Result>): Promise<Result> {
  const owner = await stat(data).catch(noneIfAbsent);
  if (process.geteuid?.() !== ROOT || !owner || owner.uid === ROOT) return work();
  try {
    return await work();
  } finally {
    for (const name of await readdir(data))
      if (name !== 'lost+found') await handOver(join(data, name), owner, ONLY_READ.includes(name));
  }
}

/**
 * Symbolic links are left alone, since they may stand for files elsewhere. A running server may remove any
 * path meanwhile.
 */
async function handOver(
  path: string,
  owner: { uid: number; gid: number },
  onlyIfRoots = false,
): Promise<void> {
  const facts = await lstat(path).catch(noneIfAbsent);
  if (!facts || (onlyIfRoots && facts.uid !== ROOT)) return;
  if (facts.isDirectory())
    for (const name of (await readdir(path).catch(noneIfAbsent)) ?? [])
      await handOver(join(path, name), owner);
  if (facts.uid === ROOT && (facts.isDirectory() || (facts.isFile() && facts.nlink === 1)))
    await lchown(path, owner.uid, owner.gid).catch(noneIfAbsent);
}

function noneIfAbsent(error: unknown): undefined {
  if (systemCode(error) === 'ENOENT' || systemCode(error) === 'ENOTDIR') return undefined;
  throw error;
}
