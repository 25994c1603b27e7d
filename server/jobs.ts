import { setTimeout as sleep } from 'node:timers/promises';
import { unfinishedAudits } from '../storage/catalog/audits.ts';
import { dueDeliveries } from '../storage/catalog/webhooks.ts';
import type { JobKind } from '../storage/jobs/jobs.ts';
import { LocalQueue } from '../storage/jobs/local.ts';
import { runAudit } from './features/audits/run.ts';
import { queueDueAudits } from './features/audits/schedule.ts';
import type { Metrics } from './features/monitoring/metrics.ts';
import { deliver } from './features/webhooks/deliver.ts';
import type { Origins } from './http/request.ts';
import type { Services } from './services.ts';
import { Background } from './work/background.ts';
import { repackAll } from './work/repack.ts';

/** Several jobs run at once, so that one slow host holds up neither every audit nor every webhook. */
const AUDITS_AT_ONCE = 2;
const DELIVERIES_AT_ONCE = 4;
const OFFERED_AT_ONCE = 200;
const POLL_MS = 1000;
const PAUSE_AFTER_FAILURE_MS = 2000;

export interface Jobs {
  wake(): void;
  stop(): Promise<void>;
}

/** Starts audits, webhook deliveries and repacking. With a `database`, pg-boss shares out the first two. */
export async function startJobs(
  services: Services,
  origins: Origins,
  metrics: Metrics,
  database: string | undefined,
): Promise<Jobs> {
  const { catalog, log, limits, stopped } = services;
  const kind = (name: string, atOnce: number, due: JobKind['due'], run: JobKind['run']): JobKind => ({
    name,
    atOnce,
    due,
    async run(id) {
      if (stopped.aborted) return;
      try {
        await run(id);
        metrics.jobs.inc({ kind: name, outcome: 'done' });
      } catch (err) {
        metrics.jobs.inc({ kind: name, outcome: 'failed' });
        log.error({ err, kind: name, id }, 'a job failed, and will be run again');
        await sleep(PAUSE_AFTER_FAILURE_MS, undefined, { signal: stopped }).catch(() => {});
      }
      // The dispatcher is woken on the next turn, when the queue has seen this job end.
      setImmediate(services.wake);
    },
  });
  const kinds = [
    kind(
      'audit',
      AUDITS_AT_ONCE,
      (limit) => unfinishedAudits(catalog, limit),
      (id) => runAudit(services, origins, id),
    ),
    kind(
      'delivery',
      DELIVERIES_AT_ONCE,
      (limit) => dueDeliveries(catalog, limit),
      (id) => deliver(services, id),
    ),
  ];
  const queue = database
    ? await (await import('../storage/jobs/shared.ts')).sharedQueue(
        database,
        kinds,
        limits.storageMs,
        (err) => log.debug({ err }, 'the job queue failed'),
      )
    : new LocalQueue();
  const dispatcher = new Background(log, POLL_MS, async () => {
    await queueDueAudits(services);
    for (const each of kinds) await queue.offer(each, await each.due(OFFERED_AT_ONCE));
  });
  const repacking = new Background(log, limits.repackMs, () => repackAll(services));
  return {
    wake: () => dispatcher.wake(),
    async stop() {
      await Promise.all([dispatcher.stop(), repacking.stop()]);
      await queue.close();
    },
  };
}
