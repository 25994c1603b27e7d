/** Tells a repository that cannot be read from one that is empty, and from a fault of the machine. */
import { existsSync } from 'node:fs';
import { systemCode } from '../../model/failure.ts';
import { outageOf } from '../outages.ts';
import type { GitObjects } from './objects.ts';
import { runGit } from './run.ts';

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

/** Throws if the folder is no repository, or has a ref that is garbled. Git lists the other refs without failing. */
export async function requireReadableRefs(objects: GitObjects): Promise<void> {
  if (!existsSync(objects.folder)) throw new Error('its folder is missing');
  const { failed, errors } = await runGit(objects, ['for-each-ref', '--format=']);
  if (failed || errors) throw new Error(errors.trim());
}

/** Git finds the branch's name and no commit for it. For a broken branch it finds neither. */
async function isUnborn(objects: GitObjects): Promise<boolean> {
  return (
    !(await runGit(objects, ['symbolic-ref', 'HEAD'])).failed &&
    (await runGit(objects, ['rev-parse', '--verify', 'HEAD'])).failed
  );
}
