import { createHash, timingSafeEqual } from 'node:crypto';
import { Router } from 'express';
import { Registry } from 'prom-client';
import { settingOf } from '../../../storage/catalog/settings.ts';
import { Problem } from '../../http/problem.ts';
import type { Services } from '../../services.ts';
import { requireDiskRoom } from '../../work/disk-room.ts';
import type { Metrics } from './metrics.ts';

export interface Monitoring {
  metrics: Metrics;
  /** The token that /metrics asks for. Without one, anyone may read the metrics. */
  metricsToken: string | undefined;
}

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** What a load balancer and Prometheus ask. */
export function monitoringRoutes(services: Services, { metrics, metricsToken }: Monitoring): Router {
  const stateOf = (check: Promise<unknown>): Promise<string> =>
    check.then(
      () => 'ok',
      () => 'failing',
    );
  return Router()
    .get('/healthz', (_, response) => response.json({ status: 'ok' }))
    .get('/readyz', async (_, response) => {
      const [catalog, blobs, disk] = await services.lookUps.shared('ready', () =>
        Promise.all(
          [
            settingOf(services.catalog, 'installation'),
            services.blobs.check(),
            requireDiskRoom(services),
          ].map(stateOf),
        ),
      );
      const isReady = [catalog, blobs, disk].every((state) => state === 'ok');
      response.status(isReady ? 200 : 503).json({ status: isReady ? 'ok' : 'failing', catalog, blobs, disk });
    })
    .get('/metrics', async (request, response) => {
      if (
        metricsToken &&
        !timingSafeEqual(digest(request.get('authorization') ?? ''), digest(`Bearer ${metricsToken}`))
      )
        throw new Problem(
          'bad-token',
          'The metrics need the token in ANCHORAGE_METRICS_TOKEN. Send it as Bearer.',
        );
      response.type(Registry.PROMETHEUS_CONTENT_TYPE).send(await metrics.text());
    });
}
