import { userIdOf } from '../../../storage/catalog/accounts.ts';
import {
  collaboratorsOf,
  type Repository,
  setCollaborator,
  setPublic,
  visibleRepositories,
} from '../../../storage/catalog/repositories.ts';
import { tagNames } from '../../../storage/git/history.ts';
import { requireRepository } from '../../hosted/access.ts';
import { createRepository } from '../../hosted/create-repository.ts';
import { publish } from '../../hosted/publish.ts';
import { Problem } from '../../http/problem.ts';
import { requireCaller } from '../../http/request.ts';
import { COUNT, FLAG, type Route, route, TEXT } from '../../http/route.ts';
import { catchUp } from '../../link-index/indexer.ts';
import type { Visit } from '../../services.ts';
import { requireDiskRoom } from '../../work/disk-room.ts';
import { purgeRoutes } from '../withdrawal/routes.ts';
import { createFork } from './fork.ts';
import { listFolder } from './list-folder.ts';

const PAGE = 30;
const ONE = '/repos/:owner/:repo';

async function summary(
  { git }: Visit,
  { id, ownerId: _, collaborates: __, ...repository }: Repository,
): Promise<object> {
  // One whose folder is lost must not take the list of all with it.
  return { ...repository, defaultBranch: await git.defaultBranch(id).catch(() => null) };
}

async function details(visit: Visit, repository: Repository): Promise<object> {
  return {
    ...(await summary(visit, repository)),
    branches: await visit.git.branches(repository.id),
    tags: await tagNames(visit.git.objects(repository.id)),
  };
}

async function share(
  visit: Visit,
  { owner, repo, user }: Record<'owner' | 'repo' | 'user', string>,
  access?: 'read' | 'write',
): Promise<object> {
  const { id } = await requireRepository(visit, owner, repo, 'owner');
  const userId = await userIdOf(visit.catalog, user);
  if (!userId) throw new Problem(404, 'no-user', `There is no user ${user}. Check the name.`);
  await setCollaborator(visit.catalog, id, userId, access);
  return { collaborators: await collaboratorsOf(visit.catalog, id) };
}

export const repositoryRoutes: Route[] = [
  ...purgeRoutes,
  route(
    {
      method: 'get',
      path: '/repos',
      summary: 'The repositories that the caller may read: all, or with from a page',
      input: { type: 'object', properties: { from: COUNT } },
    },
    async (visit, { from }) => {
      const all = await visibleRepositories(visit.catalog, visit.caller);
      const end = from === undefined ? all.length : Number(from) + PAGE;
      const repos: object[] = [];
      for (const repository of all.slice(Number(from ?? 0), end))
        repos.push(await summary(visit, repository));
      return { repos, next: end < all.length ? end : null };
    },
  ),
  route(
    {
      method: 'post',
      path: '/repos',
      summary: 'Make an empty repository',
      status: 201,
      input: { type: 'object', properties: { name: TEXT, public: FLAG }, required: ['name'] },
    },
    async (visit, input) =>
      details(visit, await createRepository(visit, requireCaller(visit), input.name, input.public ?? false)),
  ),
  route(
    {
      method: 'post',
      path: `${ONE}/forks`,
      summary:
        "Copy a repository's branches and tags into one of the caller's own, which is as public as it is",
      status: 201,
      input: { type: 'object', properties: { name: TEXT } },
    },
    async (visit, { name }, { owner, repo }) => {
      const caller = requireCaller(visit);
      const source = await requireRepository(visit, owner, repo, 'read');
      await requireDiskRoom(visit);
      const fork = await createFork(visit, caller, source, name ?? source.name);
      await catchUp(visit, fork);
      return details(visit, fork);
    },
  ),
  route(
    { method: 'get', path: ONE, summary: 'A repository and its branches' },
    async (visit, _, { owner, repo }) => details(visit, await requireRepository(visit, owner, repo, 'read')),
  ),
  route(
    {
      method: 'patch',
      path: ONE,
      summary: 'Make a repository public or private',
      input: { type: 'object', properties: { public: FLAG }, required: ['public'] },
    },
    async (visit, input, { owner, repo }) => {
      const repository = await requireRepository(visit, owner, repo, 'owner');
      if (!input.public) await setPublic(visit.catalog, repository.id, false);
      else if (!repository.public) await publish(visit, repository.id);
      return details(visit, { ...repository, public: input.public });
    },
  ),
  route(
    {
      method: 'get',
      path: `${ONE}/tree`,
      summary: 'The entries of a folder',
      input: { type: 'object', properties: { rev: { type: 'string' }, path: { type: 'string' } } },
    },
    async (visit, { rev, path = '' }, { owner, repo }) =>
      listFolder(visit, await requireRepository(visit, owner, repo, 'read'), rev || 'HEAD', path),
  ),
  route(
    { method: 'get', path: `${ONE}/collaborators`, summary: 'Who has access' },
    async (visit, _, { owner, repo }) => ({
      collaborators: await collaboratorsOf(
        visit.catalog,
        (await requireRepository(visit, owner, repo, 'owner')).id,
      ),
    }),
  ),
  route(
    {
      method: 'put',
      path: `${ONE}/collaborators/:user`,
      summary: 'Give a user access',
      input: { type: 'object', properties: { access: { enum: ['read', 'write'] } }, required: ['access'] },
    },
    (visit, { access }, parameters) => share(visit, parameters, access),
  ),
  route(
    { method: 'delete', path: `${ONE}/collaborators/:user`, summary: "End a user's access" },
    (visit, _, parameters) => share(visit, parameters),
  ),
];
