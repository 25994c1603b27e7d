/** Talks to the OpenID provider. Nothing is remembered between requests, so a change of its keys needs no restart. */
import * as client from 'openid-client';
import type { Identity } from '../../../storage/catalog/identities.ts';
import type { SignOnSettings } from '../../sign-on-settings.ts';
import type { Attempt } from './attempt.ts';
import { Refusal } from './refusal.ts';

export interface Provider extends SignOnSettings {
  /** The address on this server to which the provider sends the browser back. */
  callback: string;
  patienceMs: number;
}

/** What the provider says of someone. */
export interface Person extends Identity {
  /** Their user name or their mail address there, which only suggests a name for a new account. */
  knownAs: string;
  groups: string[];
}

/** Basic authentication is the standard's default, but a provider may say that it takes only a form. */
function authenticationBy(secret: string | undefined): client.ClientAuth {
  if (!secret) return client.None();
  return (server, ...request) => {
    const takesBasic = server.token_endpoint_auth_methods_supported?.includes('client_secret_basic') ?? true;
    return (takesBasic ? client.ClientSecretBasic : client.ClientSecretPost)(secret)(server, ...request);
  };
}

function discover({ issuer, clientId, clientSecret, patienceMs }: Provider): Promise<client.Configuration> {
  const url = new URL(issuer);
  return client.discovery(url, clientId, undefined, authenticationBy(clientSecret), {
    timeout: patienceMs / 1000,
    execute: [
      client.enableNonRepudiationChecks,
      ...(url.protocol === 'http:' ? [client.allowInsecureRequests] : []),
    ],
  });
}

function isOutage(error: Error): boolean {
  if (error instanceof client.ResponseBodyError) return error.status >= 500;
  if (error.cause instanceof Response) return error.cause.status >= 500;
  // A request that reaches nobody fails with a TypeError that has no code.
  return 'code' in error ? error.code === 'OAUTH_TIMEOUT' : error instanceof TypeError;
}

/** Only messages are passed on, since the library's errors can hold tokens. */
function asRefusal(error: unknown): never {
  if (!(error instanceof Error)) throw error;
  const code = 'error' in error && error.error;
  const said = [
    error.message,
    error.cause instanceof Error && error.cause.message,
    code,
    'error_description' in error && error.error_description,
  ];
  const reason = code === 'access_denied' ? 'denied' : isOutage(error) ? 'provider-down' : 'bad-answer';
  throw new Refusal(reason, said.filter(Boolean).join(': '));
}

/** Gives the provider's page at which the user proves who they are. */
export function authorisationUrl(provider: Provider, { state, nonce, verifier }: Attempt): Promise<string> {
  return discover(provider)
    .then(async (configuration) => {
      const { href } = client.buildAuthorizationUrl(configuration, {
        redirect_uri: provider.callback,
        scope: [...new Set(['openid', 'profile', ...(provider.scopes ?? [])])].join(' '),
        state,
        nonce,
        code_challenge: await client.calculatePKCECodeChallenge(verifier),
        code_challenge_method: 'S256',
      });
      return href;
    })
    .catch(asRefusal);
}

/** Trades the code in the provider's answer for what the provider says of the user. */
export function personIn(
  provider: Provider,
  attempt: Attempt,
  answer: Record<string, string>,
): Promise<Person> {
  return discover(provider)
    .then(async (configuration) => {
      const url = new URL(`${provider.callback}?${new URLSearchParams(answer)}`);
      const tokens = await client.authorizationCodeGrant(configuration, url, {
        expectedState: attempt.state,
        expectedNonce: attempt.nonce,
        pkceCodeVerifier: attempt.verifier,
      });
      // An expected nonce makes the library insist on an ID token.
      const signed = tokens.claims() as client.IDToken;
      const groupsClaim = provider.groupsClaim || 'groups';
      const lacksClaims = !signed.preferred_username || (provider.groups?.length && !(groupsClaim in signed));
      const fetched =
        lacksClaims && configuration.serverMetadata().userinfo_endpoint
          ? await client.fetchUserInfo(configuration, tokens.access_token, signed.sub)
          : {};
      const claims: Record<string, unknown> = { ...fetched, ...signed };
      return {
        issuer: signed.iss,
        subject: signed.sub,
        knownAs: [claims.preferred_username, claims.email].find((each) => typeof each === 'string') ?? '',
        groups: [claims[groupsClaim]].flat().filter((each) => typeof each === 'string'),
      };
    })
    .catch(asRefusal);
}
