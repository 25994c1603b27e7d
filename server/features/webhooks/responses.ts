import {
  array,
  BOOLEAN,
  described,
  INTEGER,
  MESSAGE,
  named,
  nullable,
  object,
  STRING,
  STRINGS,
  TIME,
  type TypeOf,
} from '../../http/schemas/schema.ts';

const WEBHOOK_FIELDS = { id: STRING, url: STRING, events: STRINGS };

export const WEBHOOK = named('Webhook', object(WEBHOOK_FIELDS));
export type WebhookSummary = TypeOf<typeof WEBHOOK>;

export const WEBHOOK_LIST = named('WebhookList', object({ webhooks: array(WEBHOOK) }));

export const NEW_WEBHOOK = named('NewWebhook', object({ ...WEBHOOK_FIELDS, secret: STRING }));

const DELIVERY = named(
  'Delivery',
  object({
    id: STRING,
    event: STRING,
    at: TIME,
    attempts: INTEGER,
    delivered: BOOLEAN,
    outcome: described('What came of the latest attempt.', nullable(MESSAGE)),
    nextAt: described('This is null once it is delivered or given up.', nullable(TIME)),
  }),
);

export const WEBHOOK_DETAIL = named(
  'WebhookDetail',
  object({ ...WEBHOOK_FIELDS, deliveries: array(DELIVERY) }),
);
