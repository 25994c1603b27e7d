import { Failure } from '../../model/failure.ts';
import {
  ACCESS_LEVELS,
  type Access,
  type Repository,
  type RepositoryName,
  visibleRepositories,
} from '../../storage/catalog/repositories.ts';
import { Problem } from '../http/problem.ts';
import type { RequestFacts } from '../http/request.ts';
import { requireCaller } from '../http/request.ts';
import type { AccessContext } from './context.ts';

export async function findRepository(
  context: AccessContext,
  owner: string,
  name: string,
): Promise<Repository | undefined> {
  return (await visibleRepositories(context.catalog, context.caller, { owner, name }))[0];
}

/** Gives a test of whether the caller may read a repository. It asks the catalog once for each. */
export function readableBy(context: AccessContext): (repository: RepositoryName) => Promise<boolean> {
  const known = new Map<string, boolean>();
  return async ({ id, owner, name }) => {
    if (!known.has(id)) known.set(id, (await findRepository(context, owner, name)) !== undefined);
    return known.get(id) === true;
  };
}

export function noSuchRepository(): Problem {
  return new Problem(
    'no-repository',
    'There is no such repository, or it is private. Check its name and your token.',
  );
}

/**
 * Checks the caller's rights, and refuses every request that may write to an archived repository. The few that an
 * archive allows say so by using `requireAccess`.
 */
export async function requireRepository(
  context: AccessContext & Pick<RequestFacts, 'note'> & Partial<Pick<RequestFacts, 'isWrite'>>,
  owner: string,
  name: string,
  needed: Access,
): Promise<Repository> {
  const repository = await requireAccess(context, owner, name, needed);
  if (context.isWrite) requireUnarchived(repository);
  return repository;
}

/** A repository that the caller may not see is answered exactly like one that does not exist. */
export async function requireAccess(
  context: AccessContext & Pick<RequestFacts, 'note'>,
  owner: string,
  name: string,
  needed: Access,
): Promise<Repository> {
  if (needed !== 'read') requireCaller(context, needed === 'owner' ? 'full' : 'write');
  const repository = await findRepository(context, owner, name);
  if (!repository) throw noSuchRepository();
  const fullName = `${repository.owner}/${repository.name}`;
  context.note({ repository: fullName });
  if (ACCESS_LEVELS.indexOf(repository.access) < ACCESS_LEVELS.indexOf(needed))
    throw new Problem('forbidden', `This needs ${needed} access to ${fullName}. Ask ${repository.owner}.`);
  return repository;
}

export function requireUnarchived({
  owner,
  name,
  archived,
}: Pick<Repository, 'owner' | 'name' | 'archived'>): void {
  if (archived)
    throw new Failure(
      'archived',
      `${owner}/${name} is archived, so it can only be read. Its owner can unarchive it in its settings.`,
    );
}
