import { setTimeout as sleep } from 'node:timers/promises';
import { resettableAccounts } from '../../../storage/catalog/mail-addresses.ts';
import { queueAccountMail } from '../../../storage/catalog/outbox.ts';
import { requireMail } from '../../http/require-mail.ts';
import { TEXT } from '../../http/route.ts';
import { literal, named, object } from '../../http/schemas/schema.ts';
import { route } from '../../route.ts';

/** Far longer than queueing a mail takes, so that the answer's time does not tell whether one was queued. */
const ANSWER_MS = 250;

export const passwordResetRoutes = [
  route(
    {
      id: 'askForPasswordReset',
      method: 'post',
      path: '/password-reset',
      summary: 'Have a reset link mailed. The answer is the same whether or not the account exists.',
      input: {
        type: 'object',
        properties: { account: { ...TEXT, maxLength: 254, pattern: '^[^\\x00]*$' } },
        required: ['account'],
      },
      responses: { 200: named('ResetAsked', object({ asked: literal(true) })) },
    },
    async (context, { account }) => {
      requireMail(context);
      const due = sleep(ANSWER_MS);
      await context.catalog.transaction().execute(async (transaction) => {
        for (const id of await resettableAccounts(transaction, account.trim()))
          await queueAccountMail(transaction, id, 'reset', context.limits.accountMailsPerHour);
      });
      await due;
      context.wake();
      return { asked: true } as const;
    },
  ),
];
