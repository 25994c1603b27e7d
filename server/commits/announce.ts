import { randomUUID } from 'node:crypto';
import { userWithId } from '../../storage/catalog/accounts.ts';
import { type RepositoryName, visibleRepositories } from '../../storage/catalog/repositories.ts';
import { addDelivery, webhooksOf } from '../../storage/catalog/webhooks.ts';
import type { RefUpdate } from '../../storage/git/pre-receive.ts';
import { fileUri } from '../hosted/address.ts';
import { holderUri } from '../link-index/backlinks.ts';
import type { Services, Viewer } from '../services.ts';
import type { CheckResult } from './check.ts';

export const EVENTS = ['push', 'audit', 'dependency'] as const;
export const DELIVERIES_KEPT = 100;
/** Lists in a payload are cut to this. */
export const LISTED = 200;

/** Queues a delivery to each of the repository's webhooks that asked for this event. */
export async function announce(
  { catalog, wake }: Services,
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

/** Tells the repository of its push, and each that depends on what changed, if its owner may see that. */
export async function announceChange(
  context: Viewer,
  repository: RepositoryName,
  { ref, before, after }: RefUpdate,
  { changes, dependents }: CheckResult,
): Promise<void> {
  const paths = changes.slice(0, LISTED).map(({ path }) => path);
  await announce(context, repository, 'push', {
    ref,
    before: before ?? null,
    after: after ?? null,
    user: context.caller?.name,
    paths,
  });
  for (const links of Map.groupBy(dependents, ({ at }) => at.repository.id).values()) {
    const dependent = links[0]?.at.repository as RepositoryName;
    const owner = await userWithId(context.catalog, dependent.ownerId);
    if ((await visibleRepositories(context.catalog, owner, repository)).length === 0) continue;
    const source = `${repository.owner}/${repository.name}`;
    const changed = links.slice(0, LISTED).map((each) => ({
      uri: fileUri(context.origin, {
        owner: repository.owner,
        repo: repository.name,
        revision: each.link.revision || 'HEAD',
        path: each.link.path.split('/'),
      }),
      usedBy: holderUri(context.origin, each),
    }));
    await announce(context, dependent, 'dependency', { source, commit: after ?? null, changed });
  }
}
