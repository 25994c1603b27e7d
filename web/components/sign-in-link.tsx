import { Link, useLocation } from 'react-router';

const SIGN_IN = '/-/sign-in';

/** Leads to the sign-in page, which then leads back here. */
export function SignInLink({ className }: { className?: string }) {
  const { pathname, search, hash } = useLocation();
  if (pathname.startsWith('/-/sign-')) return null;
  return (
    <Link to={SIGN_IN} state={{ from: pathname + search + hash }} className={className}>
      Sign in
    </Link>
  );
}
