import type { UseQueryResult } from '@tanstack/react-query';
import { Link } from 'react-router';
import type { LogEntry, LogPage, RepositoryDetail } from '../../server/api.ts';
import { pageOf, parametersOf, proposalAddress } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import { Pager, QueryLink, useParameter } from '../components/query-link.tsx';
import { Table } from '../components/table.tsx';
import { Time } from '../components/time.tsx';
import { useRepository } from './frame.tsx';

const FILTERS = [
  ['all', undefined],
  ['refs', 'ref'],
  ['releases', 'release'],
  ['rights', 'rights'],
  ['settings', 'settings'],
] as const;

export function RepositoryLogPage() {
  const repository = useRepository();
  const [asked, isOwner] = [useParameter('kind'), repository.access === 'owner'];
  const kind = FILTERS.find(([, each]) => each === asked)?.[1];
  const query = useApi(
    'GET /repos/:owner/:repo/log',
    { ...parametersOf(repository), kind, from: useParameter('from') },
    { enabled: isOwner },
  );
  if (!isOwner) return <Notice tone="plain" title="Only the repository's owners can read its log" />;
  const filters = (
    <nav className="segments" aria-label="Kind">
      {FILTERS.map(([label, each]) => (
        <QueryLink
          key={label}
          changes={{ kind: each, from: null }}
          aria-current={each === kind ? 'page' : undefined}
        >
          {label}
        </QueryLink>
      ))}
    </nav>
  );
  return (
    <Panel title="Log" actions={filters}>
      <Entries query={query} parameter="from" repository={repository} />
    </Panel>
  );
}

export function OrganisationLog({ name }: { name: string }) {
  const query = useApi('GET /orgs/:name/log', { name, from: useParameter('log') });
  return (
    <Panel title="Log" note="each repository has its own too">
      <Entries query={query} parameter="log" />
    </Panel>
  );
}

interface EntriesProps {
  query: UseQueryResult<LogPage>;
  /** The parameter of the page's address that says where the entries start. */
  parameter: string;
  repository?: RepositoryDetail;
}

function Entries({ query, parameter, repository }: EntriesProps) {
  return (
    <Loaded query={query} what="the log">
      {({ entries, next }) => (
        <>
          <Table
            columns={['When', 'Who', 'What', 'From', 'To']}
            rows={entries}
            empty="Nothing has been logged."
          >
            {(entry) => <Entry entry={entry} repository={repository} />}
          </Table>
          <Pager next={next} parameter={parameter} label="Pages of the log" />
        </>
      )}
    </Loaded>
  );
}

function Entry({ entry, repository }: { entry: LogEntry; repository: RepositoryDetail | undefined }) {
  const { at, actor, kind, what, before, after, forced, proposal } = entry;
  const shown = (value: string | null) => {
    if (value === null) return <span className="quiet">none</span>;
    if (!repository || kind !== 'ref' || !/^[0-9a-f]{40}$/.test(value)) return value;
    return (
      <Link to={pageOf(repository, `history/${value}`)}>
        <code>{value.slice(0, 8)}</code>
      </Link>
    );
  };
  return (
    <>
      <td>
        <Time at={at} />
      </td>
      <td>{actor ?? <span className="quiet">the server</span>}</td>
      <td>
        {kind === 'release' && 'release '}
        {what.replace(/^refs\/heads\//, 'branch ').replace(/^refs\/tags\//, 'tag ')}{' '}
        {forced && <span className="badge bad">forced</span>}
        {proposal && repository && (
          <Link className="badge" to={proposalAddress(repository, proposal)}>
            proposal {proposal}
          </Link>
        )}
      </td>
      <td>{shown(before)}</td>
      <td>{shown(after)}</td>
    </>
  );
}
