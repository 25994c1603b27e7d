/** The mail that is yet to be sent. A row says only what a mail is for, so it holds no address, text or token. */
import { randomUUIDv7 } from 'node:crypto';
import { type DueWork, inTurns } from './due-work.ts';
import type { Catalog, Tables } from './tables.ts';

export type OutboxRow = Tables['outbox'];

const HOUR_MS = 3_600_000;

export async function queueMail(
  catalog: Catalog,
  mail: Pick<OutboxRow, 'user_id' | 'purpose' | 'notification_id' | 'client'>,
): Promise<void> {
  const now = new Date().toISOString();
  await catalog
    .insertInto('outbox')
    .values({ ...mail, id: randomUUIDv7(), attempts: 0, next_at: now, created_at: now })
    .execute();
}

/** Queues a mail about an account, unless it has had `most` of that purpose within an hour. Says whether it did. */
export async function queueAccountMail(
  catalog: Catalog,
  user_id: string,
  purpose: 'verification' | 'reset',
  most: number,
): Promise<boolean> {
  const recent = await catalog
    .selectFrom('outbox')
    .select('id')
    .where((row) => row.and({ user_id, purpose }))
    .where('created_at', '>', anHourAgo())
    .execute();
  if (recent.length >= most) return false;
  // These have a turn of their own, so that they never wait behind the notifications that the user has caused.
  await queueMail(catalog, { user_id, purpose, notification_id: null, client: `account ${user_id}` });
  return true;
}

/** Lists the mail that has been due longest, for each user who has caused some. */
export function dueMail(catalog: Catalog, each: number): Promise<DueWork[]> {
  const due = catalog
    .selectFrom('outbox')
    .select(['id', 'client', 'next_at as since'])
    .where('next_at', '<=', new Date().toISOString());
  return inTurns(catalog, due, each);
}

/** Claims a mail for one attempt, if it is due. It falls due again at `until`, should its sender die. */
export function claimMail(catalog: Catalog, id: string, until: Date): Promise<OutboxRow | undefined> {
  return catalog
    .updateTable('outbox')
    .set((row) => ({ next_at: until.toISOString(), attempts: row('attempts', '+', 1) }))
    .where('id', '=', id)
    .where('next_at', '<=', new Date().toISOString())
    .returningAll()
    .executeTakeFirst();
}

/** Without `next`, the mail is finished. Its row stays for an hour, so that `queueAccountMail` can count it. */
export async function endAttempt(catalog: Catalog, id: string, next?: Date): Promise<void> {
  await catalog
    .updateTable('outbox')
    .set({ next_at: next?.toISOString() ?? null })
    .where('id', '=', id)
    .execute();
  await catalog
    .deleteFrom('outbox')
    .where('next_at', 'is', null)
    .where('created_at', '<=', anHourAgo())
    .execute();
}

function anHourAgo(): string {
  return new Date(Date.now() - HOUR_MS).toISOString();
}
