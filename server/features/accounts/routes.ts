import {
  accountNamed,
  addUser,
  createUser,
  passwordOf,
  setPassword,
  type User,
} from '../../../storage/catalog/accounts.ts';
import { recordActivity } from '../../../storage/catalog/activity.ts';
import { takeResetLink } from '../../../storage/catalog/reset-links.ts';
import {
  createToken,
  endSessions,
  removeToken,
  SCOPES,
  tokenId,
  tokensOf,
  userWithToken,
} from '../../../storage/catalog/tokens.ts';
import type { Stores } from '../../../storage/installation/open.ts';
import type { ReadContext } from '../../hosted/context.ts';
import { Problem } from '../../http/problem.ts';
import { requireAdmin, requireCaller } from '../../http/request.ts';
import { Reply } from '../../http/responses.ts';
import { TEXT } from '../../http/route.ts';
import { sessionCookie, startSession } from '../../http/session.ts';
import { route } from '../../route.ts';
import { hashPassword, passwordMatches } from './passwords.ts';
import { requirePresentPassword } from './present-password.ts';
import {
  CALLER,
  NEW_ACCOUNT,
  NEW_TOKEN,
  SESSION,
  SIGNED_IN,
  SIGNED_OUT,
  type SignedIn,
  TOKEN_LIST,
} from './responses.ts';

const PASSWORD = { type: 'string', minLength: 10, maxLength: 1000 } as const;
const DAY_MS = 24 * 3_600_000;

async function signedIn(
  context: Pick<ReadContext, 'catalog' | 'origin'>,
  userId: string,
  user: string,
  proof?: string,
): Promise<Reply<201, SignedIn>> {
  return new Reply(201, { user }, sessionCookie(context, await startSession(context, userId, proof)));
}

async function identified(
  { catalog }: Pick<Stores, 'catalog'>,
  { name = '', password = '', token }: Partial<Record<'name' | 'password' | 'token', string>>,
): Promise<Pick<User, 'id' | 'name'>> {
  if (token !== undefined) {
    const user = await userWithToken(catalog, token);
    // A session has full scope, so a token of lesser scope must not start one.
    if (user?.scope === 'full') return user;
    throw new Problem(
      'bad-token',
      'No account has this token with full scope. Check that you pasted all of it.',
    );
  }
  const account = await accountNamed(catalog, name.toLowerCase());
  if (!(await passwordMatches(password, account && (await passwordOf(catalog, account.id)))) || !account)
    throw new Problem(
      'bad-password',
      'The name or the password is wrong. Try again, or sign in with a token.',
    );
  if (account.disabled) throw new Problem('disabled', 'This account is disabled. Ask an admin to enable it.');
  return account;
}

/** Sets the password of the link's user, and signs out all their browsers. */
async function resetPassword(
  { catalog }: Pick<Stores, 'catalog'>,
  secret: string,
  password: string,
): Promise<Pick<User, 'id' | 'name'>> {
  const hash = await hashPassword(password);
  return catalog.transaction().execute(async (transaction) => {
    const user = await takeResetLink(transaction, secret);
    if (!user)
      throw new Problem(
        'bad-reset-link',
        'This link has expired, or has been used or replaced. Ask for a new one.',
      );
    await setPassword(transaction, user.id, hash);
    await endSessions(transaction, user.id);
    await recordActivity(transaction, user.id, user, {
      kind: 'account',
      what: 'password',
      before: null,
      after: 'reset',
    });
    return user;
  });
}

