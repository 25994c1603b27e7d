import { addressesOf } from '../../../storage/catalog/mail-addresses.ts';
import { choicesOf, commentText, notificationsOf } from '../../../storage/catalog/notifications.ts';
import type { LetterWriter } from '../../work/mail/send.ts';
import type { Details } from '../../work/notify.ts';
import { describeNotifications } from './describe.ts';

/** The start of a text that fits a subject. A proposal's title may be of any length. */
const SUBJECT = /^.{0,200}/su;

export const notificationLetter: LetterWriter = async (
  { catalog, mail: { origin } },
  { user_id, notification_id },
) => {
  const [stored] = await notificationsOf(catalog, user_id, { 'n.id': notification_id ?? '' });
  const { verified } = await addressesOf(catalog, user_id);
  if (!stored || !verified || !(await choicesOf(catalog, user_id))[stored.kind].mail) return undefined;
  const [notification] = await describeNotifications({ catalog, origin }, user_id, [stored]);
  if (!notification) return undefined;
  const { comment }: Details = JSON.parse(stored.details);
  const said = comment && (await commentText(catalog, comment));
  // Each line is marked, so that a comment cannot pass for the server's own words.
  const quoted = said ? [...said.split(/\r?\n/).map((line) => `> ${line}`), ''] : [];
  return {
    to: verified,
    subject: SUBJECT.exec(notification.text)?.[0] ?? '',
    lines: [
      notification.text,
      '',
      ...quoted,
      notification.url,
      '',
      `Choose what you are told of at ${origin}/-/account`,
    ],
  };
};
