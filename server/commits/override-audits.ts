import { queueAudit } from '../../storage/catalog/audits.ts';
import { type FileVersion, registeredIn } from '../../storage/catalog/link-index.ts';
import type { RepositoryName } from '../../storage/catalog/repositories.ts';
import type { ReadContext } from '../hosted/context.ts';
import { DefaultBranches } from '../hosted/default-branches.ts';
import type { Revision } from '../hosted/revision.ts';
import { dependentsOf, thoseThatMayRead } from '../link-index/dependents.ts';
import type { CommitContext } from './context.ts';

/**
 * Queues an audit, with its owner's rights, of a repository whose checks were overridden, and of each that
 * uses what changed, however indirectly. Their last audits say nothing of the present state.
 */
export async function auditAfterOverride(
  context: ReadContext & Pick<CommitContext, 'wake'>,
  repository: RepositoryName,
  dependents: { at: Revision; holder: FileVersion }[],
): Promise<void> {
  const [owners, seen] = [new Map([[repository.id, repository.ownerId]]), new Set<string>()];
  const [branches, waiting] = [new DefaultBranches(context), [...dependents]];
  for (const { at, holder } of waiting) {
    const { id, ownerId } = at.repository;
    if (seen.has(`${id} ${holder.path}`)) continue;
    seen.add(`${id} ${holder.path}`);
    owners.set(id, ownerId);
    const used = { paths: [holder.path], uuids: await registeredIn(context.catalog, holder) };
    // A link to another revision of that file may lead on to what changed too.
    const users = await branches.unlessDamaged(at.repository, () =>
      dependentsOf(context, branches, at, used, async () => true),
    );
    for (const user of await thoseThatMayRead(context, at, users ?? [])) waiting.push(user);
  }
  for (const [repository_id, auditor_id] of owners)
    await queueAudit(context.catalog, { repository_id, auditor_id, cause: 'override' });
  context.wake();
}
