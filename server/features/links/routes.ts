import { inspectLazily } from '../../../model/operations/inspect.ts';
import { population } from '../../../model/operations/population.ts';
import { runFunction } from '../../../sandbox/calls/run.ts';
import { hostedResolver, ownAddress, withOwnAddresses } from '../../hosted/resolver.ts';
import { listedIfShort } from '../../http/json-chunks.ts';
import { Problem } from '../../http/problem.ts';
import { FLAG, isSet, QUERY_FLAG, TEXT, URI_INPUT } from '../../http/route.ts';
import { route } from '../../route.ts';
import { createLink } from './create.ts';
import {
  FILE_INTERFACE,
  FUNCTION_RESULT,
  LINK_COMMITTED,
  LINK_PREVIEW,
  POPULATION,
  RESOLVED,
} from './responses.ts';

export const linkRoutes = [
  route(
    {
      id: 'resolve',
      method: 'get',
      path: '/resolve',
      summary: 'Follow an anchor to its end',
      input: URI_INPUT,
      responses: { 200: RESOLVED },
    },
    (context, { uri }) => context.resolutions.resolve(context, ownAddress(context, uri)),
  ),
  route(
    {
      id: 'getInterface',
      method: 'get',
      path: '/interface',
      summary: "A file's header, anchors and references",
      input: URI_INPUT,
      responses: { 200: FILE_INTERFACE },
    },
    async (context, { uri }) => {
      const found = await inspectLazily(hostedResolver(context), ownAddress(context, uri), {
        interfaceOnly: true,
      });
      return { ...found, anchors: listedIfShort(found.anchors), references: listedIfShort(found.references) };
    },
  ),
  route(
    {
      id: 'getPopulation',
      method: 'get',
      path: '/population',
      summary: "A file's schema population",
      input: { type: 'object', properties: { uri: TEXT, uses: QUERY_FLAG }, required: ['uri'] },
      responses: { 200: POPULATION },
    },
    (context, { uri, uses }) =>
      context.inquiries.run(context, () =>
        population(hostedResolver(context), ownAddress(context, uri), {
          trust: context.trust,
          withUses: isSet(uses),
        }),
      ),
  ),
  route(
    {
      id: 'runFunction',
      method: 'post',
      path: '/run',
      summary: 'Call an interface function',
      input: {
        type: 'object',
        properties: { uri: TEXT, function: TEXT, args: { type: 'array' } },
        required: ['uri', 'function'],
      },
      responses: { 200: FUNCTION_RESULT },
    },
    async (context, call) => {
      const args = withOwnAddresses(context, call.args ?? []);
      const outcome = await runFunction(context.sandbox.for(context), hostedResolver(context), {
        uri: ownAddress(context, call.uri),
        function: call.function,
        args,
      });
      if ('error' in outcome) throw new Problem('script-failed', outcome.error, { members: outcome });
      return outcome;
    },
  ),
  route(
    {
      id: 'createLink',
      method: 'post',
      path: '/links',
      summary: 'Run a linker, by default on a workplan and a workpiece, and commit or propose the link file',
      input: {
        type: 'object',
        properties: {
          workplan: TEXT,
          workpiece: TEXT,
          as: TEXT,
          repo: { type: 'string', pattern: '^[^/]+/[^/]+$' },
          path: TEXT,
          linker: TEXT,
          args: { type: 'array' },
          pin: FLAG,
          dryRun: FLAG,
          propose: FLAG,
        },
        required: ['repo', 'path'],
      },
      responses: { 200: LINK_PREVIEW, 201: LINK_COMMITTED },
    },
    createLink,
  ),
];
