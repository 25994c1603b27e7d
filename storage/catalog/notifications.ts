/** A notification holds ids, and no names or titles. Those are looked up when it is read, with its reader's rights. */
import type { Catalog, Tables } from './tables.ts';

export type NotificationRow = Tables['notifications'];
export type NotificationKind = NotificationRow['kind'];

export const NOTIFICATION_KINDS = [
  'proposal',
  'comment',
  'review',
  'audit',
  'dependency',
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
