import { randomUUID } from 'node:crypto';
import { Failure } from '../../model/failure.ts';
import type { User } from '../../storage/catalog/accounts.ts';
import { addRepository, type Repository } from '../../storage/catalog/repositories.ts';
import type { Services } from '../services.ts';

export function requireRepositoryName(name: string): void {
  if (/^\w[\w.-]{0,99}$/.test(name) && !name.endsWith('.git')) return;
  throw new Failure(
    'invalid-name',
    `${JSON.stringify(name)} cannot be a repository's name. Use up to 100 letters, digits, ".", "-" and "_".`,
  );
}

export async function createRepository(
  { catalog, git }: Services,
  owner: User,
  name: string,
  isPublic: boolean,
): Promise<Repository> {
  requireRepositoryName(name);
  const repository: Repository = {
    id: randomUUID(),
    owner: owner.name,
    ownerId: owner.id,
    name,
    public: isPublic,
    access: 'owner',
  };
  // The folder comes first, so that the catalog never names one that is not there.
  await git.create(repository.id);
  if (await addRepository(catalog, owner, repository)) return repository;
  await git.remove(repository.id);
  throw new Failure('exists', `${owner.name}/${name} exists already. Choose another name.`);
}
