import { rm } from 'node:fs/promises';
import { messageOf } from '../model/failure.ts';
import { doubtFiles } from '../storage/catalog/part-search.ts';
import { allRepositories } from '../storage/catalog/repositories.ts';
import {
  openInstallation,
  requireDataFolder,
  type StorageLocations,
  using,
} from '../storage/installation/open.ts';
import { keepingOwner } from '../storage/installation/ownership.ts';
import { defaultServerLimits, type ServerLimits } from './limits.ts';
import { reindex } from './link-index/indexer.ts';
import { cacheIn } from './open-services.ts';
import { IndexingReader } from './work/indexing/reader.ts';

export interface Rebuilt {
  repositories: number;
  /** The repositories that could not be indexed, each as `OWNER/REPO: cause`. All others have been. */
  failed: string[];
}

/** Makes all that is derived from git anew. The servers may be running. */
export function rebuild(
  locations: StorageLocations & { limits?: Partial<ServerLimits> | undefined },
): Promise<Rebuilt> {
  requireDataFolder(locations.data);
  return keepingOwner(locations.data, () =>
    using(openInstallation(locations), async (stores) => {
      const [limits, cache] = [{ ...defaultServerLimits, ...locations.limits }, cacheIn(locations.data)];
      await rm(cache.root, { recursive: true, force: true, maxRetries: 3 });
      const [repositories, failed] = [await allRepositories(stores.catalog), [] as string[]];
      const reader = new IndexingReader(cache, limits);
      for (const { id } of repositories) await doubtFiles(stores.catalog, id);
      for (const repository of repositories)
        await reindex({ ...stores, reader, limits }, repository).catch((error: unknown) =>
          failed.push(`${repository.owner}/${repository.name}: ${messageOf(error).trim()}`),
        );
      await reader.close();
      return { repositories: repositories.length, failed };
    }),
  );
}
