import { ACTIVITY_KINDS, type ActivityKind, activityOf } from '../../../storage/catalog/activity.ts';
import type { Catalog } from '../../../storage/catalog/tables.ts';
import { settleLeftMoves } from '../../commits/move-log.ts';
import { requireRepository } from '../../hosted/access.ts';
import { requireOrganisation } from '../../hosted/owners.ts';
import { COUNT } from '../../http/route.ts';
import { route } from '../../route.ts';
import { LOG_PAGE, type LogPage } from './responses.ts';

const PAGE = 50;
/** PostgreSQL refuses to compare an entry's number with a larger one. */
const LARGEST_NUMBER = 2 ** 31 - 1;
const QUERY = { type: 'object', properties: { kind: { enum: ACTIVITY_KINDS }, from: COUNT } } as const;

/** A page starts at an entry's number, so new entries do not shift the later pages. */
async function pageOf(
  catalog: Catalog,
  subjectId: string,
  { kind, from }: { kind?: ActivityKind; from?: string },
): Promise<LogPage> {
  const first = Math.min(Number(from ?? LARGEST_NUMBER), LARGEST_NUMBER);
  const entries = await activityOf(catalog, subjectId, { kind, from: first, limit: PAGE + 1 });
  return { entries: entries.slice(0, PAGE), next: entries[PAGE]?.number ?? null };
}

export const activityRoutes = [
  route(
    {
      id: 'getRepositoryLog',
      method: 'get',
      path: '/repos/:owner/:repo/log',
      summary: 'Who moved which ref, and who changed rights, releases or settings, with the newest first',
      input: QUERY,
      responses: { 200: LOG_PAGE },
    },
    async (context, query, { owner, repo }) => {
      const { id } = await requireRepository(context, owner, repo, 'owner');
      await settleLeftMoves(context, id);
      return pageOf(context.catalog, id, query);
    },
  ),
  route(
    {
      id: 'getOrganisationLog',
      method: 'get',
      path: '/orgs/:name/log',
      summary: "Who changed an organisation's members, settings or repositories, with the newest first",
      input: QUERY,
      responses: { 200: LOG_PAGE },
    },
    async (context, query, { name }) =>
      pageOf(context.catalog, (await requireOrganisation(context, name, 'owner')).id, query),
  ),
];
