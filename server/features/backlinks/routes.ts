import { DefaultBranches } from '../../hosted/default-branches.ts';
import { lookUpUuid } from '../../hosted/registry.ts';
import { ownAddress } from '../../hosted/resolver.ts';
import { REDIRECT, Redirect } from '../../http/responses.ts';
import { FLAG, TEXT, URI_INPUT } from '../../http/route.ts';
import { backlinks } from '../../link-index/backlinks.ts';
import { route } from '../../route.ts';
import { adopt } from './adopt.ts';
import { ADOPTED, BACKLINK_LIST } from './responses.ts';

export const backlinkRoutes = [
  route(
    {
      id: 'listBacklinks',
      method: 'get',
      path: '/backlinks',
      summary: 'Who uses a file or an anchor',
      input: URI_INPUT,
      responses: { 200: BACKLINK_LIST },
    },
    async (context, { uri }) => {
      const branches = new DefaultBranches(context);
      return {
        backlinks: await context.inquiries.run(context, () =>
          backlinks(context, ownAddress(context, uri), branches),
        ),
        ...(await branches.notice()),
      };
    },
  ),
  route(
    {
      id: 'lookUpUuid',
      method: 'get',
      path: '/registry/:uuid',
      summary: 'Redirect to the file that has an anchor named by a UUID',
      input: { type: 'object', properties: { near: TEXT } },
      responses: { 302: REDIRECT },
    },
    async (context, { near }, { uuid }) => new Redirect(await lookUpUuid(context, uuid, near)),
  ),
  route(
    {
      id: 'adoptLinkFiles',
      method: 'post',
      path: '/adoptions',
      summary: "Add orphan link files to a model's SCHEMA_POPULATION, and commit or propose that",
      input: {
        type: 'object',
        properties: {
          uri: TEXT,
          files: { type: 'array', items: TEXT },
          dryRun: FLAG,
          propose: FLAG,
          dropSignatures: FLAG,
          allowBroken: FLAG,
        },
        required: ['uri'],
      },
      responses: { 200: ADOPTED },
    },
    adopt,
  ),
];
