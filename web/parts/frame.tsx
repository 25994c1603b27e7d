import { useEffect } from 'react';
import { Link, NavLink, Outlet, useLocation } from 'react-router';
import { useAccount } from '../api/queries.ts';
import { setToken, useToken } from '../api/token.ts';
import logo from '../logo.svg';
import { SignInLink } from './sign-in-link.tsx';

export function Frame() {
  const { key } = useLocation();
  useEffect(() => {
    scrollTo(0, 0);
  }, [key]);
  return (
    <>
      <header className="bar">
        <Link to="/" className="brand">
          <img src={logo} alt="" width={26} height={26} />
          Anchorage
        </Link>
        <nav aria-label="Main">
          <NavLink to="/" end>
            Repositories
          </NavLink>
          <NavLink to="/-/link">New link</NavLink>
        </nav>
        <AccountMenu />
      </header>
      <main>
        <Outlet />
      </main>
    </>
  );
}

function AccountMenu() {
  const token = useToken();
  const account = useAccount();
  if (token === null) return <SignInLink className="button" />;
  return (
    <div className="row">
      <strong>{account?.user}</strong>
      <button type="button" onClick={() => setToken(null)}>
        Sign out
      </button>
    </div>
  );
}
