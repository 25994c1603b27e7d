import { isError, wholeFileError } from '../../../model/p21/diagnostics.ts';
import { userWithId } from '../../../storage/catalog/accounts.ts';
import {
  type AuditRow,
  auditsOf,
  beginAudit,
  finishAudit,
  removeAudit,
} from '../../../storage/catalog/audits.ts';
import { maintainersOf } from '../../../storage/catalog/notifications.ts';
import { allRepositories, type RepositoryName } from '../../../storage/catalog/repositories.ts';
import { lockRepositoryRow } from '../../../storage/catalog/row-lock.ts';
import type { Catalog } from '../../../storage/catalog/tables.ts';
import { outageOf } from '../../../storage/outages.ts';
import type { Origins } from '../../http/request.ts';
import { withApiRemedy } from '../../remedies.ts';
import type { Services } from '../../services.ts';
import { type NotifyContext, notify } from '../../work/notify.ts';
import { announce, LISTED } from '../../work/webhook-queue.ts';
import type { AuditContext } from './examine.ts';
import { type AuditFinding, type Examination, examine } from './examine.ts';
import { underPresentNames } from './renamed-targets.ts';
import type { Audit } from './responses.ts';

/** An audit's report, as the catalog stores it. */
interface Report {
  files: number;
  conformance?: Examination['conformance'];
  /** The count of all findings, of which the errors are kept first. */
  found: number;
  diagnostics: (AuditFinding & { new: boolean })[];
  mended: AuditFinding[];
}

const NOTHING: Report = { files: 0, found: 0, diagnostics: [], mended: [] };

/**
 * Runs a queued audit with its auditor's rights. An audit that an outage or a shutdown cuts short stays
 * unfinished, and is run again.
 */
export async function runAudit(
  services: Omit<AuditContext, keyof Origins | 'caller' | 'client'> & Pick<Services, 'wake'>,
  origins: Origins,
  id: string,
): Promise<void> {
  const { catalog, limits } = services;
  const audit = await beginAudit(catalog, id);
  if (!audit) return;
  const [repository] = await allRepositories(catalog, audit.repository_id);
  // The repository has been deleted.
  if (!repository) return removeAudit(catalog, id);
  const caller = await userWithId(catalog, audit.auditor_id);
  const context = { ...services, ...origins, caller, client: audit.auditor_id, patient: true };
  // Another auditor may see other files, and so other faults.
  const latestIn = async (source: Catalog): Promise<AuditRow | undefined> =>
    (await auditsOf(source, repository.id, { auditor_id: audit.auditor_id, status: 'done' }, 1))[0];
  const previous = await latestIn(catalog);
  const earlierTargets = await underPresentNames(context, JSON.parse(previous?.targets ?? '{}'));
  const examination = await examine(context, repository, earlierTargets).catch(
    (err: unknown): Examination => {
      if (outageOf(err)) throw err;
      services.log.error({ err, repositoryId: repository.id }, 'an audit failed');
      const failure = wholeFileError(
        context.origin,
        'internal',
        "The audit could not be finished. The server's log has the cause; tell its operator.",
      );
      return { commit: undefined, files: 0, findings: [failure], targets: earlierTargets };
    },
  );
  if (services.stopped.aborted) return;

  const { commit, findings, targets } = examination;
  const report = compared(examination, reportOf(previous).diagnostics, limits.auditFindings);
  const ok = !findings.some(isError);
  const fresh = report.diagnostics.filter((finding) => finding.new);
  // A change on this server was announced when it was pushed.
  const changed = findings.filter(
    ({ code, uri }) => code === 'target-changed' && !uri.startsWith(`${context.origin}/`),
  );
  const isAnnounced = await catalog.transaction().execute(async (transaction) => {
    const result = {
      head: commit ?? null,
      ok: Number(ok),
      report: JSON.stringify(report),
      targets: JSON.stringify(targets),
    };
    // An audit that ran beside this one may have told of the same errors.
    await lockRepositoryRow(transaction, repository.id);
    const latest = await latestIn(transaction);
    const isFirst = await finishAudit(transaction, audit, result, limits.auditHistory);
    if (!isFirst || audit.auditor_id !== repository.ownerId) return false;
    const { diagnostics } = compared(examination, reportOf(latest).diagnostics, limits.auditFindings);
    const failsAnew = !ok && (latest?.ok !== 0 || diagnostics.some((each) => each.new && isError(each)));
    await notifyOfAudit({ catalog: transaction, limits }, repository, failsAnew, changed);
    return true;
  });
  if (!isAnnounced) return;
  if (fresh.length > 0 || report.mended.length > 0)
    await announce(services, repository, 'audit', {
      audit: audit.id,
      ok,
      new: fresh.slice(0, LISTED).map(withApiRemedy),
      mended: report.mended.slice(0, LISTED).map(withApiRemedy),
    });
  if (changed.length > 0)
    await announce(services, repository, 'dependency', {
      audit: audit.id,
      changed: changed.slice(0, LISTED).map(({ uri }) => ({ uri })),
    });
}

