import { lazy, useMemo, useState } from 'react';
import type { Population } from '../../server/api.ts';
import { useApi } from '../api/queries.ts';
import { AddressLink } from '../components/address-link.tsx';
import { CrashGuard } from '../components/crash-guard.tsx';
import { DiagnosticTable } from '../components/diagnostic-table.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { Table } from '../components/table.tsx';
import { count } from '../quantity.ts';
import { type Box, boxesOf, INTEGRITIES, integrityIn } from './population-boxes.ts';

const PopulationGraph = lazy(() => import('./population-graph.tsx'));

export function PopulationPanel({ address }: { address: string }) {
  return (
    <Panel title="Population" note="this file and all that it leads to">
      <Loaded query={useApi('GET /population', { uri: address, uses: '1' })} what="the population">
        {(population) => <Files population={population} />}
      </Loaded>
    </Panel>
  );
}

function Files({ population }: { population: Population }) {
  const { complete, instances, files, diagnostics } = population;
  const boxes = useMemo(() => boxesOf(population), [population]);
  const [chosen, choose] = useState<Box>();
  const integrityOf = integrityIn(population);
  return (
    <>
      <p className="padded row">
        <span className={complete ? 'badge good' : 'badge bad'}>{complete ? 'Complete' : 'Incomplete'}</span>
        {count(instances, 'instance')} in {count(files.length, 'file')}
        <span className="row last">
          {Object.entries(INTEGRITIES).map(([integrity, meaning]) => (
            <span key={integrity} className={`key ${integrity}`}>
              {meaning}
            </span>
          ))}
        </span>
      </p>
      <CrashGuard>
        <PopulationGraph boxes={boxes} chosen={chosen} choose={choose} />
      </CrashGuard>
      <DiagnosticTable diagnostics={diagnostics} withFile />
      <Table
        columns={['File', 'Integrity', 'Instances', 'Digest', 'Stamp', 'Signature']}
        rows={chosen?.files ?? files}
        className="wide"
      >
        {(file) => (
          <>
            <td>
              <AddressLink uri={file.uri} />
            </td>
            <td>
              <span className={`key ${integrityOf(file)}`}>{INTEGRITIES[integrityOf(file)]}</span>
            </td>
            <td>{file.instances.toLocaleString('en')}</td>
            <td>{file.digest}</td>
            <td>{file.stamp}</td>
            <td>{file.signature}</td>
          </>
        )}
      </Table>
    </>
  );
}
