import { useState } from 'react';
import { usePopulation } from '../api/queries.ts';
import { AddressLink } from '../parts/address-link.tsx';
import { Loaded } from '../parts/loaded.tsx';
import { Panel } from '../parts/panel.tsx';
import { Table } from '../parts/table.tsx';
import { count } from '../quantity.ts';
import { DiagnosticTable } from './diagnostic-table.tsx';

/** Waits to be asked, because the answer takes the data of every linked file. */
export function PopulationPanel({ address }: { address: string }) {
  const [asked, setAsked] = useState(false);
  return (
    <Panel title="Population" note="this file and all that it leads to">
      {asked ? (
        <Files address={address} />
      ) : (
        <p className="padded">
          <button type="button" onClick={() => setAsked(true)}>
            Follow every link
          </button>
        </p>
      )}
    </Panel>
  );
}

function Files({ address }: { address: string }) {
  return (
    <Loaded query={usePopulation(address)} what="the population">
      {({ complete, instances, files, diagnostics }) => (
        <>
          <p className="padded row">
            <span className={complete ? 'badge good' : 'badge bad'}>
              {complete ? 'Complete' : 'Incomplete'}
            </span>
            {count(instances, 'instance')} in {count(files.length, 'file')}
          </p>
          <Table columns={['File', 'Instances', 'Digest', 'Stamp', 'Signature']} rows={files}>
            {(file) => (
              <>
                <td>
                  <AddressLink uri={file.uri} />
                </td>
                <td>{file.instances.toLocaleString('en')}</td>
                <td>{file.digest}</td>
                <td>{file.stamp}</td>
                <td>{file.signature}</td>
              </>
            )}
          </Table>
          {diagnostics.length > 0 && <DiagnosticTable diagnostics={diagnostics} withFile />}
        </>
      )}
    </Loaded>
  );
}
