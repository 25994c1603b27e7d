import { parametersOf } from '../address.ts';
import type { AnswerOf, BodyOf } from '../api/client.ts';
import { change, useApi } from '../api/queries.ts';
import { ActionButton, ActionForm } from '../components/action.tsx';
import { Checkbox, Field } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { Table } from '../components/table.tsx';
import { useRepository } from './frame.tsx';

type Rules = AnswerOf<'GET /repos/:owner/:repo/protection'>;
type Save = (body: BodyOf<'PUT /repos/:owner/:repo/protection'>) => Promise<void>;

const COUNT = { type: 'number', min: 0, max: 100 } as const;

/** Whether the person can change a branch only by a proposal: they may not write, or it is protected. */
export function useMustPropose(branch: string): boolean {
  const repository = useRepository();
  const { data } = useApi('GET /repos/:owner/:repo/protection', parametersOf(repository));
  const isProtected = branch === repository.defaultBranch && typeof data?.approvals === 'number';
  return repository.access === 'read' || isProtected;
}

export function Protection() {
  const repository = useRepository();
  const parameters = parametersOf(repository);
  const save: Save = async (body) => {
    await change('PUT /repos/:owner/:repo/protection', { ...parameters, body });
  };
  return (
    <Loaded query={useApi('GET /repos/:owner/:repo/protection', parameters)} what="the protection">
      {(rules) => (
        <>
          <Approvals rules={rules} branch={repository.defaultBranch} save={save} />
          {rules.approvals !== null && <PathOwners rules={rules} save={save} />}
        </>
      )}
    </Loaded>
  );
}

function Approvals({ rules, branch, save }: { rules: Rules; branch: string; save: Save }) {
  return (
    <Panel title="Protection" note="which binds owners too">
      <ActionForm
        key={`${rules.approvals} ${rules.releaseApprovals}`}
        submit="Save the protection"
        failure="The protection was not changed"
        act={({ protect, approvals, releaseApprovals }) =>
          save({ approvals: protect ? Number(approvals) : null, releaseApprovals: Number(releaseApprovals) })
        }
      >
        <Checkbox
          name="protect"
          label={`Protect ${branch}.`}
          hint="It then changes only by proposals, and never by force."
          defaultChecked={rules.approvals !== null}
        />
        <div className="pair">
          <Field
            label="Approvals for a proposal"
            name="approvals"
            hint="They are needed while the branch is protected."
            defaultValue={rules.approvals ?? 1}
            {...COUNT}
          />
          <Field
            label="Approvals for a release"
            name="releaseApprovals"
            hint="With 1 or more, a release changes only by a proposal, on any branch."
            defaultValue={rules.releaseApprovals}
            {...COUNT}
          />
        </div>
      </ActionForm>
    </Panel>
  );
}

function PathOwners({ rules: { pathOwners }, save }: { rules: Rules; save: Save }) {
  const without = (path: string): Rules['pathOwners'] => pathOwners.filter((rule) => rule.path !== path);
  return (
    <Panel title="Owners of paths" note="one of whom must approve each change there">
      <Table columns={['Path', 'Owners', 'Action']} rows={pathOwners} empty="None.">
        {({ path, owners }) => (
          <>
            <td>
              <code>{path}</code>
            </td>
            <td>{owners.join(', ')}</td>
            <td>
              <ActionButton
                label={`Remove the owners of ${path}`}
                act={() => save({ pathOwners: without(path) })}
              >
                Remove
              </ActionButton>
            </td>
          </>
        )}
      </Table>
      <ActionForm
        submit="Set the owners"
        failure="The owners were not set"
        resets
        act={({ path = '', owners = '' }) => {
          const rule = { path: path.trim(), owners: owners.split(/[\s,]+/).filter(Boolean) };
          return save({ pathOwners: [...without(rule.path), rule] });
        }}
      >
        <div className="pair">
          <Field label="Path" name="path" hint="A folder, a file or a pattern, such as as1/bolt*.stp." />
          <Field
            label="Owners"
            name="owners"
            hint="Users or organisations. Only those who may write here can approve."
          />
        </div>
      </ActionForm>
    </Panel>
  );
}
