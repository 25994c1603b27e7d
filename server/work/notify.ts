import { randomUUIDv7 } from 'node:crypto';
import { isActive } from '../../storage/catalog/accounts.ts';
import { addressesOf } from '../../storage/catalog/mail-addresses.ts';
import { addNotification, choicesOf } from '../../storage/catalog/notifications.ts';
import { queueMail } from '../../storage/catalog/outbox.ts';
import { type RepositoryName, visibleRepositories } from '../../storage/catalog/repositories.ts';
import type { Catalog } from '../../storage/catalog/tables.ts';
import type { ServerLimits } from '../limits.ts';

/** A change to parts that another repository uses. */
export interface PartChange {
  /** Null if the branch or the tag was removed. */
  commit: string | null;
  /** The first of the parts, as a path with its anchor, and the count of the others. */
  part: string;
  others: number;
  /** The path of a file that uses the first. */
  usedBy: string;
}

/**
 * What has happened in a repository. `proposal` is a proposal's number, and `comment` a comment's id. `review` means
 * that one is asked for. A `dependency` without a `dependent` is a change on another host, which an audit has seen.
 */
export type News =
  | { kind: 'proposal' | 'review'; proposal: number }
  | { kind: 'comment'; proposal: number; comment: string }
  | { kind: 'audit' | 'offer' }
  | { kind: 'dependency' }
  | { kind: 'dependency'; dependent: string; change: PartChange };

/** What a notification's row holds as JSON. */
export interface Details {
  comment?: string;
  change?: PartChange;
}

export interface NotifyContext {
  /** Where the event is a change in the catalog, this is the transaction that makes it. */
  catalog: Catalog;
  limits: Pick<ServerLimits, 'notificationsKept'>;
  /** Whoever did it, and so is not told. */
  caller?: { id: string } | undefined;
}

/**
 * Tells each of these users who may see the repository, in the app and by mail, as they have chosen. An offer is told
 * of even to one who may not see it yet.
 */
export async function notify(
  { catalog, limits, caller }: NotifyContext,
  repository: RepositoryName,
  userIds: string[],
  news: News,
): Promise<void> {
  const {
    kind,
    proposal = null,
    dependent = null,
    ...details
  } = { proposal: undefined, dependent: undefined, ...news };
  for (const user_id of new Set(userIds)) {
    if (user_id === caller?.id || !(await isActive(catalog, user_id))) continue;
    const [seen] = await visibleRepositories(catalog, { id: user_id }, repository);
    const { app, mail } = (await choicesOf(catalog, user_id))[kind];
    const isMailed = mail && (await addressesOf(catalog, user_id)).verified !== null;
    if (!(seen || kind === 'offer') || !(app || isMailed)) continue;
    const id = randomUUIDv7();
    await addNotification(
      catalog,
      {
        id,
        user_id,
        repository_id: repository.id,
        dependent_id: dependent,
        actor_id: caller?.id ?? null,
        kind,
        proposal,
        details: JSON.stringify(details satisfies Details),
        was_public: Number(seen?.public === true),
        in_app: Number(app),
        is_read: 0,
        created_at: new Date().toISOString(),
      },
      limits.notificationsKept,
    );
    const client = caller?.id ?? repository.ownerId;
    if (isMailed) await queueMail(catalog, { user_id, purpose: 'notification', notification_id: id, client });
  }
}
