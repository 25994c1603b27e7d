import {
  choicesOf,
  markNotifications,
  notificationsOf,
  setChoices,
} from '../../../storage/catalog/notifications.ts';
import { requireCaller } from '../../http/request.ts';
import { FLAG } from '../../http/route.ts';
import { route } from '../../route.ts';
import type { RequestContext } from '../../services.ts';
import { describeNotifications } from './describe.ts';
import { CHOICES, NOTIFICATION_LIST, type Notification, UNREAD_COUNT } from './responses.ts';

const PLACES = { type: 'object', properties: { app: FLAG, mail: FLAG }, required: ['app', 'mail'] } as const;
const ID = { type: 'string', pattern: '^[\\w-]+$' } as const;

type ListContext = Pick<RequestContext, 'caller' | 'catalog' | 'origin'>;

async function listed(context: ListContext, only: { 'n.is_read'?: number } = {}): Promise<Notification[]> {
  const { id } = requireCaller(context, 'read');
  return describeNotifications(
    context,
    id,
    await notificationsOf(context.catalog, id, { ...only, 'n.in_app': 1 }),
  );
}

async function unreadCount(context: ListContext): Promise<{ unread: number }> {
  return { unread: (await listed(context, { 'n.is_read': 0 })).length };
}

export const notificationRoutes = [
  route(
    {
      id: 'listNotifications',
      method: 'get',
      path: '/notifications',
      summary: "The caller's notifications, the newest first",
      responses: { 200: NOTIFICATION_LIST },
    },
    async (context) => ({ notifications: await listed(context), kept: context.limits.notificationsKept }),
  ),
  route(
    {
      id: 'countUnreadNotifications',
      method: 'get',
      path: '/notifications/unread',
      summary: "How many of the caller's notifications are unread. A visitor has none.",
      responses: { 200: UNREAD_COUNT },
    },
    // A page that is left open goes on asking after its session has ended.
    async (context) => (context.caller ? unreadCount(context) : { unread: 0 }),
  ),
  route(
    {
      id: 'markNotifications',
      method: 'patch',
      path: '/notifications',
      summary: 'Mark notifications as read or unread: those in `ids`, or else all',
      input: {
        type: 'object',
        properties: { read: FLAG, ids: { type: 'array', items: ID } },
        required: ['read'],
      },
      responses: { 200: UNREAD_COUNT },
    },
    async (context, { read, ids }) => {
      await markNotifications(context.catalog, requireCaller(context).id, read, ids);
      return unreadCount(context);
    },
  ),
  route(
    {
      id: 'getNotificationChoices',
      method: 'get',
      path: '/user/notifications',
      summary: 'Where the caller hears of each kind of notification',
      responses: { 200: CHOICES },
    },
    (context) => choicesOf(context.catalog, requireCaller(context, 'read').id),
  ),
  route(
    {
      id: 'setNotificationChoices',
      method: 'patch',
      path: '/user/notifications',
      summary: 'Choose where to hear of some kinds of notification',
      input: {
        type: 'object',
        properties: {
          proposal: PLACES,
          comment: PLACES,
          review: PLACES,
          audit: PLACES,
          dependency: PLACES,
          offer: PLACES,
        },
        additionalProperties: false,
      },
      responses: { 200: CHOICES },
    },
    async (context, choices) => {
      const { id } = requireCaller(context, 'full');
      await setChoices(context.catalog, id, choices);
      return choicesOf(context.catalog, id);
    },
  ),
];