/** `changed` are the findings about files that have changed on other hosts. */
async function notifyOfAudit(
  context: NotifyContext,
  repository: RepositoryName,
  failsAnew: boolean,
  changed: AuditFinding[],
): Promise<void> {
  const maintainers = await maintainersOf(context.catalog, repository.id);
  if (failsAnew) await notify(context, repository, maintainers, { kind: 'audit' });
  const mayKnow = (id: string): boolean =>
    changed.some(({ restricted }) => !restricted || id === repository.ownerId);
  await notify(context, repository, maintainers.filter(mayKnow), { kind: 'dependency' });
}

function reportOf(audit: AuditRow | undefined): Report {
  return audit?.report ? JSON.parse(audit.report) : NOTHING;
}

function compared(
  { files, conformance, findings, wasMissed }: Examination,
  earlier: Report['diagnostics'],
  kept: number,
): Report {
  // Findings are matched without their line and the cause in brackets, since both change while the finding
  // stays.
  const keyOf = ({ uri, code, message }: AuditFinding): string =>
    `${uri} ${code} ${message.replace(/ \(.*/s, '')}`;
  const [before, now] = [new Set(earlier.map(keyOf)), new Set(findings.map(keyOf))];
  const worstFirst = findings.toSorted((a, b) => Number(isError(b)) - Number(isError(a))).slice(0, kept);
  return {
    files,
    conformance,
    found: findings.length,
    diagnostics: worstFirst.map((finding) => ({
      ...finding,
      new: finding.code === 'target-changed' || !before.has(keyOf(finding)),
    })),
    mended: earlier
      .filter(
        (finding) =>
          finding.code !== 'target-changed' && !now.has(keyOf(finding)) && !wasMissed?.(finding.uri),
      )
      .map(({ new: _, ...finding }) => finding),
  };
}

/** An audit as one caller may see it. */
export function describeAudit(audit: AuditRow, callerId: string | undefined): Audit {
  const { files, conformance = 'not checked', found, diagnostics, mended } = reportOf(audit);
  const shown = ({
    restricted,
    ...finding
  }: AuditFinding & { new?: boolean }): Audit['diagnostics'][number] => {
    if (!restricted || callerId === audit.auditor_id) return finding;
    const hidden = wholeFileError(
      '',
      'restricted',
      'This concerns files that only the auditor may be able to read. Run an audit of your own.',
    );
    return { ...hidden, severity: finding.severity, new: finding.new };
  };
  return {
    id: audit.id,
    status: audit.status,
    cause: audit.cause,
    at: audit.created_at,
    finishedAt: audit.finished_at ?? null,
    commit: audit.head ?? null,
    ok: audit.status === 'done' ? audit.ok === 1 : null,
    files,
    conformance,
    found,
    diagnostics: diagnostics.map(shown),
    mended: mended.map(shown),
  };
}
