import type { RefusalReason } from '../../server/api.ts';
import { type BodyOf, send } from '../api/client.ts';
import { change, useApi } from '../api/queries.ts';
import { ActionButton, ActionForm } from '../components/action.tsx';
import { Field } from '../components/field.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import { useParameter } from '../components/query-link.tsx';

const REFUSALS: Record<RefusalReason, string> = {
  expired: 'It took too long, or was begun in another browser or tab. Try again.',
  denied: 'The provider did not let you in, or you cancelled there. Try again, or ask whoever runs it.',
  'provider-down': 'The provider does not answer. Try again later, or use a password or a token.',
  'bad-answer': "The provider's answer cannot be used. The server's log has the cause; tell its operator.",
  'needs-name':
    'Your name is taken here, or cannot be part of an address. If you have an account here, sign in to it and link it on its page. Otherwise choose another name.',
  'no-account':
    'No account here is linked to you. Sign in another way and link your account on its page, or ask an admin for one.',
  disabled: 'Your account has been disabled or removed. Ask an admin.',
  'linked-elsewhere': 'You are linked to another account here. Unlink that one first.',
};

async function goToProvider(body: BodyOf<'POST /sign-on'>): Promise<void> {
  location.assign((await send('POST /sign-on', { body })).url);
}

/** Explains the reason that the server has put into the page's address, if there is one. */
function Refusal() {
  const reason = useParameter('refused');
  return (
    Object.hasOwn(REFUSALS, reason) && (
      <Notice tone="bad" title="Signing on did not succeed">
        {REFUSALS[reason as RefusalReason]}
      </Notice>
    )
  );
}

/** The way in through the server's OpenID provider, if it has one. */
export function SignOnForm({ returnTo }: { returnTo: string | undefined }) {
  const provider = useApi('GET /sign-on', {}).data?.provider;
  const [needsName, from] = [useParameter('refused') === 'needs-name', useParameter('from')];
  if (!provider) return null;
  return (
    <>
      <Refusal />
      <ActionForm
        className="panel"
        submit={`Continue with ${provider}`}
        failure="Not signed in"
        act={({ name }) => goToProvider({ name, returnTo: returnTo ?? (from || '/') })}
      >
        {needsName && (
          <Field
            label="Name for your new account"
            name="name"
            pattern="[a-z0-9][a-z0-9_\-]*"
            maxLength={39}
            hint="Small letters, digits and hyphens. It is part of your files' addresses."
          />
        )}
      </ActionForm>
    </>
  );
}

/** Links an existing account to the provider, or unlinks it. */
export function SignOnPanel() {
  const { provider, linked } = useApi('GET /sign-on', {}).data ?? {};
  if (!provider) return null;
  const action = linked ? (
    <ActionButton key="unlink" act={() => change('DELETE /sign-on', {})}>
      Unlink
    </ActionButton>
  ) : (
    <ActionButton key="link" act={() => goToProvider({ link: true, returnTo: '/-/account' })}>
      Link it
    </ActionButton>
  );
  return (
    <>
      <Refusal />
      <Panel title="Sign-on" actions={action}>
        <p className="padded">
          {linked
            ? `You can sign in through ${provider}. Git and the API still use tokens.`
            : `Link this account to ${provider}, to sign in through it.`}
        </p>
      </Panel>
    </>
  );
}
