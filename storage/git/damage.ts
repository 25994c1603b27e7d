/** Tells a repository that cannot be read from one that is empty, and from a fault of the machine. */
import { existsSync, statSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { systemCode } from '../../model/failure.ts';
import { outageOf } from '../outages.ts';
import type { GitObjects } from './objects.ts';
import { type GitFolder, runGit } from './run.ts';

const UNREADABLE = new Set<unknown>(['ENOENT', 'ENOTDIR', 'EISDIR', 'EACCES', 'EIO']);

/** Whether an error from reading a repository is due to its files. Git's own errors are plain, and have no code. */
export function isDamage(error: unknown): boolean {
  if (!(error instanceof Error) || error.name !== 'Error' || outageOf(error)) return false;
  const couldNotStart = [error, error.cause].some(
    (each) => each instanceof Error && 'syscall' in each && String(each.syscall).startsWith('spawn'),
  );
  return !couldNotStart && (systemCode(error) === undefined || UNREADABLE.has(systemCode(error)));
}

/**
 * The commit of the default branch, or undefined if there is none yet. Git answers "missing" for a corrupt
 * object too, and this throws instead.
 */
export async function readableHead(objects: GitObjects): Promise<string | undefined> {
  const commit = await objects.commitOf('HEAD');
  if (commit ? await objects.entryAt(commit, []) : await isUnborn(objects)) return commit;
  // The first push may have arrived between the two questions.
  const arrived = !commit && (await objects.commitOf('HEAD'));
  if (arrived) return arrived;
  throw new Error(`The default branch of ${objects.folder} cannot be read`);
}

/**
 * Throws unless the folder is a repository whose refs can all be read. Git lists the other refs without
 * failing, and then the commits of a damaged one look as if nothing needed them.
 */
export async function requireReadableRefs(repository: GitFolder): Promise<void> {
  const { folder } = repository;
  if (!existsSync(folder)) throw new Error('its folder is missing');
  const { failed, errors } = await runGit(repository, ['for-each-ref', '--format=%(objecttype)']);
  if (failed || errors) throw new Error(errors.trim());
  if (!(await readFile(join(folder, 'HEAD'), 'utf8')).startsWith('ref: refs/heads/'))
    throw new Error('its HEAD names no branch');
  // Git always writes a heading into this file, yet reads an empty one without a warning.
  if (statSync(join(folder, 'packed-refs'), { throwIfNoEntry: false })?.size === 0)
    throw new Error('its packed-refs is empty');
  await requireListable(join(folder, 'refs'));
}

/** Git takes a folder of refs that it cannot open for an empty one. */
async function requireListable(folder: string): Promise<void> {
  const entries = await readdir(folder, { withFileTypes: true }).catch((error: unknown) =>
    // A folder goes when its last ref is deleted, which may have happened just now.
    systemCode(error) === 'ENOENT' ? [] : Promise.reject(error),
  );
  for (const entry of entries) if (entry.isDirectory()) await requireListable(join(folder, entry.name));
}

/** Git finds the branch's name and no commit for it. For a broken branch it finds neither. */
export async function isUnborn(objects: GitObjects): Promise<boolean> {
  return (
    !(await runGit(objects, ['symbolic-ref', 'HEAD'])).failed &&
    (await runGit(objects, ['rev-parse', '--verify', 'HEAD'])).failed
  );
}
