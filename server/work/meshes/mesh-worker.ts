import { collect, memoryContent } from '../../../model/content/content.ts';
import { Failure } from '../../../model/failure.ts';
import { meshOf } from '../../../model/scene/mesh.ts';
import { DiskCache } from '../../../storage/blobs/cache.ts';

export interface MeshTask {
  root: string;
  from: string;
  to: string;
}

/** Meshes a cached excerpt into the cache. Gives the reason if it cannot be meshed. */
export default async function meshBlob({ root, from, to }: MeshTask): Promise<string | undefined> {
  const blobs = new DiskCache(root);
  const file = await blobs.get(from);
  try {
    await blobs.put(
      to,
      memoryContent(await meshOf(await collect((file ?? memoryContent('')).chunks()))).chunks(),
    );
    return undefined;
  } catch (error) {
    if (error instanceof Failure) return error.message;
    throw error;
  }
}
