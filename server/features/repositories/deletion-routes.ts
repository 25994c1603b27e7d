import { requireAccess } from '../../hosted/access.ts';
import { isSet, QUERY_FLAG } from '../../http/route.ts';
import { route } from '../../route.ts';
import { deleteRepository, eraseNow, requireDeleted, undelete } from './delete.ts';
import { dependentsOn } from './dependents.ts';
import { details } from './describe.ts';
import { DELETED_REPOSITORY, DEPENDENT_LIST, REPOSITORY_DETAIL } from './responses.ts';

const ONE = '/repos/:owner/:repo';

export const deletionRoutes = [
  route(
    {
      id: 'listDependents',
      method: 'get',
      path: `${ONE}/dependents`,
      summary: 'The files elsewhere whose links would break if the repository were deleted',
      responses: { 200: DEPENDENT_LIST },
    },
    async (context, _, { owner, repo }) =>
      (await dependentsOn(context, await requireAccess(context, owner, repo, 'owner'))).list,
  ),
  route(
    {
      id: 'deleteRepository',
      method: 'delete',
      path: ONE,
      summary:
        'Delete a repository, which can be undone for a time. If it has dependents, this needs allowBroken.',
      query: { type: 'object', properties: { allowBroken: QUERY_FLAG } },
      responses: { 200: DELETED_REPOSITORY },
    },
    async (context, _, { owner, repo, allowBroken }) => {
      const repository = await requireAccess(context, owner, repo, 'owner');
      const eraseAt = await deleteRepository(context, repository, isSet(allowBroken));
      return { owner: repository.owner, name: repository.name, eraseAt };
    },
  ),
  route(
    {
      id: 'undeleteRepository',
      method: 'post',
      path: `${ONE}/undelete`,
      summary: 'Bring back a deleted repository',
      responses: { 200: REPOSITORY_DETAIL },
    },
    async (context, _, { owner, repo }) => {
      await undelete(context, await requireDeleted(context, owner, repo));
      return details(context, await requireAccess(context, owner, repo, 'owner'));
    },
  ),
  route(
    {
      id: 'eraseRepository',
      method: 'post',
      path: `${ONE}/erase`,
      summary: 'Free the room and the name of a deleted repository at once, and for good',
      responses: { 200: DELETED_REPOSITORY },
    },
    async (context, _, { owner, repo }) => {
      const repository = await requireDeleted(context, owner, repo);
      await eraseNow(context, repository);
      return { owner: repository.owner, name: repository.name, eraseAt: null };
    },
  ),
];
