import { useNavigate } from 'react-router';
import { repositoryAddress } from '../address.ts';
import { change, useApi } from '../api/queries.ts';
import { ActionButton, ActionForm } from '../components/action.tsx';
import { Field } from '../components/field.tsx';
import { Panel } from '../components/panel.tsx';
import { byteSize } from '../quantity.ts';

/** The repositories that others want to transfer to the user who is signed in. */
export function Offers() {
  const navigate = useNavigate();
  const { offers = [] } = useApi('GET /user/offers', {}).data ?? {};
  return offers.map(({ owner, name: repo, description, bytes }) => (
    <Panel key={`${owner}/${repo}`} title={`${owner}/${repo} is offered to you`} note={byteSize(bytes)}>
      <ActionForm
        submit="Accept"
        failure="It was not transferred"
        beside={
          <ActionButton act={() => change('DELETE /repos/:owner/:repo/offer', { owner, repo })}>
            Decline
          </ActionButton>
        }
        act={async ({ name }) => {
          const taken = await change('POST /repos/:owner/:repo/offer', { owner, repo, body: { name } });
          await navigate(repositoryAddress(taken));
        }}
      >
        {description && <p>{description}</p>}
        <Field
          label="Its name with you"
          name="name"
          defaultValue={repo}
          hint="It keeps its collaborators and its visibility, and counts towards your quota."
        />
      </ActionForm>
    </Panel>
  ));
}
