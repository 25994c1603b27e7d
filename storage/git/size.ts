/** How much room objects take. */
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { type GitObjects, WITHHELD_FOLDER } from './objects.ts';
import { gitFolder, textFromGit } from './run.ts';

/** A file that is removed meanwhile counts as nothing, and so do the quarantines of changes under way. */
export async function bytesBelow(folder: string): Promise<number> {
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => []);
  const sizes = entries.map(async (entry) => {
    const path = join(folder, entry.name);
    if (entry.name.startsWith('tmp_')) return 0;
    return entry.isDirectory() ? bytesBelow(path) : ((await stat(path).catch(() => undefined))?.size ?? 0);
  });
  return (await Promise.all(sizes)).reduce((sum, size) => sum + size, 0);
}

/** A pack that is shared with a fork counts in full. */
export async function bytesOfObjects(repository: string): Promise<number> {
  return (
    (await bytesBelow(join(repository, 'objects'))) + (await bytesBelow(join(repository, WITHHELD_FOLDER)))
  );
}

/** The size of the objects in a quarantine that the repository lacks. It is undefined if one of them is a file's content. */
export async function bytesOfNewHistory(
  quarantine: string,
  repository: GitObjects,
): Promise<number | undefined> {
  const listed = await textFromGit(gitFolder(repository.folder, { GIT_OBJECT_DIRECTORY: quarantine }), [
    'cat-file',
    '--batch-all-objects',
    '--batch-check=%(objectname) %(objecttype) %(objectsize:disk)',
  ]);
  let bytes = 0;
  for (const [, id = '', type, size] of listed.matchAll(/^(\w+) (\w+) (\d+)$/gm)) {
    if (await repository.refTarget(id)) continue;
    if (type === 'blob') return undefined;
    bytes += Number(size);
  }
  return bytes;
}
