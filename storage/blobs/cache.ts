import { createHash } from 'node:crypto';
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { FolderBlobs } from './folder.ts';

const BY_SOURCE = 'by-source';
/** A git blob's id, or the hash of a Git LFS object or of a mesh's text. */
const SOURCE = /[0-9a-f]{32,64}/;

/**
 * Derived data on disk. Each key names what it was made from, and files are named by that first, so that all
 * that came from one file can be found and removed.
 */
export class DiskCache extends FolderBlobs {
  override pathOf(key: string): string {
    const source = SOURCE.exec(key)?.[0] ?? 'none';
    const name = createHash('sha256').update(key).digest('hex').slice(0, 32);
    return join(this.root, BY_SOURCE, source.slice(0, 2), `${source}.${name}`);
  }

  /** Removes what was made from these sources, and what an earlier release stored under names that do not say. */
  async forget(sources: string[]): Promise<void> {
    const list = (folder: string): Promise<string[]> => readdir(folder).catch(() => []);
    for (const name of await list(this.root))
      if (name !== BY_SOURCE) await rm(join(this.root, name), { recursive: true, force: true });
    for (const [start, some] of Map.groupBy(sources, (source) => source.slice(0, 2))) {
      const [folder, wanted] = [join(this.root, BY_SOURCE, start), new Set(some)];
      for (const name of await list(folder))
        if (wanted.has(SOURCE.exec(name)?.[0] ?? '')) await rm(join(folder, name), { force: true });
    }
  }
}
