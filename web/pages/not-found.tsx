import { Link } from 'react-router';
import { useToken } from '../api/token.ts';
import { SignInLink } from '../parts/sign-in-link.tsx';

export function NotFoundPage() {
  const token = useToken();
  return (
    <div className="empty">
      <title>Not found · Anchorage</title>
      <h1>Nothing at this address</h1>
      <p>It does not exist, or it is private{token && ' and not shared with you'}.</p>
      <div className="row">
        {token === null && <SignInLink className="button primary" />}
        <Link to="/" className="button">
          See the repositories
        </Link>
      </div>
    </div>
  );
}
