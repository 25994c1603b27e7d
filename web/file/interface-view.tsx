import type { FileInterface } from '../../server/api.ts';
import { addressOf, type RepositoryPath } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { AddressLink } from '../components/address-link.tsx';
import { DiagnosticTable } from '../components/diagnostic-table.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { Pager, useParameter } from '../components/query-link.tsx';
import { Table } from '../components/table.tsx';
import { AnchorsPanel } from './anchors-panel.tsx';

const TONES: Record<string, string> = { resolved: 'good', open: '' };

export function InterfaceView({
  file,
  place,
  commit,
}: {
  file: FileInterface;
  place: RepositoryPath;
  commit: string;
}) {
  return (
    <>
      {file.diagnostics.length > 0 && (
        <Panel title="Problems">
          <DiagnosticTable diagnostics={file.diagnostics} />
        </Panel>
      )}
      <AnchorsPanel file={file} place={place} commit={commit} />
      <References address={addressOf(place)} base={file.uri} />
      <Header file={file} />
    </>
  );
}

function References({ address, base }: { address: string; base: string }) {
  const query = useApi('GET /references', {
    uri: address,
    from: useParameter('from'),
  });
  return (
    <Panel title="References" note="what this file takes from others">
      <Loaded query={query} what="the references">
        {({ references, next }) => (
          <>
            <Table columns={['Name', 'Address', 'State']} rows={references} empty="None.">
              {({ id, uri, state, message }) => (
                <>
                  <td className="code">{id}</td>
                  <td>
                    {uri === null ? (
                      <span className="quiet">a value, not an address</span>
                    ) : (
                      <AddressLink uri={uri} base={base} />
                    )}
                  </td>
                  <td>
                    <span className={`badge ${TONES[state] ?? 'bad'}`}>{state}</span>{' '}
                    {state !== 'open' && message}
                  </td>
                </>
              )}
            </Table>
            <Pager next={next} />
          </>
        )}
      </Loaded>
    </Panel>
  );
}

function Header({ file }: { file: FileInterface }) {
  const facts = Object.entries({
    Name: file.name,
    Schemas: file.schemas.join(', '),
    Level: file.level,
  }).filter(([, text]) => text);
  if (facts.length === 0) return null;
  return (
    <Panel title="Header">
      <dl>
        {facts.map(([term, text]) => (
          <div key={term}>
            <dt>{term}</dt>
            <dd className="code">{text}</dd>
          </div>
        ))}
      </dl>
    </Panel>
  );
}
