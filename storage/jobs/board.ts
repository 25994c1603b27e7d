/** The jobs that servers and workers share out among themselves, in pg-boss. Only one at a time has a given job. */
import { randomUUID } from 'node:crypto';
import { PgBoss } from 'pg-boss';
import { inspecting, poolOptions } from '../postgres/connection.ts';
import { requireFitForJobs } from '../postgres/requirements.ts';

/** An audit is posted again and again until it is done, so a second job with its key must be passed over. */
const POLICIES = { audit: 'exclusive', index: 'standard', mesh: 'standard' };

export type JobKind = keyof typeof POLICIES;

export interface Job {
  id: string;
  client: string;
  task: unknown;
}

export interface Posting extends Omit<Job, 'id'> {
  id?: string;
  key?: string;
  /** Lower ranks are taken first. */
  rank: number;
}

/** What has become of a job. One that is `lost` has failed, or its worker has died. */
export type JobEnd = { result: unknown } | 'lost';

/** The least that pg-boss takes. A job whose worker is silent for this long is lost. */
const HEARTBEAT_SECONDS = 10;
const SUPERVISE_SECONDS = 3;
const LONGEST_JOB_SECONDS = 12 * 3600;
const MOST_FOUND = 100_000;

export class JobBoard {
  readonly #boss: PgBoss;
  /** Marks the jobs that this process has posted. */
  readonly #poster = randomUUID();

  static async open(url: string, patienceMs: number, onError: (error: unknown) => void): Promise<JobBoard> {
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
    // Nothing is retried here. Whoever has posted a job knows whether it is still wanted.
    for (const [kind, policy] of Object.entries(POLICIES))
      await boss.createQueue(kind, {
        policy,
        retryLimit: 0,
        heartbeatSeconds: HEARTBEAT_SECONDS,
        expireInSeconds: LONGEST_JOB_SECONDS,
        retentionSeconds: LONGEST_JOB_SECONDS,
        deleteAfterSeconds: 3600,
      });
    return new JobBoard(boss);
  }

  constructor(boss: PgBoss) {
    this.#boss = boss;
  }

  async post(kind: JobKind, postings: Posting[]): Promise<void> {
    if (postings.length === 0) return;
    await this.#boss.insert(
      kind,
      postings.map(({ id, key, client, rank, task }) => ({
        id,
        singletonKey: key,
        group: { id: `client ${client}` },
        priority: -rank,
        data: { task, client, poster: this.#poster },
      })),
    );
  }

  /** Takes a job back. Gives false if somebody has taken it. */
  async withdraw(kind: JobKind, id: string): Promise<boolean> {
    // Only a job that has not begun can be put off, whereas any can be deleted.
    const { updated } = await this.#boss.update(kind, undefined, { id, startAfter: LONGEST_JOB_SECONDS });
    if (updated > 0) await this.#boss.deleteJob(kind, id);
    return updated > 0;
  }

  /** Gives the ends of those of this process's jobs that have ended, and forgets them. */
  async collect(kind: JobKind, ids: string[]): Promise<Map<string, JobEnd>> {
    const ends = new Map<string, JobEnd>(ids.map((id) => [id, 'lost']));
    for (const { id, state, output } of await this.#boss.findJobs(kind, {
      data: { poster: this.#poster },
      limit: MOST_FOUND,
    }))
      if (state === 'created' || state === 'active') ends.delete(id);
      else if (state === 'completed' && ends.has(id))
        ends.set(id, { result: (output as { result?: unknown } | null)?.result });
    if (ends.size > 0) await this.#boss.deleteJob(kind, [...ends.keys()]);
    return ends;
  }

  /** Takes the next job that is not one of these clients'. */
  async take(kind: JobKind, passedOver: string[]): Promise<Job | undefined> {
    const ignoreGroups = passedOver.map((client) => `client ${client}`);
    const [job] = await this.#boss.fetch<Partial<Job>>(kind, { ignoreGroups });
    return job && { id: job.id, client: job.data.client ?? '', task: job.data.task };
  }

  /** Does a job that has been taken, and shows meanwhile that this process is alive. */
  async carryOut(kind: JobKind, { id }: Job, work: () => Promise<unknown>): Promise<void> {
    const beat = setInterval(
      () => this.#boss.touch(kind, id).catch(() => {}),
      (HEARTBEAT_SECONDS * 1000) / 4,
    );
    try {
      await this.#boss.complete(kind, id, { result: await work() });
    } catch (error) {
      await this.#boss.fail(kind, id).catch(() => {});
      throw error;
    } finally {
      clearInterval(beat);
    }
  }

  close(): Promise<void> {
    return this.#boss.stop();
  }
}
