import { randomBytes, randomUUID } from 'node:crypto';
import { raiseLimit } from '../../../model/limits.ts';
import { guardedLookup } from '../../../model/sources/remote/address-guard.ts';
import {
  addWebhook,
  deliveriesOf,
  removeWebhook,
  type Webhook,
  webhooksOf,
} from '../../../storage/catalog/webhooks.ts';
import { requireRepository } from '../../hosted/access.ts';
import { Problem } from '../../http/problem.ts';
import { type PathParameters, TEXT } from '../../http/route.ts';
import { type Route, route } from '../../route.ts';
import type { RequestContext } from '../../services.ts';
import { DELIVERIES_KEPT, EVENTS } from '../../work/webhook-queue.ts';

const ALL = '/repos/:owner/:repo/webhooks';

function described({ id, url, events }: Webhook): object {
  return { id, url, events: events.split(',') };
}

async function owned(
  context: Pick<RequestContext, 'caller' | 'catalog' | 'note'>,
  { owner, repo }: PathParameters,
): Promise<{ repositoryId: string; webhooks: Webhook[] }> {
  const { id } = await requireRepository(context, owner, repo, 'owner');
  return { repositoryId: id, webhooks: await webhooksOf(context.catalog, id) };
}

async function named(
  context: Pick<RequestContext, 'caller' | 'catalog' | 'note'>,
  parameters: PathParameters,
): Promise<Webhook> {
  const webhook = (await owned(context, parameters)).webhooks.find(({ id }) => id === parameters.id);
  if (!webhook)
    throw new Problem(404, 'no-webhook', 'The repository has no such webhook. List them to find its id.');
  return webhook;
}

export const webhookRoutes: Route[] = [
  route({ method: 'get', path: ALL, summary: "A repository's webhooks" }, async (context, _, parameters) => ({
    webhooks: (await owned(context, parameters)).webhooks.map(described),
  })),
  route(
    {
      method: 'post',
      path: ALL,
      summary: 'Add a webhook. Its secret is shown this once.',
      status: 201,
      input: {
        type: 'object',
        properties: {
          url: TEXT,
          secret: { type: 'string', minLength: 16 },
          events: { type: 'array', items: { enum: EVENTS }, minItems: 1 },
        },
        required: ['url'],
      },
    },
    async (
      context,
      { url, secret = randomBytes(32).toString('base64url'), events = [...EVENTS] },
      parameters,
    ) => {
      const { repositoryId, webhooks } = await owned(context, parameters);
      const target = URL.parse(url);
      if (!target || !/^https?:$/.test(target.protocol))
        throw new Problem(400, 'invalid-request', 'The url is not an http or https address. Correct it.');
      // A literal address is refused at once. A name is judged at each delivery, by what it then resolves to.
      guardedLookup(target, context);
      if (webhooks.length >= context.limits.webhooks)
        throw new Problem(
          422,
          'limit',
          `The repository has ${webhooks.length} webhooks. ${raiseLimit('webhooks')}`,
        );
      const webhook = {
        id: randomUUID(),
        repository_id: repositoryId,
        url: target.href,
        secret,
        events: events.join(),
        created_at: new Date().toISOString(),
      };
      await addWebhook(context.catalog, webhook);
      return { ...described(webhook), secret };
    },
  ),
  route(
    { method: 'get', path: `${ALL}/:id`, summary: 'A webhook and its latest deliveries' },
    async (context, _, parameters) => {
      const webhook = await named(context, parameters);
      const deliveries = (await deliveriesOf(context.catalog, webhook.id, DELIVERIES_KEPT)).map(
        ({ id, event, created_at, attempts, delivered, outcome, next_at }) => ({
          id,
          event,
          at: created_at,
          attempts,
          delivered: delivered === 1,
          outcome,
          nextAt: next_at,
        }),
      );
      return { ...described(webhook), deliveries };
    },
  ),
  route(
    { method: 'delete', path: `${ALL}/:id`, summary: 'Remove a webhook' },
    async (context, _, parameters) => {
      const webhook = await named(context, parameters);
      await removeWebhook(context.catalog, webhook.id);
      return described(webhook);
    },
  ),
];
