import { userWithId } from '../../../storage/catalog/accounts.ts';
import { addressesOf } from '../../../storage/catalog/mail-addresses.ts';
import { createResetLink } from '../../../storage/catalog/reset-links.ts';
import type { LetterWriter } from '../../work/mail/send.ts';

/** The link is made only as it is sent, so that neither the outbox nor a backup ever holds it. */
export const resetLetter: LetterWriter = async ({ catalog, limits, mail }, { user_id }) => {
  const [user, { verified }] = [await userWithId(catalog, user_id), await addressesOf(catalog, user_id)];
  if (!user || !verified) return undefined;
  const { url, expiresAt } = await createResetLink(
    catalog,
    user_id,
    mail.origin,
    limits.mailedResetMs,
    'mail',
  );
  return {
    to: verified,
    subject: 'Choose a new password',
    lines: [
      `To choose a new password for the account ${user.name}, open this link:`,
      '',
      url,
      '',
      `It works once, until ${new Date(expiresAt).toUTCString()}.`,
      'If you did not ask for it, ignore this mail, and your password stays as it is.',
    ],
  };
};
