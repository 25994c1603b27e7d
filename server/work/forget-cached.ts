import type { Catalog } from '../../storage/catalog/tables.ts';
import { takeMeshRecords } from '../../storage/catalog/withdrawal.ts';
import type { Meshes } from './meshes/meshes.ts';
import { summarySource } from './summaries.ts';

/**
 * Removes from the cache what was made of `sources`, which are git blobs and Git LFS objects. A mesh or a summary
 * cannot be traced to one of those, so all of the repository's go. They are made again on demand.
 */
export async function forgetCached(
  { catalog, meshes }: { catalog: Catalog; meshes: Meshes },
  repositoryId: string,
  sources: string[],
): Promise<void> {
  await meshes.blobs.forget([summarySource(repositoryId), ...sources]);
  await takeMeshRecords(catalog, repositoryId, (hashes) => meshes.blobs.forget(hashes));
}
