import { randomUUID } from 'node:crypto';
import type { RepositoryName } from '../../storage/catalog/repositories.ts';
import type { Catalog } from '../../storage/catalog/tables.ts';
import { addDelivery, webhooksOf } from '../../storage/catalog/webhooks.ts';

export const EVENTS = ['push', 'audit', 'dependency'] as const;
export const DELIVERIES_KEPT = 100;
/** Lists in a payload are cut to this. */
export const LISTED = 200;

/** Queues a delivery to each of the repository's webhooks that asked for this event. */
export async function announce(
  { catalog, wake }: { catalog: Catalog; wake(): void },
  repository: RepositoryName,
  event: (typeof EVENTS)[number],
  details: object,
): Promise<void> {
  for (const webhook of await webhooksOf(catalog, repository.id)) {
    if (!webhook.events.split(',').includes(event)) continue;
    const [id, at] = [randomUUID(), new Date().toISOString()];
    const body = JSON.stringify({
      id,
      event,
      at,
      repository: `${repository.owner}/${repository.name}`,
      ...details,
    });
    const unsent = { attempts: 0, delivered: 0, outcome: null };
    await addDelivery(
      catalog,
      { id, webhook_id: webhook.id, event, body, created_at: at, next_at: at, ...unsent },
      DELIVERIES_KEPT,
    );
    wake();
  }
}
