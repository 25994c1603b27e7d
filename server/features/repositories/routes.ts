import { ownerNamed } from '../../../storage/catalog/organisations.ts';
import {
  collaboratorsOf,
  setCollaborator,
  visibleRepositories,
} from '../../../storage/catalog/repositories.ts';
import { requireReadableRefs } from '../../../storage/git/damage.ts';
import { requireAccess, requireRepository } from '../../hosted/access.ts';
import { createRepository } from '../../hosted/create-repository.ts';
import { requireOwnerToCreateFor } from '../../hosted/owners.ts';
import { Problem } from '../../http/problem.ts';
import { COUNT, FLAG, TEXT } from '../../http/route.ts';
import { catchUp } from '../../link-index/indexer.ts';
import { route } from '../../route.ts';
import type { RequestContext } from '../../services.ts';
import { requireDiskRoom } from '../../work/disk-room.ts';
import { details, summary } from './describe.ts';
import { createFork } from './fork.ts';
import { listFolder } from './list-folder.ts';
import {
  COLLABORATOR_LIST,
  type CollaboratorList,
  REPOSITORY_DETAIL,
  REPOSITORY_PAGE,
  type RepositorySummary,
  TREE,
} from './responses.ts';
import { changeRepository } from './update.ts';

const PAGE = 30;
const ONE = '/repos/:owner/:repo';

async function share(
  context: Pick<RequestContext, 'caller' | 'catalog' | 'note'>,
  { owner, repo, user }: Record<'owner' | 'repo' | 'user', string>,
  access?: 'read' | 'write',
): Promise<CollaboratorList> {
  const { id } = await requireAccess(context, owner, repo, 'owner');
  const collaborator = await ownerNamed(context.catalog, user);
  if (!collaborator) throw new Problem('no-user', `There is no user ${user}. Check the name.`);
  await setCollaborator(context.catalog, id, collaborator, access, context.caller);
  return { collaborators: await collaboratorsOf(context.catalog, id) };
}

export const repositoryRoutes = [
  route(
    {
      id: 'listRepositories',
      method: 'get',
      path: '/repos',
      summary:
        'The repositories that the caller may read, of one owner or of all. With from, it gives a page.',
      input: { type: 'object', properties: { from: COUNT, owner: TEXT } },
      responses: { 200: REPOSITORY_PAGE },
    },
    async (context, { from, owner }) => {
      const visible = await visibleRepositories(context.catalog, context.caller);
      const all = visible.filter((repository) => !owner || repository.owner === owner);
      const end = from === undefined ? all.length : Number(from) + PAGE;
      const repos: RepositorySummary[] = [];
      for (const repository of all.slice(Number(from ?? 0), end))
        repos.push(await summary(context, repository));
      return { repos, next: end < all.length ? end : null };
    },
  ),
  route(
    {
      id: 'createRepository',
      method: 'post',
      path: '/repos',
      summary: "Make an empty repository, of the caller's own or of an organisation",
      input: { type: 'object', properties: { name: TEXT, owner: TEXT, public: FLAG }, required: ['name'] },
      responses: { 201: REPOSITORY_DETAIL },
    },
    async (context, input) =>
      details(
        context,
        await createRepository(
          context,
          await requireOwnerToCreateFor(context, input.owner),
          input.name,
          input.public ?? false,
        ),
      ),
  ),
  route(
    {
      id: 'forkRepository',
      method: 'post',
      path: `${ONE}/forks`,
      summary: "Copy a repository's branches and tags into one of the caller's own, or of an organisation",
      input: { type: 'object', properties: { name: TEXT, owner: TEXT } },
      responses: { 201: REPOSITORY_DETAIL },
    },
    async (context, input, { owner, repo }) => {
      const newOwner = await requireOwnerToCreateFor(context, input.owner);
      const source = await requireAccess(context, owner, repo, 'read');
      await requireDiskRoom(context);
      const fork = await createFork(context, newOwner, source, input.name ?? source.name);
      await catchUp(context, fork);
      return details(context, fork);
    },
  ),
  route(
    {
      id: 'getRepository',
      method: 'get',
      path: ONE,
      summary: 'A repository and its branches',
      responses: { 200: REPOSITORY_DETAIL },
    },
    async (context, _, { owner, repo }) => {
      const repository = await requireRepository(context, owner, repo, 'read');
      await requireReadableRefs(context.git.objects(repository.id));
      return details(context, repository);
    },
  ),
  route(
    {
      id: 'updateRepository',
      method: 'patch',
      path: ONE,
      summary: 'Rename, transfer, describe, archive or publish a repository, or choose its default branch',
      input: {
        type: 'object',
        properties: {
          public: FLAG,
          name: TEXT,
          owner: TEXT,
          defaultBranch: TEXT,
          archived: FLAG,
          description: { type: 'string', maxLength: 500, pattern: '^\\P{Cc}*$' },
          allowBroken: FLAG,
        },
      },
      responses: { 200: REPOSITORY_DETAIL },
    },
    async (context, input, { owner, repo }) =>
      details(
        context,
        await changeRepository(context, await requireAccess(context, owner, repo, 'owner'), input),
      ),
  ),
  route(
    {
      id: 'listFolder',
      method: 'get',
      path: `${ONE}/tree`,
      summary: 'The entries of a folder',
      input: { type: 'object', properties: { rev: { type: 'string' }, path: { type: 'string' } } },
      responses: { 200: TREE },
    },
    async (context, { rev, path = '' }, { owner, repo }) =>
      listFolder(context, await requireRepository(context, owner, repo, 'read'), rev || 'HEAD', path),
  ),
  route(
    {
      id: 'listCollaborators',
      method: 'get',
      path: `${ONE}/collaborators`,
      summary: 'Who has access',
      responses: { 200: COLLABORATOR_LIST },
    },
    async (context, _, { owner, repo }) => ({
      collaborators: await collaboratorsOf(
        context.catalog,
        (await requireRepository(context, owner, repo, 'owner')).id,
      ),
    }),
  ),
  route(
    {
      id: 'setCollaborator',
      method: 'put',
      path: `${ONE}/collaborators/:user`,
      summary: 'Give a user access',
      input: { type: 'object', properties: { access: { enum: ['read', 'write'] } }, required: ['access'] },
      responses: { 200: COLLABORATOR_LIST },
    },
    (context, { access }, parameters) => share(context, parameters, access),
  ),
  route(
    {
      id: 'removeCollaborator',
      method: 'delete',
      path: `${ONE}/collaborators/:user`,
      summary: "End a user's access",
      responses: { 200: COLLABORATOR_LIST },
    },
    (context, _, parameters) => share(context, parameters),
  ),
];
