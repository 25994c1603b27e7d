import { isIndexable } from '../../../storage/catalog/link-index.ts';
import { addLock, type Lock, locksOf, removeLock } from '../../../storage/catalog/locks.ts';
import type { Repository } from '../../../storage/catalog/repositories.ts';
import { onAnyBranch } from '../../../storage/git/history.ts';
import type { Stores } from '../../../storage/installation/open.ts';
import { requireRepository } from '../../hosted/access.ts';
import { Problem } from '../../http/problem.ts';
import { requireCaller } from '../../http/request.ts';
import { COUNT, FLAG } from '../../http/route.ts';
import { toRead, toUpload, unbornAt } from './access.ts';
import { LOCK_PAGE, LOCKS_BY_HOLDER, type LockSummary, ONE_LOCK } from './responses.ts';
import { lfsRoute } from './route.ts';

const PAGE = 500;
const STRING = { type: 'string' } as const;

function described({ id, path, created_at, holder }: Lock): LockSummary {
  return { id, path, locked_at: created_at.replace(/\.\d+/, ''), owner: { name: holder } };
}

/**
 * A lock would give away the name of a withheld file. So where commits are withheld, strangers see only the
 * locks on paths that a branch has.
 */
async function visibleLocks(
  { catalog, git }: Pick<Stores, 'catalog' | 'git'>,
  { id, collaborates }: Repository,
  { limit, ...which }: { limit: number; from: string | undefined; id?: string; path?: string },
): Promise<Lock[]> {
  if (collaborates || !git.hasWithheld(id)) return locksOf(catalog, id, { ...which, limit });
  const [isOnBranch, visible] = [await onAnyBranch(git.objects(id)), [] as Lock[]];
  for (const lock of await locksOf(catalog, id, which))
    if (visible.length < limit && (await isOnBranch(lock.path))) visible.push(lock);
  return visible;
}

/** The cursor is the path that the next page starts with. */
async function page(
  context: Pick<Stores, 'catalog' | 'git'>,
  repository: Repository,
  { cursor, limit, ...only }: { cursor?: string; limit?: string | number; id?: string; path?: string },
): Promise<{ locks: Lock[]; next_cursor: string | undefined }> {
  const count = Math.min(Number(limit) || PAGE, PAGE);
  const locks = await visibleLocks(context, repository, { ...only, from: cursor, limit: count + 1 });
  return { locks: locks.slice(0, count), next_cursor: locks[count]?.path };
}

export const lockRoutes = [
  lfsRoute(
    {
      id: 'listLocks',
      method: 'get',
      path: '/locks',
      summary: 'List locks',
      input: { type: 'object', properties: { path: STRING, id: STRING, cursor: STRING, limit: COUNT } },
      responses: { 200: LOCK_PAGE },
    },
    async (context, query, parameters) => {
      const { locks, next_cursor } = await page(context, await toRead(context, parameters), query);
      return { locks: locks.map(described), next_cursor };
    },
  ),
  lfsRoute(
    {
      id: 'createLock',
      method: 'post',
      path: '/locks',
      summary: 'Lock a path',
      input: {
        type: 'object',
        properties: { path: { type: 'string', pattern: '^[^\\p{Cc}]+$' } },
        required: ['path'],
      },
      responses: { 201: ONE_LOCK },
    },
    async (context, { path }, { owner, repo }) => {
      const { id } = await requireRepository(context, owner, repo, 'write');
      if (!isIndexable(path))
        throw new Problem('invalid-path', 'The path is too long to be locked. Shorten it.');
      const isNew = await addLock(context.catalog, {
        repository_id: id,
        user_id: requireCaller(context).id,
        path,
      });
      const [lock] = await locksOf(context.catalog, id, { path });
      if (isNew && lock) return { lock: described(lock) };
      throw new Problem(
        'locked',
        `${lock?.holder ?? 'Someone'} has locked ${path} already. Ask them to unlock it.`,
        { members: { lock: lock && described(lock) } },
      );
    },
  ),
  lfsRoute(
    {
      id: 'verifyLocks',
      method: 'post',
      path: '/locks/verify',
      summary: "List the caller's locks and those of others, before a push",
      input: { type: 'object', properties: { cursor: STRING, limit: { type: 'integer', minimum: 0 } } },
      responses: { 200: LOCKS_BY_HOLDER },
    },
    async (context, input, parameters) => {
      // After a 404 the client would never ask again.
      if (await unbornAt(context, parameters)) return { ours: [], theirs: [] };
      const repository = await toUpload(context, parameters);
      // To the client, a proposal changes every file. Locks are looked at when it is merged.
      if (parameters.proposals) return { ours: [], theirs: [] };
      const { locks, next_cursor } = await page(context, repository, input);
      const { ours = [], theirs = [] } = Object.groupBy(locks, ({ user_id }) =>
        user_id === context.caller?.id ? 'ours' : 'theirs',
      );
      return { ours: ours.map(described), theirs: theirs.map(described), next_cursor };
    },
  ),
  lfsRoute(
    {
      id: 'unlock',
      method: 'post',
      path: '/locks/:id/unlock',
      summary: "Remove one's own lock or, as the owner and with force, anyone's",
      input: { type: 'object', properties: { force: FLAG } },
      responses: { 200: ONE_LOCK },
    },
    async (context, { force }, { owner, repo, id }) => {
      const repository = await requireRepository(context, owner, repo, 'write');
      const [lock] = await locksOf(context.catalog, repository.id, { id });
      if (!lock) throw new Problem('no-lock', 'The repository has no such lock. List its locks.');
      if (lock.user_id !== context.caller?.id && !(force && repository.access === 'owner'))
        throw new Problem(
          'forbidden',
          `This lock is ${lock.holder}'s. Ask them to remove it, or ${owner} to do so with --force.`,
        );
      await removeLock(context.catalog, id);
      return { lock: described(lock) };
    },
  ),
];
