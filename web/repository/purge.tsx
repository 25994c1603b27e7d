import { useState } from 'react';
import type { PurgePlan } from '../../server/api.ts';
import { parametersOf } from '../address.ts';
import { send } from '../api/client.ts';
import { change } from '../api/queries.ts';
import { ActionButton, ActionForm } from '../components/action.tsx';
import { AddressLink } from '../components/address-link.tsx';
import { DamageNotice } from '../components/damage-notice.tsx';
import { Checkbox } from '../components/field.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import { Table } from '../components/table.tsx';
import { count } from '../quantity.ts';
import { useRepository } from './frame.tsx';

export function Purge() {
  const parameters = parametersOf(useRepository());
  const [shown, setShown] = useState<{ plan: PurgePlan; isDone: boolean }>();
  const list = async (): Promise<void> =>
    setShown({ plan: await send('GET /repos/:owner/:repo/purge', parameters), isDone: false });
  const purge = async (plan: string): Promise<void> =>
    setShown({
      plan: await change('POST /repos/:owner/:repo/purge', { ...parameters, body: { plan } }),
      isDone: true,
    });
  return (
    <Panel title="Purge" actions={<ActionButton act={list}>List what would go</ActionButton>}>
      <p className="padded">
        Every commit is kept, even after a force push, because links may pin it. To withdraw a file, take it
        out of the history of every branch and tag, and then purge what is left over.
      </p>
      {shown?.plan.keptBy.map(({ ref, commits }) => (
        <p key={ref} className="padded">
          <code>{ref}</code> keeps {count(commits, 'commit')} that no branch or tag has. To purge those too,{' '}
          {ref.startsWith('refs/proposals/') ? 'close that proposal' : 'delete that ref'} first.
        </p>
      ))}
      {shown?.isDone && <Notice tone="good" title={`Purged ${summaryOf(shown.plan)}`} />}
      {shown?.plan.isEmpty && <Notice tone="plain" title="There is nothing to purge" />}
      {shown && !shown.isDone && !shown.plan.isEmpty && (
        <>
          <Losses plan={shown.plan} />
          <ActionForm submit="Purge" failure="Nothing was purged" act={() => purge(shown.plan.plan)}>
            <Checkbox name="sure" required label={`Delete ${summaryOf(shown.plan)} for good.`} />
          </ActionForm>
        </>
      )}
    </Panel>
  );
}

function summaryOf({ commits, largeFiles, proposals }: PurgePlan): string {
  return `${count(commits.length, 'commit')}, ${count(largeFiles.length, 'large file')} and ${count(proposals.length, 'closed proposal')}`;
}

function Losses({ plan: { paths, locks, links, hiddenLinks, damaged, hiddenDamaged } }: { plan: PurgePlan }) {
  const isHarmless = links.length + hiddenLinks + damaged.length + hiddenDamaged === 0;
  return (
    <>
      <Table columns={['Files that lose versions']} rows={paths}>
        {(path) => <td className="code">{path}</td>}
      </Table>
      <Table columns={['Locks that would go', 'Held by']} rows={locks}>
        {({ path, holder }) => (
          <>
            <td className="code">{path}</td>
            <td>{holder}</td>
          </>
        )}
      </Table>
      <DamageNotice damaged={damaged} hidden={hiddenDamaged} />
      <Table columns={['Links that would break', 'They lead to']} rows={links}>
        {({ uri, line, target }) => (
          <>
            <td>
              <AddressLink uri={uri} />, line {line}
            </td>
            <td>
              <AddressLink uri={target} />
            </td>
          </>
        )}
      </Table>
      <p className="padded quiet">
        {hiddenLinks > 0 && `${count(hiddenLinks, 'link')} from private files would break too. `}
        {isHarmless && 'No link on this server would break. '}
        Links on other servers are not known here.
      </p>
    </>
  );
}
