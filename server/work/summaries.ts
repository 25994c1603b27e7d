/** Where the server keeps summaries: in its cache, by repository, so that a purge finds them all. */
import { Summaries } from '../../model/summary/store.ts';
import { NO_SCOPE } from '../../model/summary/summarise.ts';
import type { DiskCache } from '../../storage/blobs/cache.ts';
import type { ServerLimits } from '../limits.ts';

/** The name under which the cache files a repository's summaries. A scope starts with it. */
export function summarySource(repositoryId: string): string {
  return repositoryId.replaceAll('-', '');
}

/** Each thread has a store of its own over the same files. What is of no repository stays in memory. */
export function summariesIn(cache: DiskCache, { cacheBytes }: Pick<ServerLimits, 'cacheBytes'>): Summaries {
  return new Summaries(cacheBytes / 4, (scope, key) =>
    scope === NO_SCOPE ? undefined : cache.pathOf(`summary/${scope}/${key}`),
  );
}
