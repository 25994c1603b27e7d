import { MASTERS } from '../../../model/sources/source.ts';
import { changedFiles, commitsOf } from '../../../storage/git/history.ts';
import type { GitObjects } from '../../../storage/git/objects.ts';
import { requireRepository } from '../../hosted/access.ts';
import { Problem } from '../../http/problem.ts';
import { COUNT, type Route, route, TEXT } from '../../http/route.ts';
import { hasModelName } from '../../link-index/model-file.ts';

const COMMITS = '/repos/:owner/:repo/commits';
const PAGE = 30;
const FILES_LISTED = 1000;

/** The files that differ, and the models to compare for them: a fragment's is its folder's master file. */
export async function describeChanges(
  objects: GitObjects,
  base: string | undefined,
  head: string,
): Promise<object> {
  const changes = await changedFiles(objects, base, head);
  const has = async (commit: string | undefined, path: string): Promise<boolean> =>
    commit !== undefined && (await objects.entryAt(commit, path.split('/')))?.kind === 'file';
  const how = (before: unknown, after: unknown): string =>
    before ? (after ? 'changed' : 'removed') : 'added';
  const models = new Map<string, string>();
  for (const { path } of changes.filter((change) => hasModelName(change.path)).slice(0, FILES_LISTED)) {
    const master = path.replace(/[^/]*$/, MASTERS[0] as string);
    const model = (await has(head, master)) || (await has(base, master)) ? master : path;
    models.set(model, how(await has(base, model), await has(head, model)));
  }
  return {
    base: base ?? null,
    head,
    count: changes.length,
    files: changes
      .slice(0, FILES_LISTED)
      .map(({ path, before, after }) => ({ path, change: how(before, after) })),
    models: [...models].map(([path, change]) => ({ path, change })),
  };
}

async function requireCommit(objects: GitObjects, revision: string): Promise<string> {
  const commit = await objects.commitOf(revision);
  if (!commit) throw new Problem(404, 'no-commit', 'The repository has no such revision. Check it.');
  return commit;
}

export const historyRoutes: Route[] = [
  route(
    {
      method: 'get',
      path: COMMITS,
      summary: 'A page of the history of a revision, or of one path',
      input: {
        type: 'object',
        properties: { rev: TEXT, path: { type: 'string', pattern: '^[^\\x00]*$' }, from: COUNT },
      },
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
    { method: 'get', path: `${COMMITS}/:id`, summary: 'A commit, and how it differs from its first parent' },
    async (context, _, { owner, repo, id }) => {
      const objects = context.git.objectsFor(await requireRepository(context, owner, repo, 'read'));
      const head = await requireCommit(objects, id);
      const [commit] = await commitsOf(objects, head, { count: 1 });
      return { ...commit, changes: await describeChanges(objects, commit?.parents[0], head) };
    },
  ),
];
