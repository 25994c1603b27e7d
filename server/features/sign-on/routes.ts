import { hasIdentity } from '../../../storage/catalog/identities.ts';
import { requireCaller } from '../../http/request.ts';
import { REDIRECT } from '../../http/responses.ts';
import { FLAG, TEXT } from '../../http/route.ts';
import { route } from '../../route.ts';
import type { RequestContext } from '../../services.ts';
import { unlink } from './accounts.ts';
import { SIGN_ON, SIGN_ON_START, type SignOn } from './responses.ts';

/** Most servers have no provider, so the OpenID client is loaded only when someone signs on. */
const flow = () => import('./flow.ts');

async function describe({
  oidc,
  catalog,
  caller,
}: Pick<RequestContext, 'caller' | 'catalog' | 'oidc'>): Promise<SignOn> {
  return {
    provider: oidc ? oidc.label || new URL(oidc.issuer).hostname : null,
    linked: caller !== undefined && (await hasIdentity(catalog, caller.id)),
  };
}

export const signOnRoutes = [
  route(
    {
      id: 'getSignOn',
      method: 'get',
      path: '/sign-on',
      summary: 'Whether there is an OpenID provider, and whether the caller is linked to it',
      responses: { 200: SIGN_ON },
    },
    describe,
  ),
  route(
    {
      id: 'beginSignOn',
      method: 'post',
      path: '/sign-on',
      summary: "Begin to sign on through the provider, or to link the session's account to it",
      input: { type: 'object', properties: { returnTo: TEXT, name: { ...TEXT, maxLength: 39 }, link: FLAG } },
      responses: { 201: SIGN_ON_START },
    },
    async (context, wishes) => (await flow()).begin(context, wishes),
  ),
  route(
    {
      id: 'finishSignOn',
      method: 'get',
      path: '/sign-on/callback',
      summary: 'Where the provider sends the browser back to',
      input: { type: 'object', properties: { code: TEXT, state: TEXT, iss: TEXT, error: TEXT } },
      responses: { 302: REDIRECT },
    },
    async (context, answer) => (await flow()).finish(context, answer),
  ),
  route(
    {
      id: 'unlinkSignOn',
      method: 'delete',
      path: '/sign-on',
      summary: "Untie the caller's account from the provider, which ends the memberships that groups gave",
      responses: { 200: SIGN_ON },
    },
    async (context) => {
      await unlink(context, requireCaller(context, 'full'));
      return describe(context);
    },
  ),
];
