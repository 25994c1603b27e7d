import { Link } from 'react-router';
import type { Notification } from '../../server/api.ts';
import { change, useApi } from '../api/queries.ts';
import { ActionButton } from '../components/action.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { SignedIn } from '../components/signed-in.tsx';
import { Table } from '../components/table.tsx';
import { Time } from '../components/time.tsx';

function mark(notifications: Notification[], read: boolean): Promise<unknown> {
  return change('PATCH /notifications', { body: { read, ids: notifications.map(({ id }) => id) } });
}

export function NotificationsPage() {
  return (
    <div className="stack medium">
      <title>Notifications · Anchorage</title>
      <h1>Notifications</h1>
      <SignedIn to="see your notifications">
        <NotificationList />
      </SignedIn>
    </div>
  );
}

function NotificationList() {
  return (
    <Loaded query={useApi('GET /notifications', {})} what="your notifications">
      {({ notifications, kept }) => {
        const unread = notifications.filter(({ read }) => !read);
        return (
          <>
            <Panel
              title={`${unread.length} unread`}
              actions={
                unread.length > 0 && (
                  <ActionButton act={() => mark(unread, true)}>Mark all as read</ActionButton>
                )
              }
            >
              <Table
                columns={['What happened', 'When', 'Action']}
                rows={notifications}
                className="wide"
                empty="You have none."
              >
                {(notification) => <Cells key={notification.id} notification={notification} />}
              </Table>
            </Panel>
            <p className="quiet">
              Your latest {kept.toLocaleString('en')} are kept. Choose what you are told of in{' '}
              <Link to="/-/account">your account</Link>.
            </p>
          </>
        );
      }}
    </Loaded>
  );
}

function Cells({ notification }: { notification: Notification }) {
  const { text, url, read, at } = notification;
  // If the marking fails, the notification stays unread, and the link still leads on.
  const markFollowed = (): void => void mark([notification], true).catch(() => {});
  return (
    <>
      <td>
        <Link to={new URL(url).pathname} onClick={markFollowed}>
          {read ? text : <strong>{text}</strong>}
        </Link>
      </td>
      <td>
        <Time at={at} />
      </td>
      <td>
        <ActionButton act={() => mark([notification], !read)}>
          Mark as {read ? 'unread' : 'read'}
        </ActionButton>
      </td>
    </>
  );
}
