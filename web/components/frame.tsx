import { useEffect } from 'react';
import { Link, NavLink, Outlet, useLocation, useNavigationType } from 'react-router';
import { ownerAddress } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { changeSession, useSession } from '../api/session.ts';
import logo from '../logo.svg';
import { ActionButton } from './action.tsx';
import { CrashGuard } from './crash-guard.tsx';
import { Loaded } from './loaded.tsx';
import { SignInLink } from './sign-in-link.tsx';

export function Frame() {
  const { pathname } = useLocation();
  const wentBack = useNavigationType() === 'POP';
  // A new page starts at its top, and a new tab of a page does not.
  useEffect(() => {
    if (!wentBack) scrollTo(0, 0);
  }, [pathname]);
  return (
    <>
      <header className="bar">
        <button type="button" className="skip" onClick={() => document.querySelector('main')?.focus()}>
          Skip to the content
        </button>
        <Link to="/" className="brand">
          <img src={logo} alt="" width={26} height={26} />
          Anchorage
        </Link>
        <nav aria-label="Main">
          <NavLink to="/" end>
            Explore
          </NavLink>
          <OwnPageLink />
          <NavLink to="/-/link">Machining</NavLink>
          <NavLink to="/-/api">API</NavLink>
          <AdminLink />
        </nav>
        <AccountMenu />
      </header>
      <main tabIndex={-1}>
        <Loaded query={useApi('GET /session', {})} what="the page">
          {() => (
            <CrashGuard key={pathname}>
              <Outlet />
            </CrashGuard>
          )}
        </Loaded>
      </main>
    </>
  );
}

function OwnPageLink() {
  const { user } = useSession();
  return (
    user && (
      <NavLink to={ownerAddress(user)} end>
        Yours
      </NavLink>
    )
  );
}

function AdminLink() {
  return useSession().admin && <NavLink to="/-/admin">Admin</NavLink>;
}

function AccountMenu() {
  const { user } = useSession();
  if (!user) return <SignInLink className="button" />;
  return (
    <div className="row">
      <NotificationsLink />
      <Link to="/-/account">{user}</Link>
      <ActionButton act={() => changeSession('DELETE /session', {})}>Sign out</ActionButton>
    </div>
  );
}

function NotificationsLink() {
  const { unread = 0 } = useApi('GET /notifications/unread', {}, { everyMs: 60_000 }).data ?? {};
  return (
    <Link
      to="/-/notifications"
      className="bell"
      title="Notifications"
      aria-label={unread > 0 ? `Notifications ${unread} unread` : 'Notifications'}
    >
      <svg viewBox="0 0 20 20" aria-hidden="true">
        <path d="M3.5 14.5h13L15 12V8A5 5 0 0 0 5 8v4zM8.5 17.5h3" />
      </svg>
      {unread > 0 && <span className="badge">{unread}</span>}
    </Link>
  );
}
