import { requireRepository } from '../../hosted/access.ts';
import { TEXT } from '../../http/route.ts';
import { route } from '../../route.ts';
import { planPurge } from './plan.ts';
import { purge } from './purge.ts';
import { PURGE_PLAN } from './responses.ts';

const PURGE = '/repos/:owner/:repo/purge';

export const purgeRoutes = [
  route(
    {
      id: 'planPurge',
      method: 'get',
      path: PURGE,
      summary: 'What a purge would delete, and the links that it would break',
      responses: { 200: PURGE_PLAN },
    },
    async (context, _, { owner, repo }) =>
      (await planPurge(context, await requireRepository(context, owner, repo, 'owner'))).plan,
  ),
  route(
    {
      id: 'purge',
      method: 'post',
      path: PURGE,
      summary: 'Delete for good what no branch or tag reaches, if that is still as the plan listed it',
      input: { type: 'object', properties: { plan: TEXT }, required: ['plan'] },
      responses: { 200: PURGE_PLAN },
    },
    async (context, { plan }, { owner, repo }) =>
      purge(context, await requireRepository(context, owner, repo, 'owner'), plan),
  ),
];
