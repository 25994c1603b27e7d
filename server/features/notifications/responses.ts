import { NOTIFICATION_KINDS } from '../../../storage/catalog/notifications.ts';
import {
  array,
  BOOLEAN,
  described,
  INTEGER,
  literal,
  named,
  object,
  STRING,
  TIME,
  type TypeOf,
} from '../../http/schemas/schema.ts';

const NOTIFICATION = named(
  'Notification',
  object({
    id: STRING,
    kind: literal(...NOTIFICATION_KINDS),
    text: described('What has happened, in one sentence.', STRING),
    url: described('The page that shows it.', STRING),
    read: BOOLEAN,
    at: TIME,
  }),
);
export type Notification = TypeOf<typeof NOTIFICATION>;

export const NOTIFICATION_LIST = named(
  'NotificationList',
  object({
    notifications: array(NOTIFICATION),
    kept: described('How many the server keeps for one user.', INTEGER),
  }),
);

export const UNREAD_COUNT = named('UnreadCount', object({ unread: INTEGER }));

const PLACES = named('NotificationPlaces', object({ app: BOOLEAN, mail: BOOLEAN }));

export const CHOICES = named(
  'NotificationChoices',
  object({
    proposal: PLACES,
    comment: PLACES,
    review: PLACES,
    audit: PLACES,
    dependency: PLACES,
    offer: PLACES,
  }),
);
