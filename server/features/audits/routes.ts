import { setTimeout as sleep } from 'node:timers/promises';
import { memoryContent } from '../../../model/content/content.ts';
import { recordingChange } from '../../../storage/catalog/activity.ts';
import {
  type AuditRow,
  auditPlan,
  auditsOf,
  awaitsAuditOfChange,
  planAudit,
  queueAudit,
} from '../../../storage/catalog/audits.ts';
import { roleOf } from '../../../storage/catalog/organisations.ts';
import { overridesOf } from '../../../storage/catalog/overrides.ts';
import type { Repository } from '../../../storage/catalog/repositories.ts';
import type { Stores } from '../../../storage/installation/open.ts';
import { requireAccess, requireRepository } from '../../hosted/access.ts';
import type { ReadContext } from '../../hosted/context.ts';
import { Problem } from '../../http/problem.ts';
import { requireCaller } from '../../http/request.ts';
import { Download, fileOfType } from '../../http/responses.ts';
import { isSet, QUERY_FLAG, TEXT } from '../../http/route.ts';
import { route } from '../../route.ts';
import type { Services } from '../../services.ts';
import { badge } from './badge.ts';
import {
  AUDIT,
  AUDIT_LIST,
  AUDIT_SCHEDULE,
  type Audit,
  type AuditSchedule,
  OVERRIDE_LIST,
  type Override,
} from './responses.ts';
import { describeAudit } from './run.ts';
import { NEVER, nextRun } from './schedule.ts';

const REPOSITORY = '/repos/:owner/:repo';
const LIMIT = {
  type: 'object',
  properties: { limit: { type: 'string', pattern: '^[1-9]\\d{0,2}$' } },
} as const;
const POLL_MS = 50;

function noSuchAudit(): Problem {
  return new Problem('no-audit', 'The repository has no such audit, or no longer keeps it. List its audits.');
}

async function auditWithId(
  { catalog }: Pick<Stores, 'catalog'>,
  repositoryId: string,
  id: string,
): Promise<AuditRow> {
  const [audit] = await auditsOf(catalog, repositoryId, { id }, 1);
  if (!audit) throw noSuchAudit();
  return audit;
}

async function isWithheld(
  { git }: Pick<Stores, 'git'>,
  { id, collaborates }: Repository,
  commit: string | null | undefined,
): Promise<boolean> {
  return !collaborates && git.hasWithheld(id) && !(commit && (await git.objects(id).commitOf(commit)));
}

/**
 * Leaves out the audits of withheld commits. It also hides mended findings, since those quote an earlier
 * audit, whose commit may be withheld.
 */
async function shownTo(
  context: Pick<ReadContext, 'caller' | 'catalog' | 'git'>,
  repository: Repository,
  audits: AuditRow[],
): Promise<Audit[]> {
  const shown: Audit[] = [];
  const hidesMended = await isWithheld(context, repository, undefined);
  const { caller, catalog } = context;
  // Every member of an organisation may read all that the organisation may, and so all that its audits have found.
  const readsAsOwner = caller && (await roleOf(catalog, caller.id, repository.ownerId));
  for (const audit of audits) {
    if (await isWithheld(context, repository, audit.head)) continue;
    const readerId =
      readsAsOwner && audit.auditor_id === repository.ownerId ? repository.ownerId : caller?.id;
    shown.push({ ...describeAudit(audit, readerId), ...(hidesMended && { mended: [] }) });
  }
  return shown;
}

async function scheduleOf(
  { catalog, auditSchedule }: Pick<Services, 'auditSchedule' | 'catalog'>,
  repositoryId: string,
): Promise<AuditSchedule> {
  const plan = await auditPlan(catalog, repositoryId);
  const schedule = plan.audit_schedule ?? auditSchedule;
  const next = plan.next_audit_at ?? nextRun(schedule, 0);
  return { schedule, next: next === NEVER ? null : next };
}

