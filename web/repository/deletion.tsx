import { useState } from 'react';
import { useNavigate } from 'react-router';
import type { DependentList } from '../../server/api.ts';
import { parametersOf, storageAddress } from '../address.ts';
import { send } from '../api/client.ts';
import { queryClient } from '../api/queries.ts';
import { ActionButton, ActionForm } from '../components/action.tsx';
import { AddressLink } from '../components/address-link.tsx';
import { DamageNotice } from '../components/damage-notice.tsx';
import { Checkbox, Field } from '../components/field.tsx';
import { Panel } from '../components/panel.tsx';
import { Table } from '../components/table.tsx';
import { count } from '../quantity.ts';
import { useRepository } from './frame.tsx';

export function Deletion() {
  const [repository, navigate] = [useRepository(), useNavigate()];
  const [parameters, fullName] = [parametersOf(repository), `${repository.owner}/${repository.name}`];
  const [shown, setShown] = useState<DependentList>();
  const list = async (): Promise<void> =>
    setShown(await send('GET /repos/:owner/:repo/dependents', parameters));
  const remove = async (typed: string, isConfirmed: boolean): Promise<void> => {
    if (typed.trim() !== fullName) throw new Error(`Type ${fullName} to confirm.`);
    await send('DELETE /repos/:owner/:repo', { ...parameters, allowBroken: isConfirmed ? '1' : undefined });
    // This page must not ask again for the repository that has just gone.
    queryClient.removeQueries({ type: 'inactive' });
    await queryClient.invalidateQueries({ refetchType: 'none' });
    await navigate(storageAddress(repository.owner));
  };
  return (
    <Panel title="Delete" actions={<ActionButton act={list}>List who depends on it</ActionButton>}>
      <p className="padded">
        A deleted repository can be brought back from its owner's storage page, until the time that is shown
        there. Then it is erased for good.
      </p>
      {shown && (
        <>
          <Dependents list={shown} />
          <ActionForm
            submit="Delete this repository"
            failure="It was not deleted"
            act={({ name = '', breaks }) => remove(name, breaks !== undefined)}
          >
            <Field label={`Type ${fullName} to confirm`} name="name" autoComplete="off" />
            {isInUse(shown) && <Checkbox name="breaks" required label="Break what depends on it." />}
          </ActionForm>
        </>
      )}
    </Panel>
  );
}

function isInUse({ dependents, hidden, damaged, hiddenDamaged, servesSchemas }: DependentList): boolean {
  return servesSchemas || dependents.length + hidden + damaged.length + hiddenDamaged > 0;
}

function Dependents({ list }: { list: DependentList }) {
  return (
    <>
      <DamageNotice damaged={list.damaged} hidden={list.hiddenDamaged} />
      <Table columns={['Files whose links would break']} rows={list.dependents}>
        {(uri) => (
          <td>
            <AddressLink uri={uri} />
          </td>
        )}
      </Table>
      <p className="padded quiet">
        {list.hidden > 0 && `The links of ${count(list.hidden, 'private file')} would break. `}
        {list.servesSchemas && 'The server takes its schemas from this repository. '}
        {!isInUse(list) && 'Nothing on this server depends on it. '}
        Links on other servers are not known here.
      </p>
    </>
  );
}
