import { recordActivity } from './activity.ts';
import { filesLeavingByPath, forgetIndexedHeads } from './link-index.ts';
import { type Named, roleOf } from './organisations.ts';
import { type RepositoryName, setCollaborator } from './repositories.ts';
import { moveRepository, type WantedName } from './repository-names.ts';
import type { Catalog } from './tables.ts';
import { removeWebhooksOf } from './webhooks.ts';

/** Gives a repository another name or owner, with all that follows from that. `actor` is undefined for the operator. */
export async function relocate(
  transaction: Catalog,
  repository: RepositoryName,
  to: WantedName,
  actor: Named | undefined,
): Promise<void> {
  const { id, ownerId } = repository;
  const [before, after] = [`${repository.owner}/${repository.name}`, `${to.owner}/${to.name}`];
  if (before === after) return;
  await moveRepository(transaction, repository, to);
  await recordActivity(transaction, id, actor, { kind: 'repository', what: 'name', before, after });
  if (to.ownerId === ownerId) return;
  for (const owner of [ownerId, to.ownerId]) {
    await recordActivity(transaction, owner, actor, { kind: 'repository', what: 'transfer', before, after });
    // Webhooks are told what audits find with the owner's rights, so they do not pass from one person to another.
    if (!actor || (await roleOf(transaction, actor.id, owner)) !== 'owner')
      await removeWebhooksOf(transaction, id);
  }
  await setCollaborator(transaction, id, { id: to.ownerId, name: to.owner }, undefined, actor);
  // The index says where relative links led under the old owner.
  if ((await filesLeavingByPath(transaction, id)).length > 0) await forgetIndexedHeads(transaction, id);
}
