/** Deleting a repository, and what its owner can do until it is erased. */
import { recordActivity } from '../../../storage/catalog/activity.ts';
import { markDeleted, markErasing, unmarkDeleted } from '../../../storage/catalog/deletion.ts';
import { roleOf } from '../../../storage/catalog/organisations.ts';
import { type RepositoryName, storedRepositoryNamed } from '../../../storage/catalog/repositories.ts';
import type { Catalog } from '../../../storage/catalog/tables.ts';
import type { CommitContext } from '../../commits/context.ts';
import { auditAfterOverride } from '../../commits/override-audits.ts';
import { noSuchRepository } from '../../hosted/access.ts';
import type { AccessContext } from '../../hosted/context.ts';
import { logFacts } from '../../hosted/damage.ts';
import { Problem } from '../../http/problem.ts';
import { requireCaller } from '../../http/request.ts';
import { withSpareRoom } from '../../work/disk-room.ts';
import { type DependentFile, dependentsOn } from './dependents.ts';
import { erase } from './erase.ts';
import type { DependentList } from './responses.ts';

/** A later year would not sort as text. */
const LATEST = Date.parse('9999-01-01');

/** Gives the time until which the deletion can be undone. */
export async function deleteRepository(
  context: CommitContext,
  repository: RepositoryName,
  allowBroken: boolean,
): Promise<string> {
  const { files, list } = await dependentsOn(context, repository);
  if (!allowBroken) requireUnused(repository, list);
  const until = new Date(Math.min(Date.now() + context.limits.undeleteMs, LATEST)).toISOString();
  await changeState(context, repository, ['present', 'deleted'], (transaction) =>
    markDeleted(transaction, repository, until),
  );
  await auditDependents(context, repository, files);
  return until;
}

/** A deleted repository exists only for its owners, and only here. */
export async function requireDeleted(
  context: AccessContext,
  owner: string,
  name: string,
): Promise<RepositoryName> {
  const caller = requireCaller(context, 'full');
  const repository = await storedRepositoryNamed(context.catalog, owner, name);
  if (repository?.eraseAt && (await roleOf(context.catalog, caller.id, repository.ownerId)) === 'owner')
    return repository;
  throw new Problem('no-repository', 'You own no deleted repository of this name. It may have been erased.');
}

export async function undelete(context: CommitContext, repository: RepositoryName): Promise<void> {
  await changeState(context, repository, ['deleted', 'present'], (transaction) =>
    unmarkDeleted(transaction, repository.id),
  );
  await auditDependents(context, repository, (await dependentsOn(context, repository)).files);
}

/** Gives up the time in which the deletion could be undone. */
export async function eraseNow(context: CommitContext, repository: RepositoryName): Promise<void> {
  await changeState(context, repository, ['deleted', 'erased'], (transaction) =>
    markErasing(transaction, repository.id, { early: true }),
  );
  await erase(context, repository.id);
}

/** The owner's log has the change too, since the repository's own goes when that is erased. */
function changeState(
  { catalog, caller, git }: CommitContext,
  { id, owner, ownerId, name }: RepositoryName,
  [before, after]: [string, string],
  mark: (transaction: Catalog) => Promise<boolean>,
): Promise<void> {
  return withSpareRoom(git, () =>
    catalog.transaction().execute(async (transaction) => {
      if (!(await mark(transaction))) throw noSuchRepository();
      for (const subject of [id, ownerId])
        await recordActivity(transaction, subject, caller, {
          kind: 'repository',
          what: `${owner}/${name}`,
          before,
          after,
        });
    }),
  );
}

/** The change has been made by now, and must not look refused because the audits could not be queued. */
async function auditDependents(
  context: CommitContext,
  repository: RepositoryName,
  files: DependentFile[],
): Promise<void> {
  if (files.length === 0) return;
  await auditAfterOverride(context, repository, files).catch((err: unknown) =>
    context.log.error(
      { err, ...logFacts(repository) },
      "the audits of a repository's dependents were not queued",
    ),
  );
}

function requireUnused({ owner, name }: RepositoryName, list: DependentList): void {
  const { dependents, hidden, damaged, hiddenDamaged, servesSchemas } = list;
  const [files, doubtful] = [dependents.length + hidden, damaged.length + hiddenDamaged];
  const reasons = [
    files > 0 && `${files} ${files === 1 ? 'file elsewhere links' : 'files elsewhere link'} into it.`,
    hidden > 0 && `Of those, you may not see ${hidden}.`,
    doubtful > 0 && 'A damaged repository may link into it.',
    servesSchemas && 'The server takes its schemas from it.',
  ].filter(Boolean);
  if (reasons.length > 0)
    throw new Problem(
      'has-dependents',
      `${owner}/${name} is in use. ${reasons.join(' ')} To delete it anyway, confirm with allowBroken=1.`,
      { members: { dependents } },
    );
}
