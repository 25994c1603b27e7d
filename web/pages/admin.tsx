import { type ReactNode, useState } from 'react';
import { Link } from 'react-router';
import type { Account } from '../../server/api.ts';
import { ownerAddress, storageAddress } from '../address.ts';
import { change, useApi } from '../api/queries.ts';
import { useSession } from '../api/session.ts';
import { Dialog } from '../changes/dialog.tsx';
import { ActionButton, ActionForm } from '../components/action.tsx';
import { CopyField } from '../components/copy-field.tsx';
import { Choice, Field } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import { SignedIn } from '../components/signed-in.tsx';
import { Table } from '../components/table.tsx';
import { Time } from '../components/time.tsx';

export function AdminPage() {
  return (
    <div className="stack">
      <title>Admin · Anchorage</title>
      <h1>Admin</h1>
      <SignedIn to="manage accounts">
        {useSession().admin ? (
          <Administration />
        ) : (
          <Notice tone="plain" title="Only an admin manages accounts" />
        )}
      </SignedIn>
    </div>
  );
}

function Administration() {
  return (
    <Loaded query={useApi('GET /users', {})} what="the accounts">
      {({ users, orphanedOrganisations }) => (
        <>
          {orphanedOrganisations.length > 0 && <Orphans names={orphanedOrganisations} />}
          <Accounts accounts={users} />
          <NewAccount />
        </>
      )}
    </Loaded>
  );
}

function Accounts({ accounts }: { accounts: Account[] }) {
  const [[sought, setSought], [chosen, choose]] = [useState(''), useState<string>()];
  const managed = accounts.find(({ user }) => user === chosen);
  return (
    <Panel
      title="Accounts"
      actions={
        <input
          type="search"
          aria-label="Find a user"
          placeholder="Find a user"
          value={sought}
          onChange={(event) => setSought(event.target.value)}
        />
      }
    >
      <Table
        columns={['Name', 'State', 'Since', 'Repositories', 'Tokens', 'Sessions', 'Action']}
        rows={accounts.filter(({ user }) => user.includes(sought.trim().toLowerCase()))}
        empty="No user has such a name."
      >
        {({ user, admin, disabled, createdAt, repositories, tokens, sessions }) => (
          <>
            <td>
              <Link to={ownerAddress(user)}>{user}</Link> {admin && <span className="badge">Admin</span>}
            </td>
            <td>
              <span className={`badge ${disabled ? 'bad' : 'good'}`}>{disabled ? 'Disabled' : 'Active'}</span>
            </td>
            <td>
              <Time at={createdAt} />
            </td>
            <td>{repositories}</td>
            <td>{tokens}</td>
            <td>{sessions}</td>
            <td>
              <button type="button" aria-label={`Manage ${user}`} onClick={() => choose(user)}>
                Manage
              </button>
            </td>
          </>
        )}
      </Table>
      {managed && (
        <Dialog title={`Manage ${managed.user}`} close={() => choose(undefined)}>
          {(cancel) => <Actions account={managed} cancel={cancel} />}
        </Dialog>
      )}
    </Panel>
  );
}

function ResetLink({ user, url, expiresAt }: Record<'user' | 'url' | 'expiresAt', string>) {
  return (
    <Notice tone="good" title={`Give this link to ${user}`}>
      <p>
        It lets them choose a password, once, until <Time at={expiresAt} />.
      </p>
      <CopyField label={`Link for ${user}`} text={url} />
    </Notice>
  );
}

function Actions({ account, cancel }: { account: Account; cancel: ReactNode }) {
  const { user: name, admin, disabled, repositories } = account;
  return (
    <>
      <div className="row padded">
        <ActionButton act={() => change('PATCH /users/:name', { name, body: { disabled: !disabled } })}>
          {disabled ? 'Enable' : 'Disable'}
        </ActionButton>
        <ActionButton act={() => change('PATCH /users/:name', { name, body: { admin: !admin } })}>
          {admin ? 'Make an ordinary user' : 'Make an admin'}
        </ActionButton>
        <ActionButton act={() => change('DELETE /users/:name/sessions', { name })}>End sessions</ActionButton>
        <ActionButton act={() => change('DELETE /users/:name/tokens', { name })}>
          End tokens and sessions
        </ActionButton>
        <Link className="button" to={storageAddress(name)}>
          Storage and quota
        </Link>
      </div>
      <ActionForm
        submit="Make a link to reset the password"
        failure="No link was made"
        act={async () => <ResetLink {...(await change('POST /users/:name/reset-link', { name }))} />}
      />
      <ActionForm
        submit="Remove for good"
        failure="The account was not removed"
        beside={cancel}
        act={async ({ confirmed, transferTo }) => {
          if (confirmed !== name) throw new Error(`Type ${name} to confirm.`);
          await change('DELETE /users/:name', { name, transferTo });
        }}
      >
        <Field
          label="To remove the account, type its name"
          name="confirmed"
          autoComplete="off"
          hint="This cannot be undone. Comments and proposals stay, and nobody else can take the name."
        />
        {repositories > 0 && (
          <Field
            label="New owner of the repositories"
            name="transferTo"
            hint="A user or an organisation. The old addresses keep working."
          />
        )}
      </ActionForm>
    </>
  );
}

function NewAccount() {
  return (
    <Panel title="New account">
      <ActionForm
        submit="Make the account"
        failure="No account was made"
        resets
        act={async ({ name = '' }) => {
          await change('POST /users', { body: { name } });
          // The account's first token is for programs that make accounts, and nobody has seen this one.
          await change('DELETE /users/:name/tokens', { name });
          return <ResetLink {...(await change('POST /users/:name/reset-link', { name }))} />;
        }}
      >
        <Field label="Name" name="name" autoComplete="off" hint="Small letters, digits and hyphens." />
      </ActionForm>
    </Panel>
  );
}

function Orphans({ names }: { names: string[] }) {
  return (
    <Panel title="Organisations that need an owner" note="because theirs are all disabled">
      <ActionForm
        submit="Make them an owner"
        failure="No owner was named"
        resets
        act={async ({ name = '', user = '' }) => {
          await change('PUT /orgs/:name/members/:user', { name, user: user.trim(), body: { role: 'owner' } });
        }}
      >
        <div className="pair">
          <Choice label="Organisation" name="name">
            {names.map((name) => (
              <option key={name}>{name}</option>
            ))}
          </Choice>
          <Field label="User" name="user" />
        </div>
      </ActionForm>
    </Panel>
  );
}
