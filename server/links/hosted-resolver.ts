import { Failure } from '../../model/failure.ts';
import { httpSource } from '../../model/link/http-source.ts';
import { Resolver } from '../../model/link/resolver.ts';
import type { Source } from '../../model/link/source.ts';
import { fileUri, parseFileAddress } from '../files/address.ts';
import { Snapshot } from '../files/snapshot.ts';
import { Problem } from '../http/problem.ts';
import type { Visit } from '../services.ts';

export function hostedResolver(visit: Visit): Resolver {
  return new Resolver({ limits: visit.limits, reader: visit.reader, source: hostedSource(visit) });
}

/** Reads this server's files from git with the caller's rights, and other servers' through the guard. */
export function hostedSource(visit: Visit): Source {
  const { limits, allowHosts } = visit;
  const snapshot = new Snapshot(visit);
  const remote = httpSource({ limits, guard: { allowHosts } });
  return {
    async open(url) {
      if (!visit.ownOrigins.includes(url.origin)) return remote.open(url);
      const address = parseFileAddress(url.pathname);
      const file = address && (await snapshot.find(address));
      if (!file)
        throw new Failure(
          'no-file',
          `There is no file at ${url.href}, or it is private. Check the address and your token.`,
        );
      return {
        uri: fileUri(visit.origin, file.address),
        content: file.content,
        encoding: await snapshot.encodingOf(file),
      };
    },
  };
}

/** A request starts on this server, so that it cannot be used to fetch from others at will. */
export function ownAddress({ origin, ownOrigins }: Visit, uri: unknown): string {
  const url = typeof uri === 'string' ? URL.parse(uri, origin) : null;
  if (url && ownOrigins.includes(url.origin)) return url.href;
  throw new Problem(
    400,
    'foreign-uri',
    `${JSON.stringify(uri)} is not an address on this server. Give ${origin}/OWNER/REPO/at/REV/PATH.`,
  );
}
