import { DefaultBranches } from '../../hosted/default-branches.ts';
import { lookUpUuid } from '../../hosted/registry.ts';
import { ownAddress } from '../../hosted/resolver.ts';
import { FLAG, Redirect, TEXT, URI_INPUT } from '../../http/route.ts';
import { backlinks } from '../../link-index/backlinks.ts';
import { type Route, route } from '../../route.ts';
import { adopt } from './adopt.ts';

export const backlinkRoutes: Route[] = [
  route(
    { method: 'get', path: '/backlinks', summary: 'Who uses a file or an anchor', input: URI_INPUT },
    async (context, { uri }) => {
      const branches = new DefaultBranches(context);
      return {
        backlinks: await backlinks(context, ownAddress(context, uri), branches),
        ...(await branches.notice()),
      };
    },
  ),
  route(
    {
      method: 'get',
      path: '/registry/:uuid',
      summary: 'Redirect to the file that has an anchor named by a UUID',
      status: 302,
      input: { type: 'object', properties: { near: TEXT } },
    },
    async (context, { near }, { uuid }) => new Redirect(await lookUpUuid(context, uuid, near)),
  ),
  route(
    {
      method: 'post',
      path: '/adoptions',
      summary: "Add orphan link files to a model's SCHEMA_POPULATION, and commit that",
      input: {
        type: 'object',
        properties: {
          uri: TEXT,
          files: { type: 'array', items: TEXT },
          dryRun: FLAG,
          dropSignatures: FLAG,
          allowBroken: FLAG,
        },
        required: ['uri'],
      },
    },
    adopt,
  ),
];
