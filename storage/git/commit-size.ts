/** A few small trees that repeat each other can stand for billions of paths, which git would list one by one. */
import { LRUCache } from 'lru-cache';
import { Failure } from '../../model/failure.ts';
import { raiseLimit } from '../../model/limits.ts';
import { pace } from '../../model/pace.ts';
import type { GitObjects } from './objects.ts';

/** The files and folders below a tree, and the bytes of all their paths. */
interface Size {
  paths: number;
  bytes: number;
}

/** Long names could make up for few paths, so their bytes are limited along with their count. */
const BYTES_PER_PATH = 256;

/** By the id of a tree. A push changes few trees, so few are counted again. */
const sizes = new LRUCache<string, Size>({ max: 200_000 });

/** Throws if a commit has more paths than the limit. It reads each distinct tree once, and lists no path. */
export async function requireFewPaths(objects: GitObjects, commit: string): Promise<void> {
  const root = await objects.entryAt(commit, []);
  const refuse = (what: string): never => {
    throw new Failure(
      'limit',
      `Commit ${commit} has more than ${what}. Divide them among repositories. ${raiseLimit('commitPaths')}`,
    );
  };
  const sizeOf = async (id: string): Promise<Size> => {
    let size = sizes.get(id);
    if (!size) {
      const { entries, nameBytes, folders } = (await objects.tree(id)).census();
      size = { paths: entries, bytes: nameBytes };
      for (const folder of folders) {
        const below = await sizeOf(folder.id);
        size.paths += below.paths;
        size.bytes += below.bytes + below.paths * (folder.nameBytes + 1);
        await pace();
      }
      sizes.set(id, size);
    }
    const { mostPaths } = objects;
    if (size.paths > mostPaths) refuse(`${mostPaths} files and folders`);
    if (size.bytes > mostPaths * BYTES_PER_PATH) refuse(`${mostPaths * BYTES_PER_PATH} bytes of paths`);
    return size;
  };
  if (root) await sizeOf(root.id);
}
