import {
  endAccess,
  listAccounts,
  offerPasswordReset,
  removeAccount,
  updateAccount,
} from '../../../storage/catalog/administration.ts';
import { orphanedOrganisations } from '../../../storage/catalog/organisations.ts';
import { Problem } from '../../http/problem.ts';
import { requireAdmin } from '../../http/request.ts';
import { FLAG, TEXT } from '../../http/route.ts';
import { route } from '../../route.ts';
import { ACCOUNT, ACCOUNT_LIST, REMOVED_ACCOUNT, RESET_LINK } from './responses.ts';

const ONE = '/users/:name';

export const adminRoutes = [
  route(
    {
      id: 'listUsers',
      method: 'get',
      path: '/users',
      summary: 'Every account (admin only)',
      responses: { 200: ACCOUNT_LIST },
    },
    async (context) => {
      requireAdmin(context);
      return {
        users: await listAccounts(context.catalog),
        orphanedOrganisations: (await orphanedOrganisations(context.catalog)).map(({ name }) => name),
      };
    },
  ),
  route(
    {
      id: 'updateUser',
      method: 'patch',
      path: ONE,
      summary: 'Disable or enable an account, or say whether it is an admin (admin only)',
      input: { type: 'object', properties: { disabled: FLAG, admin: FLAG } },
      responses: { 200: ACCOUNT },
    },
    async (context, wanted, { name }) => {
      const caller = requireAdmin(context);
      if (wanted.disabled === undefined && wanted.admin === undefined)
        throw new Problem('invalid-request', 'The request changes nothing. Give disabled or admin.');
      return updateAccount(context.catalog, name, wanted, caller);
    },
  ),
  route(
    {
      id: 'removeUser',
      method: 'delete',
      path: ONE,
      summary: 'Remove an account for good. Its name stays taken. (admin only)',
      query: { type: 'object', properties: { transferTo: TEXT } },
      responses: { 200: REMOVED_ACCOUNT },
    },
    async (context, _, { name, transferTo }) =>
      removeAccount(context.catalog, name, transferTo, requireAdmin(context)),
  ),
  route(
    {
      id: 'createResetLink',
      method: 'post',
      path: `${ONE}/reset-link`,
      summary: 'Make a link with which a user chooses a password, once (admin only)',
      responses: { 201: RESET_LINK },
    },
    async (context, _, { name }) => {
      const terms = { origin: context.origin, lifetimeMs: context.limits.adminResetMs };
      return offerPasswordReset(context.catalog, name, terms, requireAdmin(context));
    },
  ),
  route(
    {
      id: 'endTokens',
      method: 'delete',
      path: `${ONE}/tokens`,
      summary: "End all of a user's tokens and sessions (admin only)",
      responses: { 200: ACCOUNT },
    },
    async (context, _, { name }) => endAccess(context.catalog, name, 'tokens', requireAdmin(context)),
  ),
  route(
    {
      id: 'endSessions',
      method: 'delete',
      path: `${ONE}/sessions`,
      summary: 'Sign a user out in every browser (admin only)',
      responses: { 200: ACCOUNT },
    },
    async (context, _, { name }) => endAccess(context.catalog, name, 'sessions', requireAdmin(context)),
  ),
];
