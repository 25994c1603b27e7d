import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { useLocation, useNavigate } from 'react-router';
import { api, Problem } from '../api/request.ts';
import { setToken } from '../api/token.ts';
import { Field } from '../parts/field.tsx';
import { Notice } from '../parts/notice.tsx';

export function SignInPage() {
  const [text, setText] = useState('');
  const navigate = useNavigate();
  const from: string = useLocation().state?.from ?? '/';
  const signIn = useMutation({
    mutationFn: async (token: string) => {
      // Anything else cannot be sent in a header.
      if (!/^[!-~]+$/.test(token)) throw new Problem(401, {});
      await api('/user', { token });
      setToken(token);
      await navigate(from, { replace: true });
    },
  });
  const { error } = signIn;

  return (
    <div className="stack narrow">
      <title>Sign in · Anchorage</title>
      <h1>Sign in</h1>
      <form
        className="panel form"
        onSubmit={(event) => {
          event.preventDefault();
          signIn.mutate(text.trim());
        }}
      >
        <Field
          label="Token"
          hint="It stays in this browser until you sign out."
          type="password"
          autoComplete="current-password"
          value={text}
          onChange={(event) => setText(event.target.value)}
        />
        {error && (
          <Notice tone="bad" title="Not signed in">
            {error instanceof Problem && error.status === 401
              ? 'No account has this token. Check that you pasted all of it.'
              : error.message}
          </Notice>
        )}
        <button type="submit" className="primary" disabled={signIn.isPending}>
          Sign in
        </button>
      </form>
      <p className="quiet">
        The server prints the first token when it first starts. Its operator makes more accounts with{' '}
        <code>anchorage user add</code>.
      </p>
    </div>
  );
}
