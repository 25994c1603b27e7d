import { randomUUID } from 'node:crypto';
import { Failure } from '../../model/failure.ts';
import {
  addRepository,
  isProvisional,
  type Repository,
  removeRepository,
} from '../../storage/catalog/repositories.ts';
import { claimName, requireFreeName } from '../../storage/catalog/repository-names.ts';
import { isDamage } from '../../storage/git/damage.ts';
import { allRefs } from '../../storage/git/unreachable.ts';
import type { Stores } from '../../storage/installation/open.ts';
import { LargeFiles } from '../../storage/lfs/large-files.ts';
import type { Pointer } from '../../storage/lfs/pointer.ts';
import { Problem } from '../http/problem.ts';
import type { RequestFacts } from '../http/request.ts';
import { findRepository, requireRepository } from './access.ts';
import type { AccessContext } from './context.ts';
import { type CallersOwner, findOwnerToCreateFor } from './owners.ts';

export function requireRepositoryName(name: string): void {
  if (/^\w[\w.-]{0,99}$/.test(name) && !name.endsWith('.git')) return;
  throw new Failure(
    'invalid-name',
    `${JSON.stringify(name)} cannot be a repository's name. Use up to 100 letters, digits, ".", "-" and "_".`,
  );
}

interface CreationOptions {
  /** Gives the repository its content before anyone can see it, and names its large files. */
  fill?(id: string): Promise<Pointer[]>;
  /** Whether the repository is made for a first push, and is to be removed if that is refused. */
  provisional?: boolean;
}

export async function createRepository(
  { catalog, git, blobs }: Pick<Stores, 'blobs' | 'catalog' | 'git'>,
  owner: Pick<CallersOwner, 'id' | 'name' | 'role'>,
  name: string,
  isPublic: boolean,
  { fill, provisional }: CreationOptions = {},
): Promise<Repository> {
  requireRepositoryName(name);
  if (isPublic && owner.role !== 'owner')
    throw new Problem(
      'forbidden',
      `Only an owner of ${owner.name} may make a public repository. Make a private one, and ask them.`,
    );
  const repository: Repository = {
    id: randomUUID(),
    owner: owner.name,
    ownerId: owner.id,
    name,
    formerNames: [],
    description: '',
    archived: false,
    public: isPublic,
    access: owner.role,
    collaborates: true,
  };
  await requireFreeName(catalog, repository);
  // The folder comes first, so that the catalog never names one that is not there.
  await git.create(repository.id);
  const pointers = await fill?.(repository.id).catch(async (error: unknown) => {
    await git.remove(repository.id);
    throw error;
  });
  try {
    await catalog.transaction().execute(async (transaction) => {
      await claimName(transaction, repository);
      await addRepository(transaction, owner, repository, provisional);
      const largeFiles = new LargeFiles(transaction, blobs);
      for (const pointer of pointers ?? []) await largeFiles.grant(repository.id, pointer);
    });
    return repository;
  } catch (error) {
    // After an outage, nobody knows whether the row has been written.
    if (error instanceof Failure) await git.remove(repository.id);
    throw error;
  }
}

/** A repository that does not exist, and that the caller's first push may make. */
export interface Unborn {
  owner: CallersOwner;
  name: string;
}

export async function findUnborn(
  context: AccessContext,
  ownerName: string,
  name: string,
): Promise<Unborn | undefined> {
  if (await findRepository(context, ownerName, name)) return undefined;
  const owner = await findOwnerToCreateFor(context, ownerName);
  return owner && { owner, name };
}

/** Makes a private repository, unless another push has just made it. */
export async function createOnPush(
  context: AccessContext & Pick<Stores, 'blobs' | 'git'> & Pick<RequestFacts, 'note'>,
  { owner, name }: Unborn,
): Promise<Repository> {
  context.note({ repository: `${owner.name}/${name}` });
  try {
    return await createRepository(context, owner, name, false, { provisional: true });
  } catch (error) {
    await unlessJustMade(context, { owner, name }, error);
    return requireRepository(context, owner.name, name, 'write');
  }
}

/** Git shows its user why a push is refused only if that happens at its first request. */
export async function requireNameForPush(context: AccessContext, unborn: Unborn): Promise<void> {
  const { owner, name } = unborn;
  requireRepositoryName(name);
  await requireFreeName(context.catalog, { owner: owner.name, ownerId: owner.id, name }).catch(
    (error: unknown) => unlessJustMade(context, unborn, error),
  );
}

/** Throws the error again, unless it only says that another push has made the repository meanwhile. */
async function unlessJustMade(
  context: AccessContext,
  { owner, name }: Unborn,
  error: unknown,
): Promise<void> {
  const isTaken = error instanceof Failure && error.code === 'exists';
  if (!isTaken || !(await findRepository(context, owner.name, name))) throw error;
}

/** After a refused push, removes the repository if it was made for that push and has nothing in it. */
export async function removeIfUnused(
  { catalog, git, largeFiles }: Pick<Stores, 'catalog' | 'git' | 'largeFiles'>,
  id: string,
): Promise<void> {
  if (!(await isProvisional(catalog, id))) return;
  // Another first push may be landing.
  await git.whileLocked(id, 'exclusive', async () => {
    // A ref that cannot be read is a ref all the same.
    const hasRefs = await allRefs(git.objects(id)).then(
      ({ size }) => size > 0,
      (error: unknown) => isDamage(error) || Promise.reject(error),
    );
    if (hasRefs) return;
    for (const { oid } of await largeFiles.list(id)) await largeFiles.revoke(id, oid);
    await removeRepository(catalog, id);
    await git.remove(id);
  });
}
