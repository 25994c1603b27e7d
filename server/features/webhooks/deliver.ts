import { createHmac } from 'node:crypto';
import { Failure, messageOf } from '../../../model/failure.ts';
import { send } from '../../../model/sources/remote/request.ts';
import { claimDelivery, recordAttempt } from '../../../storage/catalog/webhooks.ts';
import type { ResolverContext } from '../../hosted/context.ts';

const BACKOFF = 4;

/** Makes one attempt at a delivery, if it is due. Redirects are not followed. */
export async function deliver(
  services: Pick<ResolverContext, 'allowHosts' | 'catalog' | 'limits' | 'offline' | 'stopped'>,
  id: string,
): Promise<void> {
  const { catalog, limits, allowHosts, offline, stopped } = services;
  const delivery = await claimDelivery(catalog, id, new Date(Date.now() + 2 * limits.webhookMs));
  if (!delivery) return;
  const { url, secret, event, body } = delivery;
  const attempts = delivery.attempts + 1;
  let [delivered, again, outcome] = [false, attempts < limits.webhookAttempts, ''];
  try {
    if (offline) throw new Failure('refused', 'Nothing was sent, since this server runs with --offline.');
    const response = await send(new URL(url), {
      guard: { allowHosts },
      signal: AbortSignal.any([stopped, AbortSignal.timeout(limits.webhookMs)]),
      idleMs: limits.webhookMs,
      headers: {
        'content-type': 'application/json',
        'x-anchorage-event': event,
        'x-anchorage-delivery': id,
        'x-anchorage-signature': `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`,
      },
      body,
    });
    response.destroy();
    delivered = String(response.statusCode).startsWith('2');
    outcome = `Answered ${response.statusCode}.`;
  } catch (error) {
    // What the guard refuses now, it will refuse again.
    if (error instanceof Failure) again = false;
    outcome = messageOf(error);
  }
  const next = new Date(Date.now() + limits.webhookRetryMs * BACKOFF ** (attempts - 1));
  await recordAttempt(catalog, id, {
    attempts,
    outcome,
    delivered: Number(delivered),
    next_at: again && !delivered ? next.toISOString() : null,
  });
}
