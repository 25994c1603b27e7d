/** A file is written under another name first, and then takes its place in one step. */
import { randomUUID } from 'node:crypto';
import { existsSync, lstatSync, readlinkSync, realpathSync, rmSync, type Stats, statSync } from 'node:fs';
import { type FileHandle, open, rm } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { systemCode } from '../failure.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const PERMISSIONS = 0o777;

const staged = new Set<string>();
let watchesSignals = false;

/** Finds the file to write, so that a symbolic link stays a link. That file need not exist yet. */
export function behindLinks(path: string): string {
  // Unlike the next check, this one throws on a loop of links.
  if (statSync(path, { throwIfNoEntry: false })) return realpathSync.native(path);
  if (!lstatSync(path, { throwIfNoEntry: false }))
    return existsSync(dirname(path)) ? join(realpathSync.native(dirname(path)), basename(path)) : path;
  const target = readlinkSync(path);
  // Joining would cancel a `..` against a folder that may be a link itself.
  return behindLinks(isAbsolute(target) ? target : dirname(path) + sep + target);
}

export function stagingPath(path: string): string {
  return join(dirname(path), `.${basename(path).slice(0, 40)}.${randomUUID()}.partial`);
}

/** Opens a new file with the permissions and, as far as is allowed, the owner of the one that it will replace. */
export async function openReplacement(staging: string, path: string): Promise<FileHandle> {
  const earlier = statSync(path, { throwIfNoEntry: false });
  if (!earlier) return open(staging, 'w');
  const file = await open(staging, 'w', 0o600);
  try {
    await inherit(file, earlier);
    return file;
  } catch (error) {
    await file.close();
    throw error;
  }
}

async function inherit(file: FileHandle, { uid, gid, mode }: Stats): Promise<void> {
  // Only root may give a file away, and some file systems have neither owners nor permissions.
  const unlessRefused = (error: unknown): void => {
    if (!['EPERM', 'EINVAL', 'ENOTSUP', 'ENOSYS'].includes(systemCode(error) as string)) throw error;
  };
  await file.chown(-1, gid).catch(unlessRefused);
  await file.chown(uid, -1).catch(unlessRefused);
  await file.chmod(mode & PERMISSIONS).catch(unlessRefused);
}

/** Removes whatever is left at these paths when the work ends, however it ends. */
export async function withStaging<Result>(paths: string[], work: () => Promise<Result>): Promise<Result> {
  for (const path of paths) staged.add(path);
  updateListeners();
  try {
    return await work();
  } finally {
    await Promise.all(paths.map((path) => rm(path, { recursive: true, force: true }))).finally(() => {
      for (const path of paths) staged.delete(path);
      updateListeners();
    });
  }
}

/** Removes staged files when a signal arrives. It is for programs that do not handle signals themselves. */
export function discardStagingOnSignals(): void {
  watchesSignals = true;
  process.on('exit', discardStaging);
}

/** Ends the process by the signal, so that a shell sees that it was interrupted. */
export function stopBy(signal: NodeJS.Signals): void {
  discardStaging();
  updateListeners();
  process.kill(process.pid, signal);
}

function discardStaging(): void {
  for (const path of staged) rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  staged.clear();
}

/** A listener has to wait for a long computation to end, so there is none unless something is staged. */
function updateListeners(): void {
  for (const signal of watchesSignals ? SIGNALS : []) {
    if (staged.size === 0) process.off(signal, stopBy);
    else if (!process.listeners(signal).includes(stopBy)) process.on(signal, stopBy);
  }
}
