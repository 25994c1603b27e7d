import type { Request, Response } from 'express';
import { ipKeyGenerator } from 'express-rate-limit';
import type { User } from '../../storage/catalog/accounts.ts';
import type { Catalog } from '../../storage/catalog/tables.ts';
import { SCOPES, type Scope, userWithToken } from '../../storage/catalog/tokens.ts';
import type { LookUps } from '../work/look-ups.ts';
import { Problem } from './problem.ts';
import { requireSameSite, sessionToken } from './session.ts';

/** What this server is called. */
export interface Origins {
  /** The origin of the addresses that the server gives out. */
  origin: string;
  /** Every origin that means this server. */
  ownOrigins: string[];
}

/** Who sent a request, and how. */
export interface RequestFacts extends Origins {
  /** The user whose rights apply. It is undefined for someone who is not signed in. */
  caller: User | undefined;
  /** The origin that the client used, as far as is known. */
  askedOrigin: string;
  /** The name under which the request waits in queues: the account's id, or else the network address. */
  client: string;
  /** The token in the cookie, if the request came with no other. */
  session: string | undefined;
  /** The `Cookie` header. */
  cookies: string | undefined;
  /** Whether the request's method is one that changes things. */
  isWrite: boolean;
  /** The bytes of the body. A JSON body has been parsed already, and is not here. */
  body: AsyncIterable<Buffer>;
  /** Gives a signal that fires when the client hangs up. It is made on demand, since signals are slow to make. */
  abandoned(): AbortSignal;
  /** Adds to the request's line in the log. */
  note(facts: { repository?: string; code?: string }): void;
}

/** What it takes to find out the facts of a request. */
export interface RequestServices {
  catalog: Catalog;
  lookUps: LookUps;
  publicUrl: string | undefined;
}

/** Authenticates a request, and gives its facts together with the services, whatever those are. */
export async function contextOf<Services extends RequestServices>(
  services: Services,
  request: Request,
): Promise<Services & RequestFacts> {
  const { origin, ownOrigins, askedOrigin } = originsOf(request, services.publicUrl);
  const session = request.get('authorization') === undefined ? sessionToken(request) : undefined;
  // A session that has ended leaves a visitor, who can still see what is public and sign in again.
  const caller = session ? await holderOf(services, session) : await callerOf(services, request);
  if (session && caller) requireSameSite(request, ownOrigins);
  const response = request.res as Response;
  response.locals.user = caller?.name;
  let hangUp: AbortController | undefined;
  return {
    ...services,
    abandoned() {
      if (!hangUp) {
        hangUp = new AbortController();
        if (response.closed) hangUp.abort();
        else response.once('close', () => hangUp?.abort());
      }
      return hangUp.signal;
    },
    note: (facts) => Object.assign(response.locals, facts),
    askedOrigin,
    caller,
    client: caller?.id ?? networkOf(request.ip ?? ''),
    isWrite: request.method !== 'GET' && request.method !== 'HEAD',
    origin,
    ownOrigins,
    session,
    cookies: request.get('cookie'),
    // A refusal halfway must leave the connection open for its answer.
    body: { [Symbol.asyncIterator]: () => request.iterator({ destroyOnReturn: false }) },
  };
}

type RequestOrigins = Origins & Pick<RequestFacts, 'askedOrigin'>;

/** Nearly every request names the same host as the one before it, and parsing an address is slow. */
let latest: { key: string; origins: RequestOrigins } | undefined;

function originsOf(request: Request, publicUrl: string | undefined): RequestOrigins {
  const [asked, port] = [`${request.protocol}://${request.host}`, request.socket.localPort];
  const key = `${port} ${publicUrl} ${asked}`;
  if (latest?.key === key) return latest.origins;
  const seen = URL.parse(asked);
  if (!seen) throw new Problem('invalid-request', 'The Host header is not a host. Correct it.');
  const { origin, host } = publicUrl ? new URL(publicUrl) : seen;
  const ownOrigins = [origin, seen.origin, ...loopbackOrigins(port)];
  // A proxy that is not trusted hides whether the client used TLS.
  latest = { key, origins: { origin, ownOrigins, askedOrigin: seen.host === host ? origin : seen.origin } };
  return latest.origins;
}

/** One subscriber has a whole range of IPv6 addresses, which count as one here, as they do in the rate limits. */
function networkOf(address: string): string {
  return address.includes('.') ? address.replace(/^::ffff:/i, '') : ipKeyGenerator(address);
}

export function loopbackOrigins(port: number | undefined): string[] {
  return ['127.0.0.1', 'localhost', '[::1]'].map((host) => `http://${host}:${port}`);
}

function holderOf({ catalog, lookUps }: RequestServices, token: string): Promise<User | undefined> {
  return lookUps.shared(`token ${token}`, () => userWithToken(catalog, token));
}

/** A bearer token, or git's Basic form with the token as the password. */
async function callerOf(services: RequestServices, request: Request): Promise<User | undefined> {
  const header = request.get('authorization');
  if (header === undefined) return undefined;
  const [scheme = '', credentials = ''] = header.split(/ +/);
  const token =
    scheme.toLowerCase() === 'basic'
      ? Buffer.from(credentials, 'base64')
          .toString()
          .replace(/^[^:]*:/, '')
      : credentials;
  const user = await holderOf(services, token);
  if (!user)
    throw new Problem(
      'bad-token',
      'This token does not work here. Check that it was copied whole and has not been revoked, and that its account is not disabled.',
    );
  return user;
}

export function requireAdmin(context: Pick<RequestFacts, 'caller'>): User {
  const caller = requireCaller(context, 'full');
  if (!caller.admin) throw new Problem('forbidden', 'Only an admin manages accounts. Ask one.');
  return caller;
}

export function requireCaller({ caller }: Pick<RequestFacts, 'caller'>, needed: Scope = 'write'): User {
  if (!caller)
    throw new Problem(
      'unauthenticated',
      'This needs an account. Send your token: as Bearer, or as the password in git.',
    );
  if (SCOPES.indexOf(caller.scope ?? 'full') < SCOPES.indexOf(needed))
    throw new Problem(
      'scope',
      `This needs a token of scope ${needed}, and this one has ${caller.scope}. Make another in your settings.`,
    );
  return caller;
}
