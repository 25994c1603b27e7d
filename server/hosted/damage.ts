/** How a damaged repository is named, to users and in the log. */
import { Failure } from '../../model/failure.ts';
import type { RepositoryName } from '../../storage/catalog/repositories.ts';
import { isDamage, readableHead } from '../../storage/git/damage.ts';
import { findRepository } from './access.ts';
import type { ReadContext } from './context.ts';

export function logFacts({ id, owner, name }: RepositoryName): object {
  return { repository: `${owner}/${name}`, repositoryId: id };
}

export function logDamage({ log }: Pick<ReadContext, 'log'>, repository: RepositoryName, err: unknown): void {
  log.error({ err, ...logFacts(repository) }, 'a repository is damaged');
}

/** `name` is `OWNER/REPO`. */
export function damageMessage(name: string): string {
  return `${name} is damaged on this server. Ask its operator to restore the repository from a backup or a clone.`;
}

/**
 * Gives a `catch` handler that logs damage and throws an error naming the repository. The caller must be
 * allowed to know of it.
 */
export function namingDamage(
  services: Pick<ReadContext, 'log'>,
  repository: RepositoryName,
): (error: unknown) => never {
  return (error) => {
    if (!isDamage(error)) throw error;
    logDamage(services, repository, error);
    throw new Failure('unreachable', damageMessage(`${repository.owner}/${repository.name}`));
  };
}

/** Waits for a look-up in a repository. If that is damaged, a caller who may see it is told so, and not that nothing is there. */
export async function foundUnlessDamaged<Found>(
  context: Pick<ReadContext, 'caller' | 'catalog' | 'git' | 'log'>,
  { owner, repo }: { owner: string; repo: string },
  finding: Promise<Found | undefined>,
): Promise<Found | undefined> {
  const found = await finding.catch(() => undefined);
  const repository = found ? undefined : await findRepository(context, owner, repo);
  if (repository)
    await finding
      .then(() => readableHead(context.git.objects(repository.id)))
      .catch(namingDamage(context, repository));
  return finding;
}
