import type { Commit } from '../../../storage/git/history.ts';
import { commitsOf } from '../../../storage/git/history.ts';
import type { GitObjects } from '../../../storage/git/objects.ts';
import { describeChanges } from '../../commits/describe-changes.ts';
import { requireRepository } from '../../hosted/access.ts';
import { Problem } from '../../http/problem.ts';
import { COUNT, TEXT } from '../../http/route.ts';
import { route } from '../../route.ts';
import { COMMIT_DETAIL, COMMIT_PAGE } from './responses.ts';

const COMMITS = '/repos/:owner/:repo/commits';
const PAGE = 30;

async function requireCommit(objects: GitObjects, revision: string): Promise<string> {
  const commit = await objects.commitOf(revision);
  if (!commit) throw new Problem('no-commit', 'The repository has no such revision. Check it.');
  return commit;
}

export const historyRoutes = [
  route(
    {
      id: 'listCommits',
      method: 'get',
      path: COMMITS,
      summary: 'A page of the history of a revision, or of one path',
      input: {
        type: 'object',
        properties: { rev: TEXT, path: { type: 'string', pattern: '^[^\\x00]*$' }, from: COUNT },
      },
      responses: { 200: COMMIT_PAGE },
    },
    async (context, { rev, path, from = '0' }, { owner, repo }) => {
      const objects = context.git.objectsFor(await requireRepository(context, owner, repo, 'read'));
      const head = rev ? await requireCommit(objects, rev) : await objects.commitOf('HEAD');
      const commits = head
        ? await commitsOf(objects, head, { path, skip: Number(from), count: PAGE + 1 })
        : [];
      return { commits: commits.slice(0, PAGE), next: commits.length > PAGE ? Number(from) + PAGE : null };
    },
  ),
  route(
    {
      id: 'getCommit',
      method: 'get',
      path: `${COMMITS}/:id`,
      summary: 'A commit, and how it differs from its first parent',
      responses: { 200: COMMIT_DETAIL },
    },
    async (context, _, { owner, repo, id }) => {
      const objects = context.git.objectsFor(await requireRepository(context, owner, repo, 'read'));
      const head = await requireCommit(objects, id);
      const [commit] = (await commitsOf(objects, head, { count: 1 })) as [Commit];
      return { ...commit, changes: await describeChanges(objects, commit.parents[0], head) };
    },
  ),
];
