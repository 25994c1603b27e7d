import { useNavigate } from 'react-router';
import type { RepositoryDetail } from '../../server/api.ts';
import { parametersOf, repositoryAddress } from '../address.ts';
import { change } from '../api/queries.ts';
import { ActionForm } from '../components/action.tsx';
import { Checkbox, Field } from '../components/field.tsx';
import { Panel } from '../components/panel.tsx';
import { useParameter } from '../components/query-link.tsx';
import { SignedIn } from '../components/signed-in.tsx';
import { useRepository } from '../repository/frame.tsx';
import { OwnerChoice } from './organisations.tsx';

const NAME_HINT = "Letters, digits, dots, hyphens and underscores. It is part of its files' addresses.";

export function NewRepositoryPage() {
  return (
    <div className="stack narrow">
      <title>New repository · Anchorage</title>
      <h1>New repository</h1>
      <SignedIn to="make a repository">
        <NewRepositoryForm submit="Create" next={repositoryAddress} />
      </SignedIn>
    </div>
  );
}

/** `next` gives the page that opens once the repository is made. */
export function NewRepositoryForm({
  submit,
  next,
}: {
  submit: string;
  next: (made: RepositoryDetail) => string;
}) {
  const navigate = useNavigate();
  return (
    <ActionForm
      className="panel"
      submit={submit}
      failure="No repository was made"
      act={async (fields) => {
        const made = await change('POST /repos', {
          body: { name: fields.name ?? '', owner: fields.owner, public: 'public' in fields },
        });
        await navigate(next(made));
      }}
    >
      <OwnerChoice preferred={useParameter('owner')} />
      <Field label="Name" name="name" hint={NAME_HINT} />
      <Checkbox name="public" label="Public." hint="Anyone can read it and link to it." />
    </ActionForm>
  );
}

export function ForkPage() {
  const navigate = useNavigate();
  const repository = useRepository();
  return (
    <div className="stack narrow">
      <SignedIn to="fork a repository">
        <Panel title="Fork" note="a copy of your own, with its history">
          <ActionForm
            submit="Make the fork"
            failure="No fork was made"
            act={async ({ name, owner }) => {
              const fork = await change('POST /repos/:owner/:repo/forks', {
                ...parametersOf(repository),
                body: { name, owner },
              });
              await navigate(repositoryAddress(fork));
            }}
          >
            <OwnerChoice />
            <Field label="Name" name="name" defaultValue={repository.name} hint={NAME_HINT} />
          </ActionForm>
        </Panel>
      </SignedIn>
    </div>
  );
}
