import { Link } from 'react-router';
import type { Audit, AuditSchedule } from '../../server/api.ts';
import { absolute, pageOf, parametersOf } from '../address.ts';
import { urlOf } from '../api/client.ts';
import { change, useApi } from '../api/queries.ts';
import { ActionButton, ActionForm } from '../components/action.tsx';
import { causesOf } from '../components/causes.ts';
import { CopyField } from '../components/copy-field.tsx';
import { DiagnosticTable } from '../components/diagnostic-table.tsx';
import { Field } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { QueryLink, useParameter } from '../components/query-link.tsx';
import { Table } from '../components/table.tsx';
import { Time } from '../components/time.tsx';
import { count } from '../quantity.ts';
import { isUnfinished, useRepository } from './frame.tsx';

export function AuditsPage() {
  const repository = useRepository();
  const chosen = useParameter('audit');
  const parameters = parametersOf(repository);
  return (
    <Loaded
      query={useApi('GET /repos/:owner/:repo/audits', parameters, { pollWhile: isUnfinished })}
      what="the audits"
    >
      {({ audits, schedule, next }) => {
        const shown = audits.find(({ id, ok }) => (chosen ? id === chosen : ok !== null));
        return (
          <>
            {shown && <Findings audit={shown} />}
            <Panel
              title="Audits"
              note="every link, stamp, digest and signature on the default branch"
              actions={
                repository.access !== 'read' && (
                  <ActionButton act={() => change('POST /repos/:owner/:repo/audits', parameters)}>
                    Run now
                  </ActionButton>
                )
              }
            >
              <Table
                columns={['Started', 'Result', 'Cause', 'Commit']}
                rows={audits}
                empty="None has run yet."
              >
                {(audit) => (
                  <>
                    <td>
                      <QueryLink changes={{ audit: audit.id }}>
                        <Time at={audit.at} />
                      </QueryLink>
                    </td>
                    <td>
                      <Result audit={audit} />
                    </td>
                    <td>{audit.cause}</td>
                    <td className="code">
                      {audit.commit && (
                        <Link to={pageOf(repository, `history/${audit.commit}`)}>
                          {audit.commit.slice(0, 8)}
                        </Link>
                      )}
                    </td>
                  </>
                )}
              </Table>
            </Panel>
            <Schedule schedule={schedule} next={next} />
          </>
        );
      }}
    </Loaded>
  );
}

function Result({ audit: { ok, status } }: { audit: Audit }) {
  if (ok === null) return <span className="badge">{status}</span>;
  return <span className={ok ? 'badge good' : 'badge bad'}>{ok ? 'passed' : 'failed'}</span>;
}

function Findings({ audit }: { audit: Audit }) {
  const { at, files, conformance, found, diagnostics, mended } = audit;
  const causes = causesOf(diagnostics).length;
  return (
    <Panel title="Findings" note={<Time at={at} />} actions={<Result audit={audit} />}>
      <p className="padded">
        {count(files, 'file')} read, {conformance} against schemas. {count(found, 'finding')}
        {diagnostics.length < found && `, of which the first ${diagnostics.length} are kept`}
        {found > causes && `, with ${count(causes, 'cause')}`}.{' '}
        {mended.length > 0 && `${count(mended.length, 'finding')} of the audit before went away.`}
      </p>
      <DiagnosticTable diagnostics={diagnostics} withFile />
    </Panel>
  );
}

function Schedule({ schedule, next }: AuditSchedule) {
  const repository = useRepository();
  return (
    <Panel
      title="Schedule"
      note={
        next ? (
          <>
            next on <Time at={next} />
          </>
        ) : (
          'switched off'
        )
      }
    >
      {repository.access === 'owner' && (
        <ActionForm
          submit="Save the schedule"
          failure="The schedule was not changed"
          act={async (fields) => {
            await change('PUT /repos/:owner/:repo/audit-schedule', {
              ...parametersOf(repository),
              body: { schedule: fields.schedule?.trim() || null },
            });
          }}
        >
          <Field
            key={schedule}
            label="When"
            name="schedule"
            required={false}
            defaultValue={schedule}
            hint="A cron pattern in UTC, @daily, @weekly or off. Empty for the server's own."
          />
        </ActionForm>
      )}
      <footer>
        <CopyField
          label="Badge"
          text={absolute(urlOf('GET /repos/:owner/:repo/badge.svg', parametersOf(repository)))}
        />
      </footer>
    </Panel>
  );
}
