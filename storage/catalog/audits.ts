import { randomUUID } from 'node:crypto';
import { type DueWork, inTurns } from './due-work.ts';
import type { Catalog, Tables } from './tables.ts';

export type AuditRow = Tables['audits'];

export async function queueAudit(
  catalog: Catalog,
  audit: Pick<AuditRow, 'repository_id' | 'auditor_id' | 'cause'>,
): Promise<string> {
  const waiting = await catalog
    .selectFrom('audits')
    .select('id')
    .where('repository_id', '=', audit.repository_id)
    .where('auditor_id', '=', audit.auditor_id)
    .where('cause', '=', audit.cause)
    .where('status', '=', 'queued')
    .executeTakeFirst();
  // A queued audit that has not begun will see all that a second one would.
  if (waiting) return waiting.id;
  const id = randomUUID();
  await catalog
    .insertInto('audits')
    .values({ ...audit, id, status: 'queued', created_at: new Date().toISOString() })
    .execute();
  return id;
}

/** Lists the oldest unfinished audits of each auditor, including those whose server stopped halfway. */
export function unfinishedAudits(catalog: Catalog, each: number): Promise<DueWork[]> {
  const audits = catalog
    .selectFrom('audits')
    .select(['id', 'auditor_id as client', 'created_at as since'])
    .where('status', 'in', ['queued', 'running']);
  return inTurns(catalog, audits, each);
}

/** Marks an audit as running, unless it is done. */
export function beginAudit(catalog: Catalog, id: string): Promise<AuditRow | undefined> {
  return catalog
    .updateTable('audits')
    .set({ status: 'running' })
    .where('id', '=', id)
    .where('status', '!=', 'done')
    .returningAll()
    .executeTakeFirst();
}

/**
 * Records an audit's result, and keeps the repository's latest `kept` audits. Gives false if another server
 * has finished it.
 */
export async function finishAudit(
  catalog: Catalog,
  { id, repository_id }: AuditRow,
  result: Pick<AuditRow, 'head' | 'ok' | 'report' | 'targets'>,
  kept: number,
): Promise<boolean> {
  const { numUpdatedRows } = await catalog
    .updateTable('audits')
    .set({ ...result, status: 'done', finished_at: new Date().toISOString() })
    .where('id', '=', id)
    .where('status', '!=', 'done')
    .executeTakeFirstOrThrow();
  const latest = catalog
    .selectFrom('audits')
    .select('id')
    .where('repository_id', '=', repository_id)
    .orderBy('created_at', 'desc')
    .limit(kept);
  await catalog
    .deleteFrom('audits')
    .where('repository_id', '=', repository_id)
    .where('status', '=', 'done')
    .where('id', 'not in', latest)
    .execute();
  return numUpdatedRows > 0n;
}

export async function removeAudit(catalog: Catalog, id: string): Promise<void> {
  await catalog.deleteFrom('audits').where('id', '=', id).execute();
}

/** Lists the newest first. */
export function auditsOf(
  catalog: Catalog,
  repositoryId: string,
  only: Partial<Pick<AuditRow, 'id' | 'auditor_id' | 'status'>>,
  limit: number,
): Promise<AuditRow[]> {
  return catalog
    .selectFrom('audits')
    .selectAll()
    .where((row) => row.and({ ...only, repository_id: repositoryId }))
    .orderBy('created_at', 'desc')
    .limit(limit)
    .execute();
}

/** Whether the audit that an override or a commit called for has yet to end. */
export async function awaitsAuditOfChange(catalog: Catalog, repositoryId: string): Promise<boolean> {
  const unfinished = await catalog
    .selectFrom('audits')
    .select('id')
    .where('repository_id', '=', repositoryId)
    .where('cause', 'in', ['override', 'commit'])
    .where('status', '!=', 'done')
    .execute();
  return unfinished.length > 0;
}

/**
 * Lists the repositories whose next audit is due, and those that have none planned. A schedule is null where
 * the server's applies.
 */
export function dueRepositories(
  catalog: Catalog,
): Promise<
  { id: string; owner_id: string; audit_schedule?: string | null; next_audit_at?: string | null }[]
> {
  return catalog
    .selectFrom('repositories')
    .select(['id', 'owner_id', 'audit_schedule', 'next_audit_at'])
    .where('erase_at', 'is', null)
    .where((row) =>
      row.or([row('next_audit_at', 'is', null), row('next_audit_at', '<=', new Date().toISOString())]),
    )
    .execute();
}

export async function planAudit(
  catalog: Catalog,
  id: string,
  plan: { next_audit_at: string | null; audit_schedule?: string | null },
): Promise<void> {
  await catalog.updateTable('repositories').set(plan).where('id', '=', id).execute();
}

/** Plans the next audit and queues the one that was due, if any, unless another server has done both. */
export function advanceSchedule(
  catalog: Catalog,
  {
    id,
    owner_id,
    next_audit_at: due = null,
  }: { id: string; owner_id: string; next_audit_at?: string | null },
  next: string,
): Promise<void> {
  return catalog.transaction().execute(async (transaction) => {
    const { numUpdatedRows } = await transaction
      .updateTable('repositories')
      .set({ next_audit_at: next })
      .where('id', '=', id)
      .where('next_audit_at', due === null ? 'is' : '=', due)
      .executeTakeFirstOrThrow();
    if (due && numUpdatedRows > 0n)
      await queueAudit(transaction, { repository_id: id, auditor_id: owner_id, cause: 'schedule' });
  });
}

export function auditPlan(
  catalog: Catalog,
  id: string,
): Promise<{ audit_schedule?: string | null; next_audit_at?: string | null }> {
  return catalog
    .selectFrom('repositories')
    .select(['audit_schedule', 'next_audit_at'])
    .where('id', '=', id)
    .executeTakeFirstOrThrow();
}
