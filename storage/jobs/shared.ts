import { PgBoss } from 'pg-boss';
import { inspecting, poolOptions } from '../postgres/connection.ts';
import { requireFitForJobs } from '../postgres/requirements.ts';
import type { JobKind, JobQueue } from './jobs.ts';

/** The least that pg-boss takes. A job whose worker is silent for this long goes to another. */
const HEARTBEAT_SECONDS = 10;
const SUPERVISE_SECONDS = 3;
const LONGEST_JOB_SECONDS = 12 * 3600;

/** Opens the job queue of servers that share a PostgreSQL. Only one of them at a time runs a given job. */
export async function sharedQueue(
  url: string,
  kinds: JobKind[],
  patienceMs: number,
  onError: (error: unknown) => void,
): Promise<JobQueue> {
  const options = await poolOptions(url, patienceMs);
  const { createSchema } = await inspecting(options, requireFitForJobs);
  const boss = new PgBoss({
    ...options,
    createSchema,
    max: 4,
    schedule: false,
    superviseIntervalSeconds: SUPERVISE_SECONDS,
    monitorIntervalSeconds: SUPERVISE_SECONDS,
  });
  await boss.on('error', onError).start();
  const workers = new Map<JobKind, string[]>();
  for (const kind of kinds) {
    // It is not retried here: its row stays due, and is offered again.
    await boss.createQueue(kind.name, {
      policy: 'exclusive',
      retryLimit: 0,
      heartbeatSeconds: HEARTBEAT_SECONDS,
      expireInSeconds: LONGEST_JOB_SECONDS,
      deleteAfterSeconds: 3600,
    });
    const start = (): Promise<string> =>
      boss.work<{ id: string }>(kind.name, { pollingIntervalSeconds: 1 }, async (jobs) => {
        for (const { data } of jobs) await kind.run(data.id);
      });
    workers.set(kind, await Promise.all(Array.from({ length: kind.atOnce }, start)));
  }
  return {
    async offer(kind, ids) {
      if (ids.length === 0) return;
      await boss.insert(
        kind.name,
        ids.map((id) => ({ data: { id }, singletonKey: id })),
      );
      for (const worker of workers.get(kind) ?? []) boss.notifyWorker(worker);
    },
    close: () => boss.stop(),
  };
}
