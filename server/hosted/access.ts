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

/** A repository that the caller may not see is answered exactly like one that does not exist. */
export async function requireRepository(
  context: AccessContext & Pick<RequestFacts, 'note'>,
  owner: string,
  name: string,
  needed: Access,
): Promise<Repository> {
  if (needed !== 'read') requireCaller(context, needed === 'owner' ? 'full' : 'write');
  const repository = await findRepository(context, owner, name);
  if (!repository)
    throw new Problem(
      'no-repository',
      'There is no such repository, or it is private. Check its name and your token.',
    );
  context.note({ repository: `${owner}/${name}` });
  if (ACCESS_LEVELS.indexOf(repository.access) < ACCESS_LEVELS.indexOf(needed)) {
    throw new Problem('forbidden', `This needs ${needed} access to ${owner}/${name}. Ask ${owner}.`);
  }
  return repository;
}
