import type { Repository } from '../../../storage/catalog/repositories.ts';
import { offereeOf } from '../../../storage/catalog/transfer-offers.ts';
import { tagNames } from '../../../storage/git/history.ts';
import type { Stores } from '../../../storage/installation/open.ts';
import type { RepositoryDetail, RepositorySummary } from './responses.ts';

export async function summary(
  { git }: Pick<Stores, 'git'>,
  { id, ownerId: _, collaborates: __, formerNames: ___, ...repository }: Repository,
): Promise<RepositorySummary> {
  // A repository whose folder is lost must not make the whole list fail.
  return { ...repository, defaultBranch: await git.defaultBranch(id).catch(() => null) };
}

export async function details(
  context: Pick<Stores, 'catalog' | 'git'>,
  repository: Repository,
): Promise<RepositoryDetail> {
  return {
    ...(await summary(context, repository)),
    branches: await context.git.branches(repository.id),
    tags: await tagNames(context.git.objects(repository.id)),
    ...(repository.access === 'owner' && {
      formerNames: repository.formerNames.toSorted(),
      offeredTo: await offereeOf(context.catalog, repository.id),
    }),
  };
}
