import type { BodyOf } from '../api/client.ts';
import { change, useApi } from '../api/queries.ts';
import { useSession } from '../api/session.ts';
import { ActionButton, ActionForm } from '../components/action.tsx';
import { CopyField } from '../components/copy-field.tsx';
import { Choice, Field } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import { SignedIn } from '../components/signed-in.tsx';
import { Table } from '../components/table.tsx';
import { Time } from '../components/time.tsx';
import { MailAddress } from './mail-address.tsx';
import { NotificationChoices } from './notification-choices.tsx';
import { NewPassword } from './sign-in.tsx';
import { SignOnPanel } from './sign-on.tsx';

type Scope = BodyOf<'POST /user/tokens'>['scope'];

export function AccountPage() {
  return (
    <div className="stack medium">
      <title>Your account · Anchorage</title>
      <h1>Your account</h1>
      <SignedIn to="see your tokens">
        <Tokens />
        <Password />
        <SignOnPanel />
        <MailAddress />
        <NotificationChoices />
      </SignedIn>
    </div>
  );
}

function Tokens() {
  return (
    <Panel title="Tokens" note="for git, where one is the password, and for the API">
      <Loaded query={useApi('GET /user/tokens', {})} what="your tokens">
        {({ tokens }) => (
          <Table columns={['Name', 'Scope', 'Expires', 'Action']} rows={tokens} empty="You have none.">
            {({ id, name, scope, expiresAt }) => (
              <>
                <td>{name ?? 'First token'}</td>
                <td>{scope}</td>
                <td>{expiresAt ? <Time at={expiresAt} /> : 'never'}</td>
                <td>
                  <ActionButton key={id} act={() => change('DELETE /user/tokens/:id', { id })}>
                    Revoke
                  </ActionButton>
                </td>
              </>
            )}
          </Table>
        )}
      </Loaded>
      <ActionForm
        submit="Make a token"
        failure="No token was made"
        resets
        act={async ({ name = '', scope, days }) => {
          const { token } = await change('POST /user/tokens', {
            body: { name, scope: scope as Scope, days: Number(days) || undefined },
          });
          return (
            <Notice tone="good" title="Copy it now: it is shown only once">
              <CopyField label="New token" text={token} />
            </Notice>
          );
        }}
      >
        <div className="pair">
          <Field label="What it is for" name="name" placeholder="Laptop" maxLength={100} />
          <Choice label="Scope" name="scope" defaultValue="write">
            <option value="read">Read</option>
            <option value="write">Read and write</option>
            <option value="full">Full, with settings</option>
          </Choice>
          <Choice label="Expires" name="days" defaultValue="90">
            <option value="7">In a week</option>
            <option value="90">In 90 days</option>
            <option value="365">In a year</option>
            <option value="">Never</option>
          </Choice>
        </div>
      </ActionForm>
    </Panel>
  );
}

function Password() {
  const { hasPassword } = useSession();
  return (
    <Panel title="Password" note={!hasPassword && 'you have none yet'}>
      <ActionForm
        submit="Set the password"
        failure="The password was not changed"
        resets
        act={async ({ password = '', current }) => {
          await change('PUT /user/password', { body: { password, current } });
          return <Notice tone="good" title="The password is set, and every other browser is signed out" />;
        }}
      >
        <div className="pair">
          {hasPassword && (
            <Field label="Present password" name="current" type="password" autoComplete="current-password" />
          )}
          <NewPassword label="New password" />
        </div>
      </ActionForm>
    </Panel>
  );
}
