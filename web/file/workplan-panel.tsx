import { lazy, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { FileInterface, Run, RunStep, Scene } from '../../server/api.ts';
import { useApi } from '../api/queries.ts';
import { ActionButton } from '../components/action.tsx';
import { AddressLink } from '../components/address-link.tsx';
import { CrashGuard } from '../components/crash-guard.tsx';
import { DiagnosticTable } from '../components/diagnostic-table.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import { Table } from '../components/table.tsx';
import { count } from '../quantity.ts';
import { save } from './downloads.tsx';

const RunPlayer = lazy(() => import('../viewer/run-player.tsx'));

export function mayHaveWorkplan({ schemas, anchors }: FileInterface): boolean {
  return (
    anchors.some(({ name }) => name === 'executable' || name === 'exec') ||
    schemas.some((name) =>
      /^(INTEGRATED_CNC|MODEL_BASED_INTEGRATED|MACHINING|MILLING|TURNING|SINK_EDM|COMBINED)_/i.test(name),
    )
  );
}

export function WorkplanPanel({ address, offers }: { address: string; offers: ReactNode }) {
  const scene = useApi('GET /scene', { uri: address });
  return (
    <Loaded query={useApi('GET /nc', { uri: address })} what="the run">
      {({ workplan, steps, tools, corrections, stopped, logs, diagnostics }) => (
        <>
          {stopped && (
            <Notice tone="bad" title="The run stopped">
              {stopped}
            </Notice>
          )}
          {!scene.isPending && steps.some(({ moves }) => moves.length > 0) && (
            <CrashGuard>
              <RunPlayer steps={steps} nodes={scene.data?.nodes ?? NO_NODES} tools={tools} />
            </CrashGuard>
          )}
          <Panel
            title="Steps"
            note={workplan}
            actions={
              <>
                {offers}
                <Link
                  className="button"
                  to={`/-/link?linker=machine&workplan=${encodeURIComponent(address)}`}
                >
                  Find a machine
                </Link>
                <ActionButton act={() => save('GET /gcode', address)}>G-code</ActionButton>
              </>
            }
          >
            <Table
              columns={['Step', 'Operation', 'Feature', 'Tool', 'mm/min', 'rev/min', 'Result']}
              rows={steps}
              empty="It has no steps."
            >
              {(step) => <StepCells {...step} />}
            </Table>
            {logs.length > 0 && <pre className="padded listing">{logs.join('\n')}</pre>}
          </Panel>
          {corrections.length > 0 && (
            <Panel title="Corrections" note="from the linked measurements, in millimetres">
              <Table columns={['Step', 'Error', 'The origin moves by', 'Turned by']} rows={corrections}>
                {(correction) => <CorrectionCells {...correction} />}
              </Table>
            </Panel>
          )}
          {diagnostics.length > 0 && (
            <Panel title="Findings">
              <DiagnosticTable diagnostics={diagnostics} withFile />
            </Panel>
          )}
        </>
      )}
    </Loaded>
  );
}

const NO_NODES: Scene['nodes'] = [];

function StepCells({
  name,
  uri,
  kind,
  status,
  pass,
  operation,
  feature,
  tool,
  speeds,
  technology,
  moves,
}: RunStep) {
  const listed = (which: 'feed' | 'spindle'): string =>
    [
      ...new Set(
        (speeds.length > 0 ? speeds : [technology])
          .flatMap((each) => each?.[which] ?? [])
          .map((each) => Math.round(Math.abs(each))),
      ),
    ].join(', ');
  return (
    <>
      <td>
        <AddressLink uri={uri}>{name || 'Unnamed'}</AddressLink>
        {pass > 1 && `, pass ${pass}`}
      </td>
      <td>{operation?.process ?? kind}</td>
      <td>{feature?.name}</td>
      <td>{tool}</td>
      <td>{listed('feed')}</td>
      <td>{listed('spindle')}</td>
      <td>
        {status === 'run' ? (
          moves.length > 0 && count(moves.length, 'move')
        ) : (
          <span className={`badge ${status === 'not-understood' ? 'bad' : 'warn'}`}>
            {status.replace('-', ' ')}
          </span>
        )}
      </td>
    </>
  );
}

function CorrectionCells({ step, error, motion }: Run['corrections'][number]) {
  const trace = motion?.reduce((sum, each, at) => (at % 5 === 0 ? sum + each : sum), 0) ?? 4;
  return (
    <>
      <td>{step}</td>
      <td>{error.toFixed(4)}</td>
      <td>
        {motion
          ?.slice(12, 15)
          .map((each) => each.toFixed(4))
          .join(', ') ?? 'Too small to correct'}
      </td>
      <td>{motion && `${((Math.acos(Math.min(1, trace / 2 - 1)) * 180) / Math.PI).toFixed(4)}°`}</td>
    </>
  );
}
