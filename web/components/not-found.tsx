import { Link } from 'react-router';
import { useSession } from '../api/session.ts';
import { SignInLink } from './sign-in-link.tsx';

export function NotFoundPage() {
  const { user } = useSession();
  return (
    <div className="empty">
      <title>Not found · Anchorage</title>
      <h1>Nothing at this address</h1>
      <p>It does not exist, or it is private{user && ' and not shared with you'}.</p>
      <div className="row">
        {!user && <SignInLink className="button primary" />}
        <Link to="/" className="button">
          See the repositories
        </Link>
      </div>
    </div>
  );
}
