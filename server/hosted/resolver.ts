import { Failure } from '../../model/failure.ts';
import { REGISTRY_PATH } from '../../model/resolve/registry.ts';
import { Resolver } from '../../model/resolve/resolver.ts';
import { httpSource } from '../../model/sources/remote/http-source.ts';
import type { Source } from '../../model/sources/source.ts';
import { isModelArgument } from '../../sandbox/calls/run.ts';
import { Problem } from '../http/problem.ts';
import type { RequestFacts } from '../http/request.ts';
import type { ResolverInputs } from '../work/models/workers.ts';
import { fileUri, noSuchFile, parseFileAddress } from './address.ts';
import type { ResolverContext } from './context.ts';
import { foundUnlessDamaged } from './damage.ts';
import { lookUpUuid } from './registry.ts';
import { hostedSchemas } from './schemas.ts';
import { namesAt, Snapshot, storedFile } from './snapshot.ts';
import { versionsInGit } from './versions.ts';

export function hostedInputs(context: ResolverContext, snapshot = new Snapshot(context)): ResolverInputs {
  return { source: hostedSource(context, snapshot), schemas: hostedSchemas(context, snapshot) };
}

export function hostedResolver(context: ResolverContext, inputs = hostedInputs(context)): Resolver {
  const { limits, reader, summaries, registry = context.origin } = context;
  return new Resolver({ limits, reader: reader.for(context), summaries, registry, ...inputs });
}

/** Gives, by origin, the credentials that the operator has allowed this caller. */
export function authorizationsOf({
  credentials,
  caller,
}: Pick<ResolverContext, 'caller' | 'credentials'>): Record<string, string> {
  const allowed = credentials.filter(({ users }) => caller && users.includes(caller.name));
  return Object.fromEntries(allowed.map(({ origin, authorization }) => [origin, authorization]));
}

/** Reads this server's files from git with the caller's rights, and other servers' through the guard. */
export function hostedSource(context: ResolverContext, snapshot = new Snapshot(context)): Source {
  const { limits, allowHosts, remoteCache: cache, stopped: signal } = context;
  const remote = httpSource({
    limits,
    guard: { allowHosts },
    authorizations: authorizationsOf(context),
    cache,
    signal,
  });
  return {
    ...versionsInGit(context, (address) => snapshot.revision(address)),
    async list(folder) {
      const address = context.ownOrigins.includes(folder.origin) && parseFileAddress(folder.pathname);
      if (!address) return undefined;
      const found = await snapshot.revision(address);
      return found && namesAt(found.objects, found.commit, address.path);
    },
    async open(asked) {
      if (!context.ownOrigins.includes(asked.origin)) {
        if (!context.offline) return remote.open(asked);
        throw new Failure(
          'unreachable',
          `${asked.href} is not fetched, since this server runs with --offline. Host the file here, or ask the operator.`,
        );
      }
      const uuid = asked.pathname.startsWith(REGISTRY_PATH) && asked.pathname.slice(REGISTRY_PATH.length);
      const url = uuid
        ? new URL(await lookUpUuid(context, uuid, asked.searchParams.get('near') ?? undefined))
        : asked;
      const address = parseFileAddress(url.pathname);
      const file = address && (await foundUnlessDamaged(context, address, snapshot.find(address)));
      if (!file) throw noSuchFile(url.href);
      return storedFile(file, fileUri(context.origin, file.address));
    },
  };
}

/** A request starts on this server, so that it cannot be used to fetch from others at will. */
export function ownAddress(
  { origin, ownOrigins }: Pick<RequestFacts, 'origin' | 'ownOrigins'>,
  uri: unknown,
): string {
  const url = typeof uri === 'string' ? URL.parse(uri, origin) : null;
  if (url && ownOrigins.includes(url.origin)) return url.href;
  throw new Problem(
    'foreign-uri',
    `${JSON.stringify(uri)} is not an address on this server. Give ${origin}/OWNER/REPO/at/REV/PATH.`,
  );
}

export function withOwnAddresses(
  context: Pick<RequestFacts, 'origin' | 'ownOrigins'>,
  args: unknown[],
): unknown[] {
  return args.map((arg) => (isModelArgument(arg) ? { model: ownAddress(context, arg.model) } : arg));
}
