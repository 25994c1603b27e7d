import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import Provider from 'oidc-provider';
import { afterFile } from './clean-up.ts';

const CLIENT = { clientId: 'anchorage', clientSecret: 'a secret: 100%' };

/**
 * A real OpenID provider on loopback. A server needs its `settings` to start, and it needs the server's address, which is
 * given to `register`. In place of showing a form, it signs in the subject `present`, or refuses if that is undefined.
 * `people` has each subject's claims, and `outage` takes over the requests to a path.
 */
export async function openIdProvider() {
  let answer;
  const server = createServer((request, response) =>
    (self.outage[new URL(request.url, issuer).pathname] ?? answer)(request, response),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterFile(() => new Promise((done) => server.close(done).closeAllConnections()));
  const issuer = `http://127.0.0.1:${server.address().port}`;
  const self = { settings: { issuer, ...CLIENT }, people: {}, present: undefined, outage: {}, register };

  function register(origin) {
    const provider = new Provider(issuer, {
      clients: [
        {
          client_id: CLIENT.clientId,
          client_secret: CLIENT.clientSecret,
          redirect_uris: [`${origin}/api/v1/sign-on/callback`],
          id_token_signed_response_alg: 'ES256',
        },
      ],
      jwks: {
        keys: [generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({ format: 'jwk' })],
      },
      cookies: { keys: ['test'] },
      pkce: { required: () => true },
      claims: { profile: ['preferred_username', 'email'], groups: ['groups'] },
      features: { devInteractions: { enabled: false } },
      ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
      findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ ...self.people[sub], sub }) }),
    });
    const standard = provider.callback();
    answer = async (request, response) => {
      if (!request.url.startsWith('/interaction/')) return standard(request, response);
      const accountId = self.present;
      if (!accountId) return provider.interactionFinished(request, response, { error: 'access_denied' });
      const grant = new provider.Grant({ accountId, clientId: CLIENT.clientId });
      grant.addOIDCScope((await provider.interactionDetails(request, response)).params.scope);
      await provider.interactionFinished(request, response, {
        login: { accountId },
        consent: { grantId: await grant.save() },
      });
    };
  }
  return self;
}