export const auditRoutes = [
  route(
    {
      id: 'startAudit',
      method: 'post',
      path: `${REPOSITORY}/audits`,
      summary: "Audit a repository now, with the caller's rights",
      query: { type: 'object', properties: { wait: QUERY_FLAG } },
      responses: { 200: AUDIT },
    },
    async (context, _, { owner, repo, wait }) => {
      const { id: repositoryId } = await requireAccess(context, owner, repo, 'write');
      const callerId = requireCaller(context).id;
      const id = await queueAudit(context.catalog, {
        repository_id: repositoryId,
        auditor_id: callerId,
        cause: 'request',
      });
      context.wake();
      let audit = await auditWithId(context, repositoryId, id);
      while (isSet(wait) && audit.status !== 'done' && !context.abandoned().aborted) {
        await sleep(POLL_MS);
        if (!context.abandoned().aborted) audit = await auditWithId(context, repositoryId, id);
      }
      return describeAudit(audit, callerId);
    },
  ),
  route(
    {
      id: 'listAudits',
      method: 'get',
      path: `${REPOSITORY}/audits`,
      summary: 'The latest audits, and the schedule',
      input: LIMIT,
      responses: { 200: AUDIT_LIST },
    },
    async (context, { limit = '20' }, { owner, repo }) => {
      const repository = await requireRepository(context, owner, repo, 'read');
      const audits = await shownTo(
        context,
        repository,
        await auditsOf(context.catalog, repository.id, {}, Number(limit)),
      );
      return { audits, ...(await scheduleOf(context, repository.id)) };
    },
  ),
  route(
    {
      id: 'getAudit',
      method: 'get',
      path: `${REPOSITORY}/audits/:id`,
      summary: 'One audit',
      responses: { 200: AUDIT },
    },
    async (context, _, { owner, repo, id }) => {
      const repository = await requireRepository(context, owner, repo, 'read');
      const [audit] = await shownTo(context, repository, [await auditWithId(context, repository.id, id)]);
      if (!audit) throw noSuchAudit();
      return audit;
    },
  ),
  route(
    {
      id: 'setAuditSchedule',
      method: 'put',
      path: `${REPOSITORY}/audit-schedule`,
      summary: 'Set a cron pattern in UTC, "off", or null for the server\'s own',
      input: {
        type: 'object',
        properties: { schedule: { anyOf: [{ ...TEXT, maxLength: 200 }, { type: 'null' }] } },
        required: ['schedule'],
      },
      responses: { 200: AUDIT_SCHEDULE },
    },
    async (context, { schedule }, { owner, repo }) => {
      const { id } = await requireRepository(context, owner, repo, 'owner');
      const next_audit_at = nextRun(schedule ?? context.auditSchedule, context.limits.auditIntervalMs);
      await recordingChange(
        context.catalog,
        id,
        context.caller,
        [
          {
            kind: 'settings',
            what: 'audit schedule',
            read: async (from) => (await auditPlan(from, id)).audit_schedule ?? null,
          },
        ],
        (transaction) => planAudit(transaction, id, { audit_schedule: schedule, next_audit_at }),
      );
      return scheduleOf(context, id);
    },
  ),
  route(
    {
      id: 'getBadge',
      method: 'get',
      path: `${REPOSITORY}/badge.svg`,
      summary: 'The result of the latest audit',
      responses: { 200: fileOfType('image/svg+xml') },
    },
    async (context, _, { owner, repo }) => {
      const { id } = await requireRepository(context, owner, repo, 'read');
      if (await awaitsAuditOfChange(context.catalog, id))
        return new Download(memoryContent(badge('pending')));
      const [latest] = await auditsOf(context.catalog, id, { status: 'done' }, 1);
      return new Download(memoryContent(badge(latest ? (latest.ok === 1 ? 'passing' : 'failing') : 'none')));
    },
  ),
  route(
    {
      id: 'listOverrides',
      method: 'get',
      path: `${REPOSITORY}/overrides`,
      summary: 'The changes that were taken past the checks',
      input: LIMIT,
      responses: { 200: OVERRIDE_LIST },
    },
    async (context, { limit = '20' }, { owner, repo }) => {
      const repository = await requireRepository(context, owner, repo, 'read');
      const overrides: Override[] = [];
      for (const override of await overridesOf(context.catalog, repository.id, Number(limit)))
        if (!(await isWithheld(context, repository, override.commit)))
          overrides.push({ ...override, faults: JSON.parse(override.faults) });
      return { overrides };
    },
  ),
];
