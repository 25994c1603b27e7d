/** The two halves of a sign-on: sending the browser to the provider, and receiving it back. */
import { tokenId } from '../../../storage/catalog/tokens.ts';
import { Problem } from '../../http/problem.ts';
import { requireCaller } from '../../http/request.ts';
import { Redirect, Reply } from '../../http/responses.ts';
import { sessionCookie, startSession } from '../../http/session.ts';
import type { RequestContext } from '../../services.ts';
import { admit, link } from './accounts.ts';
import { type Attempt, attemptCookie, attemptIn, newAttempt, returnPath } from './attempt.ts';
import { authorisationUrl, type Provider, personIn } from './provider.ts';
import { Refusal } from './refusal.ts';

type Context = Pick<
  RequestContext,
  'caller' | 'catalog' | 'cookies' | 'limits' | 'log' | 'oidc' | 'origin' | 'session'
>;

function providerOf({ oidc, origin, limits }: Context): Provider {
  if (!oidc)
    throw new Problem(
      'no-sign-on',
      'This server has no provider to sign on through. Use a password or a token.',
    );
  return { ...oidc, callback: `${origin}/api/v1/sign-on/callback`, patienceMs: limits.signOnMs };
}

/** Logs a refusal for the operator, and gives its reason. Any other error is thrown on. */
function reasonOf({ log }: Context, error: unknown): Refusal['reason'] {
  if (!(error instanceof Refusal)) throw error;
  log.warn({ reason: error.reason, cause: error.message }, 'a sign-on failed');
  return error.reason;
}

function sessionToLink(context: Context): string {
  requireCaller(context, 'full');
  if (context.session) return tokenId(context.session);
  throw new Problem(
    'invalid-request',
    "Linking needs a browser's session. Link the account on its page in the web app.",
  );
}

export async function begin(
  context: Context,
  wishes: { returnTo?: string; name?: string; link?: boolean },
): Promise<Reply<201, { url: string }>> {
  const provider = providerOf(context);
  const attempt = newAttempt({
    returnTo: returnPath(wishes.returnTo ?? '/', context.origin),
    name: wishes.name,
    linkedSession: wishes.link ? sessionToLink(context) : undefined,
  });
  const url = await authorisationUrl(provider, attempt).catch((error: unknown) => {
    throw new Problem(
      'provider-failed',
      reasonOf(context, error) === 'provider-down'
        ? 'The sign-on provider does not answer. Try again later, or use a password or a token.'
        : "The sign-on provider's answer cannot be used. The server's log has the cause; tell its operator.",
    );
  });
  return new Reply(201, { url }, { 'Set-Cookie': attemptCookie(context.origin, attempt) });
}

/** Gives the cookies that the browser gains. */
async function conclude(
  context: Context,
  provider: Provider,
  attempt: Attempt,
  answer: Record<string, string>,
): Promise<string[]> {
  const { caller, session = '' } = context;
  if (attempt.linkedSession === undefined) {
    const { id } = await admit(context, provider, await personIn(provider, attempt, answer), attempt.name);
    return [sessionCookie(context, await startSession(context, id))['Set-Cookie']];
  }
  if (!caller || tokenId(session) !== attempt.linkedSession) throw new Refusal('expired');
  await link(context, provider, await personIn(provider, attempt, answer), caller);
  return [];
}

/** A browser follows this answer by itself, so a refusal is a redirect too, to a page that explains it. */
export async function finish(context: Context, answer: Record<string, string>): Promise<Redirect> {
  const provider = providerOf(context);
  const attempt = attemptIn(context);
  const refused = (reason: Refusal['reason']): string => {
    const query = new URLSearchParams({ refused: reason, from: attempt?.returnTo ?? '/' });
    return `/-/${context.caller ? 'account' : 'sign-in'}?${query}`;
  };
  // The cookie stays, so that another site cannot cancel an attempt by sending the browser here.
  if (!attempt || answer.state !== attempt.state) return new Redirect(refused('expired'));
  const spent = attemptCookie(context.origin);
  return conclude(context, provider, attempt, answer).then(
    (cookies) => new Redirect(attempt.returnTo, { 'Set-Cookie': [spent, ...cookies] }),
    (error: unknown) => new Redirect(refused(reasonOf(context, error)), { 'Set-Cookie': spent }),
  );
}