export const accountRoutes = [
  route(
    {
      id: 'getUser',
      method: 'get',
      path: '/user',
      summary: 'Whose token this is',
      responses: { 200: CALLER },
    },
    async (context) => {
      const { name, admin } = requireCaller(context, 'read');
      return { user: name, admin };
    },
  ),
  route(
    {
      id: 'createUser',
      method: 'post',
      path: '/users',
      summary: 'Make an account (admin only)',
      input: { type: 'object', properties: { name: TEXT }, required: ['name'] },
      responses: { 201: NEW_ACCOUNT },
    },
    async (context, { name }) => {
      requireAdmin(context);
      return createUser(context.catalog, name, false);
    },
  ),
  route(
    {
      id: 'signUp',
      method: 'post',
      path: '/sign-up',
      summary: "Make one's own account, and start a session",
      input: {
        type: 'object',
        properties: { name: TEXT, password: PASSWORD },
        required: ['name', 'password'],
      },
      responses: { 201: SIGNED_IN },
    },
    async (context, { name, password }) => {
      if (!context.signUp)
        throw new Problem(
          'no-sign-up',
          "Signing up is switched off here. Ask the server's operator for an account.",
        );
      return signedIn(
        context,
        await addUser(context.catalog, name, false, await hashPassword(password)),
        name,
      );
    },
  ),
  route(
    {
      id: 'getSession',
      method: 'get',
      path: '/session',
      summary: 'Who is signed in, if anyone, and whether signing up is on',
      responses: { 200: SESSION },
    },
    async ({ caller, signUp, catalog }) => ({
      user: caller?.name ?? null,
      admin: caller?.admin ?? false,
      hasPassword: caller !== undefined && (await passwordOf(catalog, caller.id)) !== null,
      signUp,
    }),
  ),
  route(
    {
      id: 'signIn',
      method: 'post',
      path: '/session',
      summary: 'Sign in with a name and a password, or with a token, for a cookie',
      input: { type: 'object', properties: { name: TEXT, password: TEXT, token: TEXT } },
      responses: { 201: SIGNED_IN },
    },
    async (context, input) => {
      const { id, name } = await identified(context, input);
      return signedIn(context, id, name, input.token);
    },
  ),
  route(
    {
      id: 'signOut',
      method: 'delete',
      path: '/session',
      summary: 'Sign out',
      responses: { 200: SIGNED_OUT },
    },
    async (context) => {
      if (context.caller && context.session)
        await removeToken(context.catalog, context.caller.id, tokenId(context.session));
      return new Reply(200, { user: null }, sessionCookie(context));
    },
  ),
  route(
    {
      id: 'setPassword',
      method: 'put',
      path: '/user/password',
      summary: 'Set a password, which ends every other session',
      input: {
        type: 'object',
        properties: { password: PASSWORD, current: { type: 'string' } },
        required: ['password'],
      },
      responses: { 200: SIGNED_IN },
    },
    async (context, { password, current }) => {
      const { id, name } = requireCaller(context, 'full');
      await requirePresentPassword(context, id, current);
      await setPassword(context.catalog, id, await hashPassword(password));
      const renewed = context.session && (await startSession(context, id, context.session));
      await endSessions(context.catalog, id, renewed);
      return new Reply(200, { user: name }, renewed ? sessionCookie(context, renewed) : {});
    },
  ),
  route(
    {
      id: 'chooseNewPassword',
      method: 'post',
      path: '/new-password',
      summary:
        'Set a password with the secret of a reset link, which ends every session and starts a new one',
      input: {
        type: 'object',
        properties: { secret: TEXT, password: PASSWORD },
        required: ['secret', 'password'],
      },
      responses: { 201: SIGNED_IN },
    },
    async (context, { secret, password }) => {
      const { id, name } = await resetPassword(context, secret, password);
      return signedIn(context, id, name);
    },
  ),
  route(
    {
      id: 'listTokens',
      method: 'get',
      path: '/user/tokens',
      summary: "The caller's tokens",
      responses: { 200: TOKEN_LIST },
    },
    async (context) => ({
      tokens: await tokensOf(context.catalog, requireCaller(context, 'full').id),
    }),
  ),
  route(
    {
      id: 'createToken',
      method: 'post',
      path: '/user/tokens',
      summary: 'Make a token. It is shown this once.',
      input: {
        type: 'object',
        properties: {
          name: { ...TEXT, maxLength: 100 },
          scope: { enum: SCOPES },
          days: { type: 'number', exclusiveMinimum: 0, maximum: 36_500 },
        },
        required: ['name', 'scope'],
      },
      responses: { 201: NEW_TOKEN },
    },
    async (context, { name, scope, days }) => {
      const token = await createToken(context.catalog, requireCaller(context, 'full').id, {
        name,
        scope,
        lifetimeMs: days && days * DAY_MS,
      });
      return { id: tokenId(token), token };
    },
  ),
  route(
    {
      id: 'revokeToken',
      method: 'delete',
      path: '/user/tokens/:id',
      summary: 'Revoke a token',
      responses: { 200: TOKEN_LIST },
    },
    async (context, _, { id }) => {
      const userId = requireCaller(context, 'full').id;
      await removeToken(context.catalog, userId, id);
      return { tokens: await tokensOf(context.catalog, userId) };
    },
  ),
];
