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
import { TEXT } from '../../http/route.ts';
import type { PathParameters } from '../../http/signature.ts';
import { route } from '../../route.ts';
import type { RequestContext } from '../../services.ts';
import { DELIVERIES_KEPT, EVENTS } from '../../work/webhook-queue.ts';
import { NEW_WEBHOOK, WEBHOOK, WEBHOOK_DETAIL, WEBHOOK_LIST, type WebhookSummary } from './responses.ts';

const ALL = '/repos/:owner/:repo/webhooks';

function described({ id, url, events }: Webhook): WebhookSummary {
  return { id, url, events: events.split(',') };
}

async function owned(
  context: Pick<RequestContext, 'caller' | 'catalog' | 'note'>,
  { owner, repo }: PathParameters<typeof ALL>,
): Promise<{ repositoryId: string; webhooks: Webhook[] }> {
  const { id } = await requireRepository(context, owner, repo, 'owner');
  return { repositoryId: id, webhooks: await webhooksOf(context.catalog, id) };
}

async function named(
  context: Pick<RequestContext, 'caller' | 'catalog' | 'note'>,
  parameters: PathParameters<`${typeof ALL}/:id`>,
): Promise<Webhook> {
  const webhook = (await owned(context, parameters)).webhooks.find(({ id }) => id === parameters.id);
  if (!webhook)
    throw new Problem('no-webhook', 'The repository has no such webhook. List them to find its id.');
  return webhook;
}

export const webhookRoutes = [
  route(
    {
      id: 'listWebhooks',
      method: 'get',
      path: ALL,
      summary: "A repository's webhooks",
      responses: { 200: WEBHOOK_LIST },
    },
    async (context, _, parameters) => ({
      webhooks: (await owned(context, parameters)).webhooks.map(described),
    }),
  ),
  route(
    {
      id: 'createWebhook',
      method: 'post',
      path: ALL,
      summary: 'Add a webhook. Its secret is shown this once.',
      input: {
        type: 'object',
        properties: {
          url: TEXT,
          secret: { type: 'string', minLength: 16 },
          events: { type: 'array', items: { enum: EVENTS }, minItems: 1 },
        },
        required: ['url'],
      },
      responses: { 201: NEW_WEBHOOK },
    },
    async (
      context,
      { url, secret = randomBytes(32).toString('base64url'), events = [...EVENTS] },
      parameters,
    ) => {
      const { repositoryId, webhooks } = await owned(context, parameters);
      const target = URL.parse(url);
      if (!target || !/^https?:$/.test(target.protocol))
        throw new Problem('invalid-request', 'The url is not an http or https address. Correct it.');
      // A literal address is refused at once. A name is judged at each delivery, by what it then resolves to.
      guardedLookup(target, context);
      if (webhooks.length >= context.limits.webhooks)
        throw new Problem(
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
      await addWebhook(context.catalog, webhook, context.caller);
      return { ...described(webhook), secret };
    },
  ),
  route(
    {
      id: 'getWebhook',
      method: 'get',
      path: `${ALL}/:id`,
      summary: 'A webhook and its latest deliveries',
      responses: { 200: WEBHOOK_DETAIL },
    },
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
    {
      id: 'removeWebhook',
      method: 'delete',
      path: `${ALL}/:id`,
      summary: 'Remove a webhook',
      responses: { 200: WEBHOOK },
    },
    async (context, _, parameters) => {
      const webhook = await named(context, parameters);
      await removeWebhook(context.catalog, webhook, context.caller);
      return described(webhook);
    },
  ),
];
