import { inspect } from '../../../model/operations/inspect.ts';
import { population } from '../../../model/operations/population.ts';
import { runFunction } from '../../../sandbox/calls/run.ts';
import { hostedResolver, ownAddress, withOwnAddresses } from '../../hosted/resolver.ts';
import { Problem } from '../../http/problem.ts';
import { FLAG, isSet, QUERY_FLAG, TEXT, URI_INPUT } from '../../http/route.ts';
import { type Route, route } from '../../route.ts';
import { createLink } from './create.ts';

export const linkRoutes: Route[] = [
  route(
    { method: 'get', path: '/resolve', summary: 'Follow an anchor to its end', input: URI_INPUT },
    (context, { uri }) => context.resolutions.resolve(context, ownAddress(context, uri)),
  ),
  route(
    {
      method: 'get',
      path: '/interface',
      summary: "A file's header, anchors and references",
      input: URI_INPUT,
    },
    (context, { uri }) => inspect(hostedResolver(context), ownAddress(context, uri), { interfaceOnly: true }),
  ),
  route(
    {
      method: 'get',
      path: '/population',
      summary: "A file's schema population",
      input: { type: 'object', properties: { uri: TEXT, uses: QUERY_FLAG }, required: ['uri'] },
    },
    (context, { uri, uses }) =>
      population(hostedResolver(context), ownAddress(context, uri), {
        trust: context.trust,
        withUses: isSet(uses),
      }),
  ),
  route(
    {
      method: 'post',
      path: '/run',
      summary: 'Call an interface function',
      input: {
        type: 'object',
        properties: { uri: TEXT, function: TEXT, args: { type: 'array' } },
        required: ['uri', 'function'],
      },
    },
    async (context, call) => {
      const args = withOwnAddresses(context, call.args ?? []);
      const outcome = await runFunction(context.sandbox.for(context.client), hostedResolver(context), {
        uri: ownAddress(context, call.uri),
        function: call.function,
        args,
      });
      if ('error' in outcome) throw new Problem(422, 'script-failed', outcome.error, outcome);
      return outcome;
    },
  ),
  route(
    {
      method: 'post',
      path: '/links',
      summary: 'Run a linker, by default on a workplan and a workpiece, and commit the link file',
      status: 201,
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
        },
        required: ['repo', 'path'],
      },
    },
    createLink,
  ),
];
