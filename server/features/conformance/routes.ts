import { noneOnFailure } from '../../../model/failure.ts';
import { enforcementOf, setEnforcement } from '../../../storage/catalog/repositories.ts';
import { requireRepository } from '../../hosted/access.ts';
import { runModelWork } from '../../hosted/model-work.ts';
import { hostedResolver, ownAddress } from '../../hosted/resolver.ts';
import { isSet, QUERY_FLAG, TEXT, URI_INPUT } from '../../http/route.ts';
import { route } from '../../route.ts';
import { ATTRIBUTE_NAMES, CONFORMANCE_REPORT, ENFORCEMENT_SETTING } from './responses.ts';

const ENFORCEMENT = '/repos/:owner/:repo/enforcement';

export const conformanceRoutes = [
  route(
    {
      id: 'checkConformance',
      method: 'get',
      path: '/check',
      summary: 'Check a population against its schemas',
      input: { type: 'object', properties: { uri: TEXT, rules: QUERY_FLAG }, required: ['uri'] },
      responses: { 200: CONFORMANCE_REPORT },
    },
    async (context, { uri, rules = '1' }) =>
      (
        await runModelWork(context, {
          operation: 'check',
          uris: [ownAddress(context, uri)],
          rules: isSet(rules),
        })
      ).summary,
  ),
  route(
    {
      id: 'getAttributeNames',
      method: 'get',
      path: '/attributes',
      summary: "For each type in a file, the names of each part's attributes",
      input: URI_INPUT,
      responses: { 200: ATTRIBUTE_NAMES },
    },
    async (context, { uri }) => {
      const resolver = hostedResolver(context);
      const file = await resolver.open(ownAddress(context, uri));
      // The /check route reports a faulty schema. Here the fault only means that there are no names.
      const schema = await resolver.schemaOf(file).catch(noneOnFailure);
      const types = schema ? Object.keys((await file.data()).types) : [];
      return {
        schema: schema?.name ?? null,
        types: Object.fromEntries(
          types.flatMap((type) => {
            const names = schema?.shapeOf(type)?.attributeNames();
            return names ? [[type, names]] : [];
          }),
        ),
      };
    },
  ),
  route(
    {
      id: 'getEnforcement',
      method: 'get',
      path: ENFORCEMENT,
      summary: 'Which faults against a schema block a push',
      responses: { 200: ENFORCEMENT_SETTING },
    },
    async (context, _, { owner, repo }) => ({
      enforces: await enforcementOf(
        context.catalog,
        (await requireRepository(context, owner, repo, 'read')).id,
      ),
    }),
  ),
  route(
    {
      id: 'setEnforcement',
      method: 'put',
      path: ENFORCEMENT,
      summary: 'Make faults of structure, or of rules too, block pushes and fail audits',
      input: {
        type: 'object',
        properties: { enforces: { enum: ['nothing', 'structure', 'rules'] } },
        required: ['enforces'],
      },
      responses: { 200: ENFORCEMENT_SETTING },
    },
    async (context, { enforces }, { owner, repo }) => {
      await setEnforcement(
        context.catalog,
        (await requireRepository(context, owner, repo, 'owner')).id,
        enforces,
        context.caller,
      );
      return { enforces };
    },
  ),
];
