import type { ReactNode } from 'react';
import { useSession } from '../api/session.ts';
import { Notice } from './notice.tsx';
import { SignInLink } from './sign-in-link.tsx';

/** `to` completes "Sign in to …". */
export function SignedIn({ to, children }: { to: string; children: ReactNode }) {
  if (useSession().user) return children;
  return (
    <Notice tone="plain" title="This needs an account">
      <SignInLink /> to {to}.
    </Notice>
  );
}
