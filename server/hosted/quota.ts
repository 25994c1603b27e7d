/**
 * Keeps each owner within their quota. To measure all their repositories for every push would be slow, so the
 * catalog keeps a figure that errs on the high side. Nothing is refused until it has been measured afresh.
 */
import { resolve } from 'node:path';
import { Failure } from '../../model/failure.ts';
import { roleOf } from '../../storage/catalog/organisations.ts';
import {
  addGitBytes,
  ownQuotaOf,
  type RepositoryUse,
  recordedUse,
  setGitBytes,
} from '../../storage/catalog/quotas.ts';
import { allRepositories, type RepositoryName } from '../../storage/catalog/repositories.ts';
import { bytesBelow, bytesOfNewHistory, bytesOfObjects } from '../../storage/git/size.ts';
import type { Stores } from '../../storage/installation/open.ts';
import type { Pointer } from '../../storage/lfs/pointer.ts';
import { requireUnarchived } from './access.ts';
import type { ResolverContext } from './context.ts';

export type QuotaContext = Pick<ResolverContext, 'caller' | 'catalog' | 'git' | 'limits'>;
type Payer = Pick<RepositoryName, 'owner' | 'ownerId'>;

export interface MeasuredUse extends RepositoryUse {
  gitBytes: number;
}

/** Removing files takes new commits and folders. So much of those is let in although the quota is used up. */
const REMOVAL_BYTES = 4 * 2 ** 20;

/** Gives undefined if the owner has no quota. */
export async function quotaOf(
  { catalog, limits }: QuotaContext,
  ownerId: string,
): Promise<number | undefined> {
  return ((await ownQuotaOf(catalog, ownerId)) ?? limits.quotaBytes) || undefined;
}

/** Measures each of an owner's repositories on disk. This writes nothing, so it works when the disk is full. */
export async function measureUse({ catalog, git }: QuotaContext, ownerId: string): Promise<MeasuredUse[]> {
  const measured: MeasuredUse[] = [];
  for (const use of await recordedUse(catalog, ownerId))
    measured.push({ ...use, gitBytes: await bytesOfObjects(git.folderOf(use.id)) });
  return measured;
}

export function totalOf(uses: MeasuredUse[]): number {
  return uses.reduce((sum, { gitBytes, largeFileBytes }) => sum + gitBytes + largeFileBytes, 0);
}

/** What a repository would add to the use of a new owner. */
export async function bytesOf(
  { git, largeFiles }: Pick<Stores, 'git' | 'largeFiles'>,
  id: string,
  pointers?: Pointer[],
): Promise<number> {
  const sizes = (pointers ?? (await largeFiles.list(id))).map(({ size }) => size);
  return sizes.reduce((sum, size) => sum + size, await bytesOfObjects(git.folderOf(id)));
}

/** Gives the reason why so many more bytes would pass an owner's quota, if they would. */
async function quotaRefusal(
  context: QuotaContext,
  { owner, ownerId }: Payer,
  bytes: number,
): Promise<Failure | undefined> {
  const { catalog, caller } = context;
  const quota = bytes > 0 ? await quotaOf(context, ownerId) : undefined;
  if (quota === undefined) return undefined;
  const recorded = await recordedUse(catalog, ownerId);
  if (
    recorded.every((use): use is MeasuredUse => use.gitBytes !== null) &&
    totalOf(recorded) + bytes <= quota
  )
    return undefined;
  const measured = await measureUse(context, ownerId);
  const figures = new Map(recorded.map(({ id, gitBytes }) => [id, gitBytes]));
  for (const { id, gitBytes } of measured)
    if (figures.get(id) !== gitBytes) await setGitBytes(catalog, id, gitBytes);
  const used = totalOf(measured);
  if (used + bytes <= quota) return undefined;

  // The figures tell of private repositories.
  if (!caller || !(await roleOf(catalog, caller.id, ownerId)))
    return new Failure('over-quota', `This would pass the storage quota of ${owner}. Ask them to make room.`);
  const deleted = totalOf(measured.filter(({ eraseAt }) => eraseAt !== null));
  const remedy =
    deleted > 0
      ? `Erase the deleted repositories, which still take ${inBytes(deleted)}`
      : 'Purge a repository, or delete and erase one';
  return new Failure(
    'over-quota',
    `This needs ${inBytes(bytes)}, and ${owner} uses ${inBytes(used)} of a quota of ${inBytes(quota)}. ${remedy}, or ask an admin for a larger quota.`,
  );
}

export async function requireQuota(context: QuotaContext, payer: Payer, bytes: number): Promise<void> {
  const refusal = await quotaRefusal(context, payer, bytes);
  if (refusal) throw refusal;
}

/** Call this before Git LFS objects are stored. One that only replaces a damaged or withheld one takes no more room. */
export async function requireQuotaFor(
  context: QuotaContext & Pick<Stores, 'largeFiles'>,
  repository: RepositoryName,
  pointers: Pointer[],
): Promise<void> {
  let bytes = 0;
  for (const { oid, size } of pointers)
    if ((await context.largeFiles.recordOf(repository.id, oid, { withheldToo: true }))?.size !== size)
      bytes += size;
  await requireQuota(context, repository, bytes);
}

/**
 * Call this before the objects in a quarantine join a repository. A push can take long to arrive, so this also looks
 * again at whether the repository may be written to.
 */
export async function requireRoomForChange(
  context: QuotaContext,
  id: string,
  quarantine: string | undefined,
): Promise<void> {
  const { catalog, git } = context;
  const [repository] = await allRepositories(catalog, id);
  if (!repository) throw new Failure('conflict', 'The repository has just been deleted. Ask its owner.');
  requireUnarchived(repository);
  if (quarantine === undefined) return;
  const folder = resolve(git.folderOf(id), quarantine);
  const bytes = await bytesBelow(folder);
  const refusal = await quotaRefusal(context, repository, bytes);
  if (refusal && ((await bytesOfNewHistory(folder, git.objects(id))) ?? Infinity) > REMOVAL_BYTES)
    throw refusal;
  await addGitBytes(catalog, id, bytes);
}

function inBytes(bytes: number): string {
  return `${bytes.toLocaleString('en')} bytes`;
}
