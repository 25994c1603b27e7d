import { Link, useNavigate } from 'react-router';
import { ownerAddress } from '../address.ts';
import { type AnswerOf, type BodyOf, send } from '../api/client.ts';
import { change, queryClient, useApi } from '../api/queries.ts';
import { useSession } from '../api/session.ts';
import { ActionButton, ActionForm } from '../components/action.tsx';
import { Choice, Field } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { SignedIn } from '../components/signed-in.tsx';
import { Table } from '../components/table.tsx';

type Role = BodyOf<'PUT /orgs/:name/members/:user'>['role'];
type Membership = AnswerOf<'GET /orgs'>['organisations'][number];

/** The organisations of whoever is signed in. The list is empty until it has loaded. */
export function useMemberships(): Membership[] {
  return useApi('GET /orgs', {}, { enabled: useSession().user !== null }).data?.organisations ?? [];
}

export function NewOrganisationPage() {
  const navigate = useNavigate();
  return (
    <div className="stack narrow">
      <title>New organisation · Anchorage</title>
      <h1>New organisation</h1>
      <SignedIn to="make an organisation">
        <p className="quiet">
          An organisation owns a team's repositories, so that they do not depend on one person's account.
        </p>
        <ActionForm
          className="panel"
          submit="Create"
          failure="No organisation was made"
          act={async ({ name = '' }) => {
            await change('POST /orgs', { body: { name } });
            await navigate(ownerAddress(name));
          }}
        >
          <Field
            label="Name"
            name="name"
            hint="Small letters, digits and hyphens. It is part of its files' addresses."
          />
        </ActionForm>
      </SignedIn>
    </div>
  );
}

export function Organisations() {
  return (
    <Panel
      title="Your organisations"
      actions={
        <Link className="button" to="/-/new-organisation">
          New organisation
        </Link>
      }
    >
      <Loaded query={useApi('GET /orgs', {})} what="your organisations">
        {({ organisations }) => (
          <Table columns={['Name', 'Your role']} rows={organisations} empty="You are in none.">
            {({ name, role }) => (
              <>
                <td>
                  <Link to={ownerAddress(name)}>{name}</Link>
                </td>
                <td>{role}</td>
              </>
            )}
          </Table>
        )}
      </Loaded>
    </Panel>
  );
}

/** What members see of an organisation besides its repositories. */
export function Members({ name, role }: Membership) {
  const [self, navigate] = [useSession().user ?? '', useNavigate()];
  const isOwner = role === 'owner';

  // The page is left before anything is loaded again, since its members can no longer be seen.
  async function depart(question: string, request: () => Promise<unknown>): Promise<void> {
    if (!confirm(question)) return;
    await request();
    queryClient.removeQueries({ predicate: ({ queryKey }) => String(queryKey[0]).includes('/orgs') });
    queryClient.removeQueries({ type: 'inactive' });
    await navigate(ownerAddress(self));
  }
  const leave = () =>
    depart(`Leave ${name}? Only an owner can add you again.`, () =>
      send('DELETE /orgs/:name/members/:user', { name, user: self }),
    );
  const remove = () =>
    depart(`Remove ${name} for good? Its name cannot be used again.`, () =>
      send('DELETE /orgs/:name', { name }),
    );

  return (
    <Panel
      title="Members"
      actions={
        <>
          <ActionButton act={leave}>Leave</ActionButton>
          {isOwner && <ActionButton act={remove}>Remove the organisation</ActionButton>}
        </>
      }
    >
      <Loaded query={useApi('GET /orgs/:name/members', { name })} what="the members">
        {({ members }) => (
          <Table columns={['Name', 'Role', ...(isOwner ? ['Action'] : [])]} rows={members}>
            {(member) => (
              <>
                <td>
                  <Link to={ownerAddress(member.user)}>{member.user}</Link>{' '}
                  {member.disabled && <span className="badge bad">Disabled</span>}
                </td>
                <td>
                  {member.role}{' '}
                  {member.groupRole && <span className="quiet">(a group gives {member.groupRole})</span>}
                </td>
                {isOwner && (
                  <td>
                    {member.user !== self && (
                      <ActionButton
                        key={member.user}
                        label={`Remove ${member.user}`}
                        act={() => change('DELETE /orgs/:name/members/:user', { name, user: member.user })}
                      >
                        Remove
                      </ActionButton>
                    )}
                  </td>
                )}
              </>
            )}
          </Table>
        )}
      </Loaded>
      {isOwner && <RoleForm name={name} />}
    </Panel>
  );
}

function RoleForm({ name }: { name: string }) {
  return (
    <ActionForm
      submit="Give the role"
      failure="No role was given"
      resets
      act={async ({ user = '', role }) => {
        await change('PUT /orgs/:name/members/:user', {
          name,
          user: user.trim(),
          body: { role: role as Role },
        });
      }}
    >
      <div className="pair">
        <Field label="User" name="user" hint="A new member, or one whose role is to change." />
        <Choice label="Role" name="role">
          <option value="read">Read and propose</option>
          <option value="write">Write, merge and make repositories</option>
          <option value="owner">Own, with settings and members</option>
        </Choice>
      </div>
    </ActionForm>
  );
}

/** The field `owner` of a form that makes a repository. It is left out if the user could choose only themselves. */
export function OwnerChoice({ preferred }: { preferred?: string }) {
  const { user } = useSession();
  const organisations = useMemberships().filter(({ role }) => role !== 'read');
  if (organisations.length === 0) return null;
  return (
    <Choice label="Owner" name="owner" defaultValue={preferred}>
      <option>{user}</option>
      {organisations.map(({ name }) => (
        <option key={name}>{name}</option>
      ))}
    </Choice>
  );
}
