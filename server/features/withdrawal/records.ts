/**
 * What the catalog says about purged commits and files: in locks, proposals, reviews, overrides, link baselines,
 * webhook deliveries, notifications, audits and the log.
 */

import { blankActivity, recordActivity } from '../../../storage/catalog/activity.ts';
import { queueAudit } from '../../../storage/catalog/audits.ts';
import { baselinesWith, removeBaselines } from '../../../storage/catalog/link-baselines.ts';
import { removeLock } from '../../../storage/catalog/locks.ts';
import { forgetNotifications } from '../../../storage/catalog/notifications.ts';
import { namesOf, type Repository } from '../../../storage/catalog/repositories.ts';
import { forgetReviews } from '../../../storage/catalog/reviews.ts';
import {
  blankProposals,
  forgetCommits,
  replaceReport,
  reportsMentioning,
} from '../../../storage/catalog/withdrawal.ts';
import type { CommitContext } from '../../commits/context.ts';
import { isIn, parseFileAddress } from '../../hosted/address.ts';
import type { PurgePlan } from './plan.ts';

/** The part of an audit's stored report that quotes files. */
interface Findings {
  diagnostics: { uri: string }[];
  mended: { uri: string }[];
}

export async function forgetRecords(
  context: Pick<CommitContext, 'caller' | 'catalog' | 'wake'>,
  repository: Repository,
  plan: PurgePlan,
  blobs: string[],
): Promise<void> {
  const { catalog } = context;
  const { id, ownerId } = repository;
  await recordActivity(catalog, id, context.caller, {
    kind: 'repository',
    what: 'purge',
    before: `commits: ${plan.commits.length}, large files: ${plan.largeFiles.length}`,
    after: null,
  });
  await blankActivity(catalog, id, plan.commits);
  for (const lock of plan.locks) await removeLock(catalog, lock.id);
  await blankProposals(catalog, id, plan.proposals);
  await forgetReviews(catalog, id, plan.commits);
  await forgetNotifications(catalog, id, plan.proposals);
  await forgetCommits(catalog, id, plan.commits);
  const [purged, baselines] = [new Set(blobs), await baselinesWith(catalog, 'repository_id', id)];
  await removeBaselines(
    catalog,
    baselines.filter(({ blob }) => purged.has(blob)),
  );

  const paths = new Set(plan.paths);
  const isKept = ({ uri }: { uri: string }): boolean => {
    const address = parseFileAddress(URL.parse(uri)?.pathname.replace(/!\/.*/, '') ?? '');
    if (!address || !isIn(address, repository)) return true;
    return (
      !paths.has(address.path.join('/')) &&
      !plan.commits.some((commit) => commit.startsWith(address.revision))
    );
  };
  for (const audit of await reportsMentioning(
    catalog,
    namesOf(repository).map((name) => `/${name}/at/`),
  )) {
    const report: Findings = JSON.parse(audit.report);
    // The repository's remaining audits are of commits that stay, but each quotes what the one before it found.
    const kept: Findings =
      audit.repository_id === id
        ? { diagnostics: report.diagnostics, mended: [] }
        : { diagnostics: report.diagnostics.filter(isKept), mended: report.mended.filter(isKept) };
    await replaceReport(catalog, audit.id, JSON.stringify({ ...report, ...kept }));
  }
  await queueAudit(catalog, { repository_id: id, auditor_id: ownerId, cause: 'request' });
  context.wake();
}
