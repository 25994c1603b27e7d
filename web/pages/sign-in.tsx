import { Link, Navigate, useLocation } from 'react-router';
import { changeSession, useSession } from '../api/session.ts';
import { ActionForm } from '../components/action.tsx';
import { Field } from '../components/field.tsx';
import { Notice } from '../components/notice.tsx';
import { QueryLink, useParameter } from '../components/query-link.tsx';
import { SignOnForm } from './sign-on.tsx';

export function SignInPage() {
  const { user, signUp } = useSession();
  const { state } = useLocation();
  const withToken = useParameter('with') === 'token';
  if (user) return <Navigate to={state?.from ?? '/'} replace />;
  return (
    <div className="stack narrow">
      <title>Sign in · Anchorage</title>
      <h1>Sign in</h1>
      <SignOnForm returnTo={state?.from} />
      <ActionForm
        key={String(withToken)}
        className="panel"
        submit="Sign in"
        failure="Not signed in"
        act={({ name, password, token }) =>
          changeSession('POST /session', { body: { name, password, token: token?.trim() } })
        }
        beside={
          <QueryLink className="last" replace state={state} changes={{ with: withToken ? null : 'token' }}>
            Use a {withToken ? 'password' : 'token'}
          </QueryLink>
        }
      >
        {withToken ? (
          <Field
            label="Token"
            name="token"
            type="password"
            autoComplete="off"
            hint="The server prints the admin's token when it first starts."
          />
        ) : (
          <>
            <Field label="Name" name="name" autoComplete="username" />
            <Field
              label="Password"
              name="password"
              type="password"
              autoComplete="current-password"
              hint={<Link to="/-/forgot-password">Forgot it?</Link>}
            />
          </>
        )}
      </ActionForm>
      <p className="quiet">
        New here?{' '}
        {signUp ? (
          <Link to="/-/sign-up" replace state={state}>
            Make an account
          </Link>
        ) : (
          "Ask the server's operator for an account"
        )}
        .
      </p>
    </div>
  );
}

export function SignUpPage() {
  const { user, signUp } = useSession();
  const { state } = useLocation();
  if (user) return <Navigate to={state?.from ?? '/'} replace />;
  return (
    <div className="stack narrow">
      <title>Sign up · Anchorage</title>
      <h1>Make an account</h1>
      {signUp ? (
        <ActionForm
          className="panel"
          submit="Sign up"
          failure="No account was made"
          act={({ name = '', password = '' }) => changeSession('POST /sign-up', { body: { name, password } })}
        >
          <Field
            label="Name"
            name="name"
            autoComplete="username"
            hint="Small letters, digits and hyphens. It is part of your files' addresses."
          />
          <NewPassword label="Password" />
        </ActionForm>
      ) : (
        <Notice tone="plain" title="Signing up is switched off here">
          Ask the server's operator for an account.
        </Notice>
      )}
      <p className="quiet">
        Been here before?{' '}
        <Link to="/-/sign-in" replace state={state}>
          Use your account
        </Link>
        .
      </p>
    </div>
  );
}

export function NewPassword({ label }: { label: string }) {
  return (
    <Field
      label={label}
      name="password"
      type="password"
      autoComplete="new-password"
      minLength={10}
      hint="At least 10 characters."
    />
  );
}
