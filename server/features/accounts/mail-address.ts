/** An account's mail address, which is used only once a link that was sent to it has been opened. */

import { raiseLimit } from '../../../model/limits.ts';
import type { User } from '../../../storage/catalog/accounts.ts';
import { userWithId } from '../../../storage/catalog/accounts.ts';
import { recordActivity } from '../../../storage/catalog/activity.ts';
import {
  addressesOf,
  createVerification,
  removeAddresses,
  setPendingAddress,
  verifyAddress,
} from '../../../storage/catalog/mail-addresses.ts';
import { queueAccountMail } from '../../../storage/catalog/outbox.ts';
import { endResetLinks } from '../../../storage/catalog/reset-links.ts';
import type { Catalog } from '../../../storage/catalog/tables.ts';
import { Problem } from '../../http/problem.ts';
import { requireCaller } from '../../http/request.ts';
import { requireMail } from '../../http/require-mail.ts';
import { TEXT } from '../../http/route.ts';
import {
  BOOLEAN,
  described,
  named,
  nullable,
  object,
  STRING,
  type TypeOf,
} from '../../http/schemas/schema.ts';
import { route } from '../../route.ts';
import type { Services } from '../../services.ts';
import type { LetterWriter } from '../../work/mail/send.ts';
import { MAIL_ADDRESS } from '../../work/mail/settings.ts';
import { requirePresentPassword } from './present-password.ts';

const ADDRESS_STATE = named(
  'MailAddress',
  object({
    sendsMail: described('Whether this server sends mail at all.', BOOLEAN),
    verified: described('Where mail goes.', nullable(STRING)),
    pending: described('An address whose link has not been opened yet.', nullable(STRING)),
  }),
);

async function stateOf(
  { catalog, mail }: Pick<Services, 'catalog' | 'mail'>,
  { id }: User,
): Promise<TypeOf<typeof ADDRESS_STATE>> {
  return { sendsMail: mail !== undefined, ...(await addressesOf(catalog, id)) };
}

/** Makes a change of the verified address. A reset link that went to the earlier one stops working. */
function changeAddress(
  catalog: Catalog,
  user: User,
  change: (transaction: Catalog) => Promise<void>,
): Promise<void> {
  return catalog.transaction().execute(async (transaction) => {
    const before = (await addressesOf(transaction, user.id)).verified;
    await change(transaction);
    const after = (await addressesOf(transaction, user.id)).verified;
    if (before === after) return;
    await endResetLinks(transaction, user.id);
    await recordActivity(transaction, user.id, user, {
      kind: 'account',
      what: 'mail address',
      before,
      after,
    });
  });
}

export const verificationLetter: LetterWriter = async ({ catalog, limits, mail }, { user_id }) => {
  const user = await userWithId(catalog, user_id);
  const made = await createVerification(catalog, user_id, limits.verificationMs);
  if (!user || !made) return undefined;
  return {
    to: made.address,
    subject: 'Verify your address',
    lines: [
      `To get the mail of the account ${user.name} at this address, open this link and sign in:`,
      '',
      `${mail.origin}/-/verify-address#${made.secret}`,
      '',
      'If that account is not yours, ignore this mail.',
    ],
  };
};

export const mailAddressRoutes = [
  route(
    {
      id: 'getMailAddress',
      method: 'get',
      path: '/user/mail',
      summary: "The caller's mail address",
      responses: { 200: ADDRESS_STATE },
    },
    (context) => stateOf(context, requireCaller(context, 'full')),
  ),
  route(
    {
      id: 'setMailAddress',
      method: 'put',
      path: '/user/mail',
      summary: 'Give a mail address, and have a link sent to it that verifies it',
      input: {
        type: 'object',
        properties: { address: { ...TEXT, maxLength: 254 }, current: { type: 'string' } },
        required: ['address'],
      },
      responses: { 200: ADDRESS_STATE },
    },
    async (context, { address, current }) => {
      const user = requireCaller(context, 'full');
      requireMail(context);
      if (!MAIL_ADDRESS.test(address))
        throw new Problem('invalid-request', 'That is not a mail address. Give one such as ann@example.com.');
      // Whoever chooses the address can have the password reset.
      await requirePresentPassword(context, user.id, current);
      const most = context.limits.accountMailsPerHour;
      await context.catalog.transaction().execute(async (transaction) => {
        await setPendingAddress(transaction, user.id, address);
        if (!(await queueAccountMail(transaction, user.id, 'verification', most)))
          throw new Problem(
            'rate-limit',
            `${most} links have been sent within an hour. Wait a while. ${raiseLimit('accountMailsPerHour')}`,
          );
      });
      context.wake();
      return stateOf(context, user);
    },
  ),
  route(
    {
      id: 'verifyMailAddress',
      method: 'post',
      path: '/user/mail/verification',
      summary: "Verify the caller's pending address with the secret of its link",
      input: { type: 'object', properties: { secret: TEXT }, required: ['secret'] },
      responses: { 200: ADDRESS_STATE },
    },
    async (context, { secret }) => {
      // The link alone is not enough, or a stranger at a mistyped address could go on to reset the password.
      const user = requireCaller(context, 'full');
      await changeAddress(context.catalog, user, async (transaction) => {
        if (!(await verifyAddress(transaction, user.id, secret)))
          throw new Problem(
            'bad-mail-link',
            "This link has expired, has been used or replaced, or is another account's. Give the address again for a new one.",
          );
      });
      return stateOf(context, user);
    },
  ),
  route(
    {
      id: 'removeMailAddress',
      method: 'delete',
      path: '/user/mail',
      summary: "Remove the caller's mail address",
      responses: { 200: ADDRESS_STATE },
    },
    async (context) => {
      const user = requireCaller(context, 'full');
      await changeAddress(context.catalog, user, (transaction) => removeAddresses(transaction, user.id));
      return stateOf(context, user);
    },
  ),
];
