import { useLocation, useNavigate } from 'react-router';
import { changeSession } from '../api/session.ts';
import { ActionForm } from '../components/action.tsx';
import { NewPassword } from './sign-in.tsx';

/** The page of a reset link, whose secret is the address's fragment. */
export function NewPasswordPage() {
  const [{ hash }, navigate] = [useLocation(), useNavigate()];
  return (
    <div className="stack narrow">
      <title>Choose a password · Anchorage</title>
      <h1>Choose a password</h1>
      <ActionForm
        className="panel"
        submit="Set the password"
        failure="The password was not changed"
        act={async ({ password = '' }) => {
          await changeSession('POST /new-password', { body: { secret: hash.slice(1), password } });
          await navigate('/', { replace: true });
        }}
      >
        <NewPassword label="New password" />
      </ActionForm>
      <p className="quiet">This signs you in here, and signs you out in every other browser.</p>
    </div>
  );
}
