import { userIdOf } from '../../../storage/catalog/accounts.ts';
import {
  collaboratorsOf,
  type Repository,
  setCollaborator,
  setPublic,
  visibleRepositories,
} from '../../../storage/catalog/repositories.ts';
import { tagNames } from '../../../storage/git/history.ts';
import type { Stores } from '../../../storage/installation/open.ts';
import { requireRepository } from '../../hosted/access.ts';
import { createRepository } from '../../hosted/create-repository.ts';
import { publish } from '../../hosted/publish.ts';
import { Problem } from '../../http/problem.ts';
import { requireCaller } from '../../http/request.ts';
import { COUNT, FLAG, TEXT } from '../../http/route.ts';
import { catchUp } from '../../link-index/indexer.ts';
import { type Route, route } from '../../route.ts';
import type { RequestContext } from '../../services.ts';
import { requireDiskRoom } from '../../work/disk-room.ts';
import { createFork } from './fork.ts';
import { listFolder } from './list-folder.ts';

const PAGE = 30;
const ONE = '/repos/:owner/:repo';

async function summary(
  { git }: Pick<Stores, 'git'>,
  { id, ownerId: _, collaborates: __, ...repository }: Repository,
): Promise<object> {
  // A repository whose folder is lost must not make the whole list fail.
  return { ...repository, defaultBranch: await git.defaultBranch(id).catch(() => null) };
}

async function details(context: Pick<Stores, 'git'>, repository: Repository): Promise<object> {
  return {
    ...(await summary(context, repository)),
    branches: await context.git.branches(repository.id),
    tags: await tagNames(context.git.objects(repository.id)),
  };
}

async function share(
  context: Pick<RequestContext, 'caller' | 'catalog' | 'note'>,
  { owner, repo, user }: Record<'owner' | 'repo' | 'user', string>,
  access?: 'read' | 'write',
): Promise<object> {
  const { id } = await requireRepository(context, owner, repo, 'owner');
  const userId = await userIdOf(context.catalog, user);
  if (!userId) throw new Problem(404, 'no-user', `There is no user ${user}. Check the name.`);
  await setCollaborator(context.catalog, id, userId, access);
  return { collaborators: await collaboratorsOf(context.catalog, id) };
}

export const repositoryRoutes: Route[] = [
  route(
    {
      method: 'get',
      path: '/repos',
      summary: 'The repositories that the caller may read: all, or with from a page',
      input: { type: 'object', properties: { from: COUNT } },
    },
    async (context, { from }) => {
      const all = await visibleRepositories(context.catalog, context.caller);
      const end = from === undefined ? all.length : Number(from) + PAGE;
      const repos: object[] = [];
      for (const repository of all.slice(Number(from ?? 0), end))
        repos.push(await summary(context, repository));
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
    async (context, input) =>
      details(
        context,
        await createRepository(context, requireCaller(context), input.name, input.public ?? false),
      ),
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
    async (context, { name }, { owner, repo }) => {
      const caller = requireCaller(context);
      const source = await requireRepository(context, owner, repo, 'read');
      await requireDiskRoom(context);
      const fork = await createFork(context, caller, source, name ?? source.name);
      await catchUp(context, fork);
      return details(context, fork);
    },
  ),
  route(
    { method: 'get', path: ONE, summary: 'A repository and its branches' },
    async (context, _, { owner, repo }) =>
      details(context, await requireRepository(context, owner, repo, 'read')),
  ),
  route(
    {
      method: 'patch',
      path: ONE,
      summary: 'Make a repository public or private',
      input: { type: 'object', properties: { public: FLAG }, required: ['public'] },
    },
    async (context, input, { owner, repo }) => {
      const repository = await requireRepository(context, owner, repo, 'owner');
      if (!input.public) await setPublic(context.catalog, repository.id, false);
      else if (!repository.public) await publish(context, repository.id);
      return details(context, { ...repository, public: input.public });
    },
  ),
  route(
    {
      method: 'get',
      path: `${ONE}/tree`,
      summary: 'The entries of a folder',
      input: { type: 'object', properties: { rev: { type: 'string' }, path: { type: 'string' } } },
    },
    async (context, { rev, path = '' }, { owner, repo }) =>
      listFolder(context, await requireRepository(context, owner, repo, 'read'), rev || 'HEAD', path),
  ),
  route(
    { method: 'get', path: `${ONE}/collaborators`, summary: 'Who has access' },
    async (context, _, { owner, repo }) => ({
      collaborators: await collaboratorsOf(
        context.catalog,
        (await requireRepository(context, owner, repo, 'owner')).id,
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
    (context, { access }, parameters) => share(context, parameters, access),
  ),
  route(
    { method: 'delete', path: `${ONE}/collaborators/:user`, summary: "End a user's access" },
    (context, _, parameters) => share(context, parameters),
  ),
];
