import { parametersOf } from '../address.ts';
import type { BodyOf } from '../api/client.ts';
import { change, useApi } from '../api/queries.ts';
import { useSession } from '../api/session.ts';
import { ActionButton, ActionForm } from '../components/action.tsx';
import { Choice, Field } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import { Table } from '../components/table.tsx';
import { Deletion } from './deletion.tsx';
import { useRepository } from './frame.tsx';
import { Archive, NameAndDescription, Transfer } from './identity.tsx';
import { Protection } from './protection.tsx';
import { Purge } from './purge.tsx';
import { Webhooks } from './webhooks.tsx';

type Enforces = BodyOf<'PUT /repos/:owner/:repo/enforcement'>['enforces'];
type Access = BodyOf<'PUT /repos/:owner/:repo/collaborators/:user'>['access'];

export function SettingsPage() {
  const repository = useRepository();
  const isOwn = useSession().user === repository.owner;
  if (repository.access !== 'owner')
    return <Notice tone="plain" title={`Only ${repository.owner} can change the settings`} />;
  const toggle = async (): Promise<void> => {
    if (
      repository.public ||
      confirm(
        'Anyone will be able to read and copy every branch, tag and open proposal, with its history. Make it public?',
      )
    )
      await change('PATCH /repos/:owner/:repo', {
        ...parametersOf(repository),
        body: { public: !repository.public },
      });
  };
  return (
    <>
      <NameAndDescription />
      <Panel
        title="Visibility"
        actions={<ActionButton act={toggle}>Make it {repository.public ? 'private' : 'public'}</ActionButton>}
      >
        <p className="padded">
          {repository.public
            ? 'Anyone can read this repository and link to it.'
            : `Only ${isOwn ? 'you' : `the members of ${repository.owner}`} and the collaborators can see this repository.`}
        </p>
      </Panel>
      <DefaultBranch />
      <Protection />
      <Enforcement />
      <Collaborators />
      <Webhooks />
      <Purge />
      <Transfer />
      <Archive />
      <Deletion />
    </>
  );
}

function DefaultBranch() {
  const repository = useRepository();
  if (repository.branches.length === 0) return null;
  return (
    <Panel title="Default branch" note="which clones, search, and links by HEAD or by UUID follow">
      <ActionForm
        key={repository.defaultBranch}
        submit="Make it the default"
        failure="The default branch was not changed"
        act={async ({ defaultBranch = '', allowBroken }) => {
          await change('PATCH /repos/:owner/:repo', {
            ...parametersOf(repository),
            body: { defaultBranch, allowBroken: allowBroken !== undefined },
          });
        }}
      >
        <Choice label="Branch" name="defaultBranch" defaultValue={repository.defaultBranch}>
          {repository.branches.map((branch) => (
            <option key={branch}>{branch}</option>
          ))}
        </Choice>
      </ActionForm>
    </Panel>
  );
}

function Enforcement() {
  const parameters = parametersOf(useRepository());
  return (
    <Panel title="Schemas" note="from the repository's .exp files, or else the server's">
      <Loaded query={useApi('GET /repos/:owner/:repo/enforcement', parameters)} what="the setting">
        {({ enforces }) => (
          <ActionForm
            key={enforces}
            submit="Save"
            failure="The setting was not saved"
            act={async (fields) => {
              await change('PUT /repos/:owner/:repo/enforcement', {
                ...parameters,
                body: { enforces: fields.enforces as Enforces },
              });
            }}
          >
            <Choice label="What blocks a push" name="enforces" defaultValue={enforces}>
              <option value="nothing">Nothing: findings are warnings</option>
              <option value="structure">Faults of structure, such as a link to the wrong type</option>
              <option value="rules">Those, and broken WHERE and global rules</option>
            </Choice>
          </ActionForm>
        )}
      </Loaded>
    </Panel>
  );
}

function Collaborators() {
  const parameters = parametersOf(useRepository());
  return (
    <Panel title="Collaborators">
      <Loaded query={useApi('GET /repos/:owner/:repo/collaborators', parameters)} what="the collaborators">
        {({ collaborators }) => (
          <Table columns={['Name', 'Access', 'Action']} rows={collaborators} empty="None.">
            {({ user, access }) => (
              <>
                <td>{user}</td>
                <td>{access}</td>
                <td>
                  <ActionButton
                    label={`Remove ${user}`}
                    act={() =>
                      change('DELETE /repos/:owner/:repo/collaborators/:user', { ...parameters, user })
                    }
                  >
                    Remove
                  </ActionButton>
                </td>
              </>
            )}
          </Table>
        )}
      </Loaded>
      <ActionForm
        submit="Give access"
        failure="No access was given"
        resets
        act={async ({ user = '', access }) => {
          await change('PUT /repos/:owner/:repo/collaborators/:user', {
            ...parameters,
            user: user.trim(),
            body: { access: access as Access },
          });
        }}
      >
        <div className="pair">
          <Field label="User" name="user" />
          <Choice label="Access" name="access">
            <option value="read">Read and propose</option>
            <option value="write">Write and merge</option>
          </Choice>
        </div>
      </ActionForm>
    </Panel>
  );
}
