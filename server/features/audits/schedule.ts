import { Cron } from 'croner';
import { Failure, messageOf } from '../../../model/failure.ts';
import { advanceSchedule, dueRepositories } from '../../../storage/catalog/audits.ts';
import type { Services } from '../../services.ts';

export const DAILY = '0 3 * * *';
export const OFF = 'off';
/** Stands for an audit that is never due. It sorts after every real time. */
export const NEVER = '9999';

/**
 * Gives the next time that a cron pattern, read in UTC, fires. Throws if the pattern is invalid, or fires too
 * often.
 */
export function nextRun(schedule: string, shortestMs: number): string {
  if (schedule === OFF) return NEVER;
  let runs: Date[];
  try {
    runs = new Cron(schedule, { timezone: 'UTC' }).nextRuns(10);
  } catch (error) {
    throw new Failure(
      'invalid-schedule',
      `${JSON.stringify(schedule)} is not a schedule (${messageOf(error)}). Write a cron pattern such as "${DAILY}", or "${OFF}".`,
    );
  }
  if (runs.slice(1).some((run, at) => run.getTime() - (runs[at] as Date).getTime() < shortestMs))
    throw new Failure(
      'invalid-schedule',
      `Audits must be ${shortestMs} ms apart. Choose a rarer schedule, or lower the limit auditIntervalMs.`,
    );
  // A schedule that is already stored comes with a `shortestMs` of 0, and is allowed to have run out.
  if (runs.length === 0 && shortestMs > 0)
    throw new Failure(
      'invalid-schedule',
      `${JSON.stringify(schedule)} never fires. Correct it, or write "${OFF}".`,
    );
  return runs[0]?.toISOString() ?? NEVER;
}

/** The next run is kept in the catalog, so one that fell due while the server was down is due at its start. */
export async function queueDueAudits({
  catalog,
  auditSchedule,
}: Pick<Services, 'auditSchedule' | 'catalog'>): Promise<void> {
  for (const repository of await dueRepositories(catalog))
    await advanceSchedule(catalog, repository, nextRun(repository.audit_schedule ?? auditSchedule, 0));
}
