import { setTimeout as sleep } from 'node:timers/promises';
import { memoryContent } from '../../../model/content/content.ts';
import {
  type AuditRow,
  auditPlan,
  auditsOf,
  awaitsOverrideAudit,
  planAudit,
  queueAudit,
} from '../../../storage/catalog/audits.ts';
import { overridesOf } from '../../../storage/catalog/overrides.ts';
import type { Repository } from '../../../storage/catalog/repositories.ts';
import { requireRepository } from '../../hosted/access.ts';
import { Problem } from '../../http/problem.ts';
import { requireCaller } from '../../http/request.ts';
import { Download, isSet, QUERY_FLAG, type Route, route, TEXT } from '../../http/route.ts';
import type { Visit } from '../../services.ts';
import { badge } from './badge.ts';
import { describeAudit } from './run.ts';
import { NEVER, nextRun } from './schedule.ts';

const REPOSITORY = '/repos/:owner/:repo';
const LIMIT = {
  type: 'object',
  properties: { limit: { type: 'string', pattern: '^[1-9]\\d{0,2}$' } },
} as const;
const POLL_MS = 50;

function noSuchAudit(): Problem {
  return new Problem(
    404,
    'no-audit',
    'The repository has no such audit, or no longer keeps it. List its audits.',
  );
}

async function auditWithId({ catalog }: Visit, repositoryId: string, id: string): Promise<AuditRow> {
  const [audit] = await auditsOf(catalog, repositoryId, { id }, 1);
  if (!audit) throw noSuchAudit();
  return audit;
}

async function isWithheld(
  { git }: Visit,
  { id, collaborates }: Repository,
  commit: string | null | undefined,
): Promise<boolean> {
  return !collaborates && git.hasWithheld(id) && !(commit && (await git.objects(id).commitOf(commit)));
}

/** Leaves out the audits of withheld commits, and what an audit quotes from the one before it, which may be such. */
async function shownTo(visit: Visit, repository: Repository, audits: AuditRow[]): Promise<object[]> {
  const shown: object[] = [];
  const hidesMended = await isWithheld(visit, repository, undefined);
  for (const audit of audits)
    if (!(await isWithheld(visit, repository, audit.head)))
      shown.push({ ...describeAudit(audit, visit.caller?.id), ...(hidesMended && { mended: [] }) });
  return shown;
}

async function scheduleOf({ catalog, auditSchedule }: Visit, repositoryId: string): Promise<object> {
  const plan = await auditPlan(catalog, repositoryId);
  const schedule = plan.audit_schedule ?? auditSchedule;
  const next = plan.next_audit_at ?? nextRun(schedule, 0);
  return { schedule, next: next === NEVER ? null : next };
}

export const auditRoutes: Route[] = [
  route(
    {
      method: 'post',
      path: `${REPOSITORY}/audits`,
      summary: "Audit a repository now, with the caller's rights",
      query: { type: 'object', properties: { wait: QUERY_FLAG } },
    },
    async (visit, _, { owner, repo, wait }) => {
      const { id: repositoryId } = await requireRepository(visit, owner, repo, 'write');
      const callerId = requireCaller(visit).id;
      const id = await queueAudit(visit.catalog, {
        repository_id: repositoryId,
        auditor_id: callerId,
        cause: 'request',
      });
      visit.wake();
      let audit = await auditWithId(visit, repositoryId, id);
      while (isSet(wait) && audit.status !== 'done' && !visit.abandoned().aborted) {
        await sleep(POLL_MS);
        if (!visit.abandoned().aborted) audit = await auditWithId(visit, repositoryId, id);
      }
      return describeAudit(audit, callerId);
    },
  ),
  route(
    {
      method: 'get',
      path: `${REPOSITORY}/audits`,
      summary: 'The latest audits, and the schedule',
      input: LIMIT,
    },
    async (visit, { limit = '20' }, { owner, repo }) => {
      const repository = await requireRepository(visit, owner, repo, 'read');
      const audits = await shownTo(
        visit,
        repository,
        await auditsOf(visit.catalog, repository.id, {}, Number(limit)),
      );
      return { audits, ...(await scheduleOf(visit, repository.id)) };
    },
  ),
  route(
    { method: 'get', path: `${REPOSITORY}/audits/:id`, summary: 'One audit' },
    async (visit, _, { owner, repo, id }) => {
      const repository = await requireRepository(visit, owner, repo, 'read');
      const [audit] = await shownTo(visit, repository, [await auditWithId(visit, repository.id, id)]);
      if (!audit) throw noSuchAudit();
      return audit;
    },
  ),
  route(
    {
      method: 'put',
      path: `${REPOSITORY}/audit-schedule`,
      summary: 'Set a cron pattern in UTC, "off", or null for the server\'s own',
      input: {
        type: 'object',
        properties: { schedule: { anyOf: [{ ...TEXT, maxLength: 200 }, { type: 'null' }] } },
        required: ['schedule'],
      },
    },
    async (visit, { schedule }, { owner, repo }) => {
      const { id } = await requireRepository(visit, owner, repo, 'owner');
      await planAudit(visit.catalog, id, {
        audit_schedule: schedule,
        next_audit_at: nextRun(schedule ?? visit.auditSchedule, visit.limits.auditIntervalMs),
      });
      return scheduleOf(visit, id);
    },
  ),
  route(
    {
      method: 'get',
      path: `${REPOSITORY}/badge.svg`,
      summary: 'The result of the latest audit',
      produces: 'image/svg+xml',
    },
    async (visit, _, { owner, repo }) => {
      const { id } = await requireRepository(visit, owner, repo, 'read');
      if (await awaitsOverrideAudit(visit.catalog, id)) return new Download(memoryContent(badge('pending')));
      const [latest] = await auditsOf(visit.catalog, id, { status: 'done' }, 1);
      return new Download(memoryContent(badge(latest ? (latest.ok === 1 ? 'passing' : 'failing') : 'none')));
    },
  ),
  route(
    {
      method: 'get',
      path: `${REPOSITORY}/overrides`,
      summary: 'The changes that were taken past the checks',
      input: LIMIT,
    },
    async (visit, { limit = '20' }, { owner, repo }) => {
      const repository = await requireRepository(visit, owner, repo, 'read');
      const overrides: object[] = [];
      for (const override of await overridesOf(visit.catalog, repository.id, Number(limit)))
        if (!(await isWithheld(visit, repository, override.commit)))
          overrides.push({ ...override, faults: JSON.parse(override.faults) });
      return { overrides };
    },
  ),
];
