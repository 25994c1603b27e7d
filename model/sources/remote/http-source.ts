import { withoutFragment } from '../address.ts';
import type { Source } from '../source.ts';
import type { Copy, RemoteCache } from './cache.ts';
import { Client, type ClientOptions } from './client.ts';
import { codingsOf, decoded } from './content-encoding.ts';
import { Download } from './download.ts';

export interface HttpOptions extends ClientOptions {
  cache?: RemoteCache | undefined;
}

/** Files on the web. Make one per operation: it has one deadline, and remembers which hosts are down. */
export function httpSource(options: HttpOptions): Source {
  const { limits, cache, authorizations } = options;
  const client = new Client(options);
  const nameOf = (url: URL): string => `${withoutFragment(url.href)} ${authorizations?.[url.origin] ?? ''}`;
  return {
    async open(first) {
      let copy: Copy | undefined;
      const answer = await client.get(first, async (url) => {
        copy = await cache?.get(nameOf(url));
        return copy?.conditions ?? {};
      });
      const { url, response } = answer;
      const uri = withoutFragment(url.href);
      if (copy && response.statusCode === 304) {
        response.destroy();
        return { uri, content: copy.content };
      }
      // A cache that cannot be written to only makes the next time slower.
      const keep = async (content: Copy['content']): Promise<void> =>
        cache?.put(nameOf(url), response.headers, content).catch(() => {});
      const codings = codingsOf(response.headers);
      if (codings.length === 0)
        return { uri, content: await new Download(client, limits, answer, keep).content() };
      const body = await new Download(client, limits, answer).whole();
      const content = await decoded({ asked: first, url, codings, body }, client, limits);
      await keep(content);
      return { uri, content };
    },
  };
}
