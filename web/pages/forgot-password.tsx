import { send } from '../api/client.ts';
import { ActionForm } from '../components/action.tsx';
import { Field } from '../components/field.tsx';
import { Notice } from '../components/notice.tsx';

export function ForgotPasswordPage() {
  return (
    <div className="stack narrow">
      <title>Reset your password · Anchorage</title>
      <h1>Reset your password</h1>
      <ActionForm
        className="panel"
        submit="Send a link"
        failure="No link was sent"
        act={async ({ account = '' }) => {
          await send('POST /password-reset', { body: { account } });
          return <Notice tone="good" title="If that account has a verified address, a link is on its way" />;
        }}
      >
        <Field label="Name or mail address" name="account" autoComplete="username" maxLength={254} />
      </ActionForm>
      <p className="quiet">If you get no mail, ask an admin for a link.</p>
    </div>
  );
}
