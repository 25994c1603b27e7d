/** The mail that is yet to be sent. A row says only what a mail is for, so it holds no address, text or token. */
import { randomUUIDv7 } from 'node:crypto';
import type { Catalog, Tables } from './tables.ts';

export type OutboxRow = Tables['outbox'];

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
