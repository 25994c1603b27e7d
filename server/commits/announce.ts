import { userWithId } from '../../storage/catalog/accounts.ts';
import { type RepositoryName, visibleRepositories } from '../../storage/catalog/repositories.ts';
import type { RefUpdate } from '../../storage/git/pre-receive.ts';
import { fileUri } from '../hosted/address.ts';
import { holderUri } from '../link-index/backlinks.ts';
import { announce, LISTED } from '../work/webhook-queue.ts';
import type { CheckResult } from './check.ts';
import type { CommitContext } from './context.ts';

/** Tells the repository of its push, and each that depends on what changed, if its owner may see that. */
export async function announceChange(
  context: Pick<CommitContext, 'caller' | 'catalog' | 'origin' | 'wake'>,
  repository: RepositoryName,
  { ref, before, after }: RefUpdate,
  { changes, dependents }: CheckResult,
): Promise<void> {
  const paths = changes.slice(0, LISTED).map(({ path }) => path);
  await announce(context, repository, 'push', {
    ref,
    before: before ?? null,
    after: after ?? null,
    user: context.caller?.name,
    paths,
  });
  for (const links of Map.groupBy(dependents, ({ at }) => at.repository.id).values()) {
    const dependent = links[0]?.at.repository as RepositoryName;
    const owner = await userWithId(context.catalog, dependent.ownerId);
    if ((await visibleRepositories(context.catalog, owner, repository)).length === 0) continue;
    const source = `${repository.owner}/${repository.name}`;
    const changed = links.slice(0, LISTED).map((each) => ({
      uri: fileUri(context.origin, {
        owner: repository.owner,
        repo: repository.name,
        revision: each.link.revision || 'HEAD',
        path: each.link.path.split('/'),
      }),
      usedBy: holderUri(context.origin, each),
    }));
    await announce(context, dependent, 'dependency', { source, commit: after ?? null, changed });
  }
}
