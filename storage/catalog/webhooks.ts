import { type Actor, type LoggedValue, recordingChange } from './activity.ts';
import { type DueWork, inTurns } from './due-work.ts';
import type { Catalog, Tables } from './tables.ts';

export type Webhook = Tables['webhooks'];
export type Delivery = Tables['deliveries'];

export function webhooksOf(catalog: Catalog, repositoryId: string): Promise<Webhook[]> {
  return catalog
    .selectFrom('webhooks')
    .selectAll()
    .where('repository_id', '=', repositoryId)
    .orderBy('created_at')
    .execute();
}

export function addWebhook(catalog: Catalog, webhook: Webhook, actor: Actor): Promise<void> {
  return recordingChange(catalog, webhook.repository_id, actor, [logged(webhook)], (transaction) =>
    transaction.insertInto('webhooks').values(webhook).execute(),
  );
}

export function removeWebhook(catalog: Catalog, webhook: Webhook, actor: Actor): Promise<void> {
  return recordingChange(catalog, webhook.repository_id, actor, [logged(webhook)], (transaction) =>
    transaction.deleteFrom('webhooks').where('id', '=', webhook.id).execute(),
  );
}

/** The log names only the origin, since the rest of such an address is often a secret too. */
function logged({ id, repository_id, url }: Webhook): LoggedValue {
  return {
    kind: 'settings',
    what: `webhook to ${new URL(url).origin}`,
    read: async (from) =>
      (await webhooksOf(from, repository_id)).find((each) => each.id === id)?.events ?? null,
  };
}

export async function removeWebhooksOf(catalog: Catalog, repositoryId: string): Promise<void> {
  await catalog.deleteFrom('webhooks').where('repository_id', '=', repositoryId).execute();
}

/** Queues a delivery. Of the webhook's finished deliveries, only the latest `kept` stay. */
export async function addDelivery(catalog: Catalog, delivery: Delivery, kept: number): Promise<void> {
  await catalog.insertInto('deliveries').values(delivery).execute();
  const latest = catalog
    .selectFrom('deliveries')
    .select('id')
    .where('webhook_id', '=', delivery.webhook_id)
    .orderBy('created_at', 'desc')
    .limit(kept);
  await catalog
    .deleteFrom('deliveries')
    .where('webhook_id', '=', delivery.webhook_id)
    .where('next_at', 'is', null)
    .where('id', 'not in', latest)
    .execute();
}

/** Lists the deliveries that have been due longest, for each owner of a repository. */
export function dueDeliveries(catalog: Catalog, each: number): Promise<DueWork[]> {
  const deliveries = catalog
    .selectFrom('deliveries as d')
    .innerJoin('webhooks as w', 'w.id', 'd.webhook_id')
    .innerJoin('repositories as r', 'r.id', 'w.repository_id')
    .select(['d.id', 'r.owner_id as client', 'd.next_at as since'])
    .where('d.next_at', '<=', new Date().toISOString());
  return inTurns(catalog, deliveries, each);
}

/** Claims a delivery for one attempt, if it is due. It falls due again at `until`, should its sender die. */
export async function claimDelivery(
  catalog: Catalog,
  id: string,
  until: Date,
): Promise<(Delivery & Pick<Webhook, 'url' | 'secret'>) | undefined> {
  const delivery = await catalog
    .updateTable('deliveries')
    .set({ next_at: until.toISOString() })
    .where('id', '=', id)
    .where('next_at', '<=', new Date().toISOString())
    .returningAll()
    .executeTakeFirst();
  const webhook =
    delivery &&
    (await catalog
      .selectFrom('webhooks')
      .select(['url', 'secret'])
      .where('id', '=', delivery.webhook_id)
      .executeTakeFirst());
  return delivery && webhook && { ...delivery, ...webhook };
}

export async function recordAttempt(
  catalog: Catalog,
  id: string,
  attempt: Pick<Delivery, 'attempts' | 'next_at' | 'delivered' | 'outcome'>,
): Promise<void> {
  await catalog.updateTable('deliveries').set(attempt).where('id', '=', id).execute();
}

/** Lists the newest first. */
export function deliveriesOf(catalog: Catalog, webhookId: string, limit: number): Promise<Delivery[]> {
  return catalog
    .selectFrom('deliveries')
    .selectAll()
    .where('webhook_id', '=', webhookId)
    .orderBy('created_at', 'desc')
    .limit(limit)
    .execute();
}
