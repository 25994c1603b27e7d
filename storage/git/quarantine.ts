import { mkdir, readdir, rename } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';

/** Moves the objects of a quarantine folder in among the repository's own. */
export async function admitObjects(quarantine: string, repository: string): Promise<void> {
  const files = (await readdir(quarantine, { recursive: true, withFileTypes: true }))
    .filter((entry) => entry.isFile())
    .map((entry) => relative(quarantine, join(entry.parentPath, entry.name)));
  // Git takes a pack to be complete once it sees its index.
  for (const name of files.sort((a, b) => Number(a.endsWith('.idx')) - Number(b.endsWith('.idx')))) {
    const target = join(repository, 'objects', name);
    await mkdir(dirname(target), { recursive: true });
    await rename(join(quarantine, name), target);
  }
}
