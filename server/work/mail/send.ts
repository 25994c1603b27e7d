import type { Logger } from 'pino';
import { isActive } from '../../../storage/catalog/accounts.ts';
import { claimMail, endAttempt, type OutboxRow } from '../../../storage/catalog/outbox.ts';
import type { Catalog } from '../../../storage/catalog/tables.ts';
import type { ServerLimits } from '../../limits.ts';
import type { MailSettings } from './settings.ts';
import { isRefusal, type Letter, post } from './smtp.ts';

const BACKOFF = 4;
/** Older mail is dropped, so that nobody gets a flood of it when a server's mail is switched on again. */
const STALE_MS = 3 * 24 * 3_600_000;

export interface MailContext {
  catalog: Catalog;
  limits: ServerLimits;
  log: Logger;
  mail: MailSettings;
  stopped: AbortSignal;
}

/** Writes a mail at the moment of sending, so that it goes by the rights of that moment. It may find nothing to say. */
export type LetterWriter = (context: MailContext, row: OutboxRow) => Promise<Letter | undefined>;

/** Makes one attempt at a mail of the outbox, if it is due. */
export async function sendMail(
  context: MailContext,
  writers: Record<OutboxRow['purpose'], LetterWriter>,
  id: string,
): Promise<void> {
  const { catalog, limits, log, mail, stopped } = context;
  const row = await claimMail(catalog, id, new Date(Date.now() + 2 * limits.mailMs));
  if (!row) return;
  const { purpose, attempts } = row;
  const isWanted =
    Date.now() - Date.parse(row.created_at) < STALE_MS && (await isActive(catalog, row.user_id));
  const letter = isWanted && (await writers[purpose](context, row));
  let next: Date | undefined;
  try {
    if (letter) await post(mail, letter, AbortSignal.any([stopped, AbortSignal.timeout(limits.mailMs)]));
  } catch (err) {
    if (stopped.aborted) return endAttempt(catalog, id, new Date());
    if (attempts < limits.mailAttempts && !isRefusal(err))
      next = new Date(Date.now() + limits.mailRetryMs * BACKOFF ** (attempts - 1));
    log.warn(
      { err, purpose, attempts },
      next ? 'a mail was not sent, and will be tried again' : 'a mail was given up',
    );
  }
  await endAttempt(catalog, id, next);
}
