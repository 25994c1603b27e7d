/** The settings that say what a repository is called, whose it is, and whether it is still in use. */
import type { RepositoryDetail } from '../../server/api.ts';
import { parametersOf } from '../address.ts';
import type { BodyOf } from '../api/client.ts';
import { change } from '../api/queries.ts';
import { ActionButton, ActionForm } from '../components/action.tsx';
import { Checkbox, Field } from '../components/field.tsx';
import { Panel } from '../components/panel.tsx';
import { useRepository } from './frame.tsx';

async function update(
  repository: RepositoryDetail,
  body: BodyOf<'PATCH /repos/:owner/:repo'>,
): Promise<void> {
  await change('PATCH /repos/:owner/:repo', { ...parametersOf(repository), body });
}

export function NameAndDescription() {
  const repository = useRepository();
  const { formerNames = [] } = repository;
  return (
    <Panel title="Name and description">
      <ActionForm
        key={repository.name}
        submit="Save the name and description"
        failure="Nothing was saved"
        act={({ name = '', description = '' }) =>
          update(repository, { name: name.trim(), description: description.trim() })
        }
      >
        <Field
          label="Repository name"
          name="name"
          defaultValue={repository.name}
          hint="Links and clones that use an earlier name keep working, and no other repository can take it."
        />
        <Field
          label="Description"
          name="description"
          defaultValue={repository.description}
          required={false}
          maxLength={500}
          spellCheck
        />
        {formerNames.length > 0 && <p className="quiet">It is also reached as {formerNames.join(', ')}.</p>}
      </ActionForm>
    </Panel>
  );
}

export function Transfer() {
  const repository = useRepository();
  if (repository.offeredTo)
    return (
      <Panel
        title="Transfer"
        actions={
          <ActionButton act={() => update(repository, { owner: repository.owner })}>
            Withdraw the offer
          </ActionButton>
        }
      >
        <p className="padded">
          It is offered to {repository.offeredTo}, who can accept it on their own page.
        </p>
      </Panel>
    );
  return (
    <Panel title="Transfer" note="to an organisation that you own, or to a user who accepts it">
      <ActionForm
        key={repository.owner}
        submit="Transfer"
        failure="It was not transferred"
        act={({ owner = '', allowBroken }) =>
          update(repository, { owner: owner.trim(), allowBroken: allowBroken !== undefined })
        }
      >
        <Field
          label="New owner"
          name="owner"
          hint="Its present address keeps working, with the new owner's rights."
        />
        <Checkbox name="sure" required label={`${repository.owner} gives up this repository.`} />
      </ActionForm>
    </Panel>
  );
}

export function Archive() {
  const repository = useRepository();
  const { archived } = repository;
  return (
    <Panel
      title="Archive"
      actions={
        <ActionButton act={() => update(repository, { archived: !archived })}>
          {archived ? 'Unarchive' : 'Archive'}
        </ActionButton>
      }
    >
      <p className="padded">
        An archived repository takes no push, commit, proposal or comment. Its links keep working.
      </p>
    </Panel>
  );
}
