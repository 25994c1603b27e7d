import { Failure } from '../failure.ts';
import { defaultLimits, type Limits } from '../limits.ts';
import { folderSource } from './folder-source.ts';
import { httpSource } from './http-source.ts';
import type { Source } from './source.ts';

export interface SourceOptions {
  offline?: boolean | undefined;
  limits?: Limits | undefined;
  /** Bearer tokens by origin. */
  tokens?: Record<string, string> | undefined;
}

/** Local files and the web, as a person at their own machine may reach them. */
export function defaultSource({ offline, limits = defaultLimits, tokens }: SourceOptions = {}): Source {
  const [local, remote] = [folderSource(), httpSource({ limits, tokens })];
  return {
    async open(url) {
      if (url.protocol === 'file:') return local.open(url);
      if (offline)
        throw new Failure('unreachable', `${url.href} is not fetched offline. Drop --offline to follow it.`);
      return remote.open(url);
    },
  };
}
