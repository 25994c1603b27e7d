import { useLocation } from 'react-router';
import { change, useApi } from '../api/queries.ts';
import { useSession } from '../api/session.ts';
import { ActionButton, ActionForm } from '../components/action.tsx';
import { Field } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import { SignedIn } from '../components/signed-in.tsx';

export function MailAddress() {
  return (
    <Panel title="Mail" note="for notifications, and for a forgotten password">
      <Loaded query={useApi('GET /user/mail', {})} what="your address">
        {({ sendsMail, verified, pending }) => (
          <>
            <p className="padded row">
              {!sendsMail && <span className="quiet">This server sends no mail.</span>}
              <span>{verified ? `Your address is ${verified}.` : 'You have no verified address.'}</span>
              {pending && <span role="status">To verify {pending}, open the link that is mailed to it.</span>}
              {(verified || pending) && (
                <ActionButton act={() => change('DELETE /user/mail', {})}>Remove the address</ActionButton>
              )}
            </p>
            {sendsMail && <AddressForm />}
          </>
        )}
      </Loaded>
    </Panel>
  );
}

function AddressForm() {
  const { hasPassword } = useSession();
  return (
    <ActionForm
      submit="Send a link"
      failure="No link was sent"
      resets
      act={async ({ address = '', current }) => {
        await change('PUT /user/mail', { body: { address, current } });
      }}
    >
      <div className="pair">
        <Field label="New address" name="address" type="email" autoComplete="email" />
        {hasPassword && (
          <Field label="Your password" name="current" type="password" autoComplete="current-password" />
        )}
      </div>
    </ActionForm>
  );
}

/** The page of the link that verifies an address, whose secret is the fragment. */
export function VerifyAddressPage() {
  const { hash } = useLocation();
  return (
    <div className="stack narrow">
      <title>Verify your address · Anchorage</title>
      <h1>Verify your address</h1>
      <SignedIn to="verify your address">
        <ActionForm
          className="panel"
          submit="Verify"
          failure="The address was not verified"
          act={async () => {
            const { verified } = await change('POST /user/mail/verification', {
              body: { secret: hash.slice(1) },
            });
            return <Notice tone="good" title={`Your mail goes to ${verified}`} />;
          }}
        >
          <p>
            Your notifications, and links to reset your password, will go to the address that got this link.
          </p>
        </ActionForm>
      </SignedIn>
    </div>
  );
}
