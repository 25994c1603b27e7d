import { Failure } from '../failure.ts';
import { defaultLimits, type Limits } from '../limits.ts';
import { folderSource } from './folder-source.ts';
import { RemoteCache } from './remote/cache.ts';
import { httpSource } from './remote/http-source.ts';
import type { Source } from './source.ts';

export interface SourceOptions {
  offline?: boolean | undefined;
  limits?: Limits | undefined;
  /** Bearer tokens by origin. */
  tokens?: Record<string, string> | undefined;
  /** A folder in which to keep downloads. */
  cache?: string | undefined;
}

/** Local files and the web, as a person at their own machine may reach them. */
export function defaultSource(options: SourceOptions = {}): Source {
  const { offline, tokens = {} } = options;
  const limits = { ...defaultLimits, ...options.limits };
  const authorizations = Object.fromEntries(
    Object.entries(tokens).map(([origin, token]) => [origin, `Bearer ${token}`]),
  );
  const cache =
    options.cache === undefined ? undefined : new RemoteCache(options.cache, limits.remoteCacheBytes);
  const local = folderSource();
  const list: Source['list'] = async (folder) =>
    folder.protocol === 'file:' ? local.list?.(folder) : undefined;
  const forOperation = (): Source => {
    const remote = httpSource({ limits, authorizations, cache });
    return {
      list,
      async open(url) {
        if (url.protocol === 'file:') return local.open(url);
        if (offline)
          throw new Failure(
            'unreachable',
            `${url.href} is not fetched offline. Drop --offline to follow it.`,
          );
        return remote.open(url);
      },
    };
  };
  return { open: (url) => forOperation().open(url), list, forOperation };
}
