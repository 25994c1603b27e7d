import { createUser } from '../../storage/catalog/accounts.ts';
import { Problem } from '../http/problem.ts';
import { type Route, route, TEXT } from '../http/route.ts';
import { requireCaller } from '../http/visit.ts';

export const accountRoutes: Route[] = [
  route({ method: 'get', path: '/user', summary: 'Whose token this is' }, async (visit) => {
    const { name, admin } = requireCaller(visit);
    return { user: name, admin };
  }),
  route(
    {
      method: 'post',
      path: '/users',
      summary: 'Make an account (admin only)',
      status: 201,
      input: { type: 'object', properties: { name: TEXT }, required: ['name'] },
    },
    async (visit, { name }) => {
      if (!requireCaller(visit).admin)
        throw new Problem(403, 'forbidden', 'Only an admin makes accounts. Ask one.');
      return createUser(visit.catalog, name, false);
    },
  ),
];
