import { Reply } from '../../http/responses.ts';
import { FLAG, TEXT } from '../../http/route.ts';
import { route } from '../../route.ts';
import { createFederation } from './create.ts';
import { FEDERATION } from './responses.ts';

export const federationRoutes = [
  route(
    {
      id: 'createFederation',
      method: 'post',
      path: '/federations',
      summary: 'Commit or propose a file that makes one model of several IFC models',
      input: {
        type: 'object',
        properties: {
          models: { type: 'array', items: TEXT, minItems: 1 },
          repo: { type: 'string', pattern: '^[^/]+/[^/]+$' },
          path: TEXT,
          branch: TEXT,
          propose: FLAG,
        },
        required: ['models', 'repo', 'path'],
      },
      responses: { 201: FEDERATION },
    },
    async (context, input) => new Reply(201, await createFederation(context, input)),
  ),
];
