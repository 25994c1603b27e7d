/** A notification holds ids, and no names or titles. Those are looked up when it is read, with its reader's rights. */
import { batches } from './batches.ts';
import type { Catalog, Tables } from './tables.ts';

export type NotificationRow = Tables['notifications'];
export type NotificationKind = NotificationRow['kind'];

export const NOTIFICATION_KINDS = [
  'proposal',
  'comment',
  'review',
  'audit',
  'dependency',
  'offer',
] as const satisfies NotificationKind[];

/** Where a user wants to hear of each kind. */
export type Choices = Record<NotificationKind, { app: boolean; mail: boolean }>;

/** Keeps the reader's latest `kept`. Those that are only mailed are counted apart, so they push out no others. */
export async function addNotification(catalog: Catalog, row: NotificationRow, kept: number): Promise<void> {
  await catalog.insertInto('notifications').values(row).execute();
  const alike = { user_id: row.user_id, in_app: row.in_app };
  const oldestKept = catalog
    .selectFrom('notifications')
    .select('id')
    .where((each) => each.and(alike))
    .orderBy('id', 'desc')
    .limit(1)
    .offset(kept - 1);
  await catalog
    .deleteFrom('notifications')
    .where((each) => each.and(alike))
    .where('id', '<', oldestKept)
    .where('id', '!=', row.id)
    .execute();
}

/** A kind that the user has not chosen for is on in both places. */
export async function choicesOf(catalog: Catalog, userId: string): Promise<Choices> {
  const rows = await catalog
    .selectFrom('notification_choices')
    .selectAll()
    .where('user_id', '=', userId)
    .execute();
  return Object.fromEntries(
    NOTIFICATION_KINDS.map((kind) => {
      const chosen = rows.find((row) => row.kind === kind);
      return [kind, { app: chosen?.app !== 0, mail: chosen?.mail !== 0 }];
    }),
  ) as Choices;
}

/** The ids of the people who may change a repository: its owner or its organisation's members, and collaborators. */
export async function maintainersOf(catalog: Catalog, repositoryId: string): Promise<string[]> {
  const rows = await catalog
    .selectFrom('repositories as r')
    .innerJoin('users as u', 'u.id', 'r.owner_id')
    .select('u.id')
    .where('r.id', '=', repositoryId)
    .where('u.organisation', '=', 0)
    .union(
      catalog
        .selectFrom('repositories as r')
        .innerJoin('members as m', 'm.organisation_id', 'r.owner_id')
        .select('m.user_id as id')
        .where('r.id', '=', repositoryId)
        .where('m.role', '!=', 'read'),
    )
    .union(
      catalog
        .selectFrom('collaborators')
        .select('user_id as id')
        .where('repository_id', '=', repositoryId)
        .where('access', '=', 'write'),
    )
    .execute();
  return rows.map(({ id }) => id);
}

export async function setChoices(
  catalog: Catalog,
  user_id: string,
  choices: Partial<Choices>,
): Promise<void> {
  for (const kind of NOTIFICATION_KINDS) {
    const chosen = choices[kind];
    if (!chosen) continue;
    const places = { app: Number(chosen.app), mail: Number(chosen.mail) };
    await catalog
      .insertInto('notification_choices')
      .values({ user_id, kind, ...places })
      .onConflict((conflict) => conflict.columns(['user_id', 'kind']).doUpdateSet(places))
      .execute();
  }
}

/** A notification with the present name of whoever caused it, and the title of its proposal. */
export interface StoredNotification extends NotificationRow {
  actor: string | null;
  title: string | null;
}

/** Lists the newest first, whether or not the user may still see what they are about. */
export function notificationsOf(
  catalog: Catalog,
  userId: string,
  only: Partial<Record<'n.id', string> & Record<'n.in_app' | 'n.is_read', number>>,
): Promise<StoredNotification[]> {
  return catalog
    .selectFrom('notifications as n')
    .leftJoin('users as u', 'u.id', 'n.actor_id')
    .leftJoin('proposals as p', (join) =>
      join.onRef('p.repository_id', '=', 'n.repository_id').onRef('p.number', '=', 'n.proposal'),
    )
    .selectAll('n')
    .select(['u.name as actor', 'p.title'])
    .where((row) => row.and({ ...only, 'n.user_id': userId }))
    .orderBy('n.id', 'desc')
    .execute();
}

/** Without `ids`, it marks all of the user's. */
export async function markNotifications(
  catalog: Catalog,
  userId: string,
  isRead: boolean,
  ids?: string[],
): Promise<void> {
  const own = catalog
    .updateTable('notifications')
    .set({ is_read: Number(isRead) })
    .where('user_id', '=', userId);
  if (!ids) await own.execute();
  for (const some of batches(ids ?? [])) await own.where('id', 'in', some).execute();
}

/** After a purge, removes those that are about these proposals, or that name any of the repository's files. */
export async function forgetNotifications(
  catalog: Catalog,
  repositoryId: string,
  proposals: number[],
): Promise<void> {
  const all = catalog.deleteFrom('notifications');
  await all
    .where('kind', '=', 'dependency')
    .where((row) => row.or([row('repository_id', '=', repositoryId), row('dependent_id', '=', repositoryId)]))
    .execute();
  for (const some of batches(proposals))
    await all.where('repository_id', '=', repositoryId).where('proposal', 'in', some).execute();
}

/** The ids of a proposal's author, and of those who have commented on it, approved it or been asked to. */
export async function participantsOf(catalog: Catalog, proposalId: string): Promise<string[]> {
  const rows = await catalog
    .selectFrom('proposals')
    .select('author_id')
    .where('id', '=', proposalId)
    .union(catalog.selectFrom('comments').select('author_id').where('proposal_id', '=', proposalId))
    .union(
      catalog.selectFrom('approvals').select('user_id as author_id').where('proposal_id', '=', proposalId),
    )
    .union(
      catalog
        .selectFrom('review_requests')
        .select('user_id as author_id')
        .where('proposal_id', '=', proposalId),
    )
    .execute();
  return rows.map(({ author_id }) => author_id);
}

export async function commentText(catalog: Catalog, id: string): Promise<string | undefined> {
  return (await catalog.selectFrom('comments').select('text').where('id', '=', id).executeTakeFirst())?.text;
}
