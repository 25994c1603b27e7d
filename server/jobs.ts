/** The work that a server does without a request. The catalog says what is due, so that no crash can lose any. */
import { setTimeout as sleep } from 'node:timers/promises';
import { FairQueue } from '../model/fair-queue.ts';
import { unfinishedAudits } from '../storage/catalog/audits.ts';
import { dueErasures } from '../storage/catalog/deletion.ts';
import { dueMail } from '../storage/catalog/outbox.ts';
import { dueSearches } from '../storage/catalog/searched-heads.ts';
import { dueDeliveries } from '../storage/catalog/webhooks.ts';
import type { JobBoard } from '../storage/jobs/board.ts';
import { verificationLetter } from './features/accounts/mail-address.ts';
import { runAudit } from './features/audits/run.ts';
import { queueDueAudits } from './features/audits/schedule.ts';
import type { Metrics } from './features/monitoring/metrics.ts';
import { notificationLetter } from './features/notifications/letter.ts';
import { resetLetter } from './features/password-reset/letter.ts';
import { erase } from './features/repositories/erase.ts';
import { indexParts } from './features/search/index-parts.ts';
import { deliver } from './features/webhooks/deliver.ts';
import type { Origins } from './http/request.ts';
import type { Services } from './services.ts';
import { Background } from './work/background.ts';
import { LocalJobs } from './work/jobs/local.ts';
import { Offers } from './work/jobs/offers.ts';
import { JobTaker, type Performer } from './work/jobs/taker.ts';
import { sendMail } from './work/mail/send.ts';
import { repackAll } from './work/repack.ts';

/** How many of one user's audits, deliveries or mails are queued at a time. The rest wait in the catalog. */
const QUEUED_EACH = 32;
const POLL_MS = 1000;
const PAUSE_AFTER_FAILURE_MS = 2000;
const LETTER_WRITERS = {
  notification: notificationLetter,
  verification: verificationLetter,
  reset: resetLetter,
};

export interface Jobs {
  wake(): void;
  stop(): Promise<void>;
}

/** A worker has no address of its own, so it is told what the server is called. */
interface AuditTask {
  id: string;
  origins: Origins;
}

/** Its driver is loaded only if it is used. */
export async function openBoard({ limits, log }: Services, database: string): Promise<JobBoard> {
  const { JobBoard } = await import('../storage/jobs/board.ts');
  return JobBoard.open(database, limits.storageMs, (err) => log.debug({ err }, 'the job queue failed'));
}

export function auditing(services: Services, metrics?: Metrics): Performer<AuditTask | undefined> {
  return {
    queue: new FairQueue({ atOnce: services.limits.auditWorkers }),
    // A job that an earlier release has left has no task. Its audit is still due, and is posted again.
    perform: async (task) =>
      task && counted(services, metrics, 'audit', () => runAudit(services, task.origins, task.id)),
  };
}

/** Starts audits, deliveries, mail, search's indexing, erasures and repacking. With a `database`, others share them. */
export async function startJobs(
  services: Services,
  origins: Origins,
  metrics: Metrics,
  database: string | undefined,
): Promise<Jobs> {
  const { catalog, log, limits, mail, meshes, reader } = services;
  const board = database ? await openBoard(services, database) : undefined;
  const ended = (err?: unknown): void => {
    if (err) log.error({ err }, 'a job failed, and will be run again');
    services.wake();
  };
  // Each attempt is claimed in the catalog, so servers share deliveries and mail without the board.
  const deliveries = new LocalJobs(
    {
      queue: new FairQueue({ atOnce: limits.webhookSendsTotal, share: limits.webhookSends }),
      perform: (id) => counted(services, metrics, 'delivery', () => deliver(services, id)),
    },
    ended,
  );
  const mails =
    mail &&
    new LocalJobs(
      {
        queue: new FairQueue({ atOnce: limits.mailSendsTotal, share: limits.mailSends }),
        perform: (id) =>
          counted(services, metrics, 'mail', () => sendMail({ ...services, mail }, LETTER_WRITERS, id)),
      },
      ended,
    );
  // So is each repository whose parts are to be read for search.
  const searches = new LocalJobs(
    {
      queue: new FairQueue({ atOnce: limits.modelWorkers }),
      perform: (id) =>
        counted(services, metrics, 'search', () => indexParts({ ...services, ...origins }, id)),
    },
    ended,
  );
  // An erasure may be repeated, so it does no harm if two servers take the same one.
  const erasures = new LocalJobs(
    {
      queue: new FairQueue({ atOnce: 1 }),
      perform: (id) => counted(services, metrics, 'erasure', () => erase(services, id)),
    },
    ended,
  );
  const { queue, perform } = auditing(services, metrics);
  const audits = board
    ? new JobTaker(board, 'audit', { queue, perform }, log)
    : new LocalJobs({ queue, perform: (id) => perform({ id, origins }) }, ended);
  meshes.tasks.offers = board && new Offers(board, 'mesh', log);
  reader.workers.tasks.offers = board && new Offers(board, 'index', log);

  // A worker cannot know when the link index has caught up, and an audit before that would find links broken.
  let isIndexed = false;
  void services.indexed().then(() => {
    isIndexed = true;
    services.wake();
  });
  const dispatcher = new Background(log, POLL_MS, async () => {
    // This comes before anything that writes, so that it happens when the disk is full too.
    erasures.offer(await dueErasures(catalog, QUEUED_EACH));
    await queueDueAudits(services);
    deliveries.offer(await dueDeliveries(catalog, QUEUED_EACH));
    mails?.offer(await dueMail(catalog, QUEUED_EACH));
    if (isIndexed && limits.searchedParts > 0) searches.offer(await dueSearches(catalog, QUEUED_EACH));
    const due = isIndexed ? await unfinishedAudits(catalog, QUEUED_EACH) : [];
    if (audits instanceof LocalJobs) return audits.offer(due);
    await board?.post(
      'audit',
      due.map(({ id, client, rank }) => ({
        key: id,
        client,
        rank,
        task: { id, origins } satisfies AuditTask,
      })),
    );
    if (due.length > 0) audits.wake();
  });
  const repacking = new Background(log, limits.repackMs, () => repackAll(services));
  return {
    wake: () => dispatcher.wake(),
    async stop() {
      await Promise.all([dispatcher.stop(), repacking.stop()]);
      await Promise.all([
        audits.stop(),
        deliveries.stop(),
        mails?.stop(),
        searches.stop(),
        erasures.stop(),
        meshes.tasks.offers?.close(),
        reader.workers.tasks.offers?.close(),
      ]);
      await board?.close();
    },
  };
}

/** A job that fails keeps its place for a while, since its row is still due and would be tried again at once. */
async function counted(
  { stopped }: Services,
  metrics: Metrics | undefined,
  kind: string,
  work: () => Promise<void>,
): Promise<void> {
  if (stopped.aborted) return;
  try {
    await work();
    metrics?.jobs.inc({ kind, outcome: 'done' });
  } catch (error) {
    if (stopped.aborted) return;
    metrics?.jobs.inc({ kind, outcome: 'failed' });
    await sleep(PAUSE_AFTER_FAILURE_MS, undefined, { signal: stopped }).catch(() => {});
    throw error;
  }
}
