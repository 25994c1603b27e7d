import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { RepositorySummary } from '../../server/api.ts';
import { addressOf, repositoryAddress } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { Loaded } from '../components/loaded.tsx';
import { Pager, useParameter } from '../components/query-link.tsx';
import { Thumbnail } from '../components/thumbnail.tsx';
import { Visibility } from '../components/visibility.tsx';

const ACCESS = { owner: 'Yours', write: 'You can write', read: '' };

type Listed = Pick<RepositorySummary, 'owner' | 'name' | 'public'> & Partial<RepositorySummary>;

export function RepositoryCards({ repositories }: { repositories: Listed[] }) {
  return (
    <ul className="cards">
      {repositories.map((repository) => (
        <li key={repositoryAddress(repository)} className="panel">
          <Thumbnail
            uri={
              repository.defaultBranch === null
                ? undefined
                : addressOf({ ...repository, rev: 'HEAD', path: '' })
            }
            size="large"
          />
          <Link to={repositoryAddress(repository)}>
            {repository.owner}/<strong>{repository.name}</strong>
          </Link>
          {repository.description && <small className="quiet">{repository.description}</small>}
          <span className="row">
            <Visibility repository={repository} />
            {repository.archived && <span className="badge">Archived</span>}
            <small className="quiet last">{ACCESS[repository.access ?? 'read']}</small>
          </span>
        </li>
      ))}
    </ul>
  );
}

/** A page of the repositories that the visitor may see, of one owner or of all. `empty` is said if there is none. */
export function Repositories({ owner, empty }: { owner?: string; empty: ReactNode }) {
  return (
    <Loaded
      query={useApi('GET /repos', { from: useParameter('from') || '0', owner })}
      what="the repositories"
    >
      {({ repos, next }) => (
        <>
          {repos.length > 0 ? (
            <RepositoryCards repositories={repos} />
          ) : (
            <p className="panel empty">{empty}</p>
          )}
          <Pager next={next} />
        </>
      )}
    </Loaded>
  );
}
