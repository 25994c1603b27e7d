import { Link, useNavigate } from 'react-router';
import type { RepositorySummary, SearchResults } from '../../server/api.ts';
import { repositoryAddress } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { withQuery } from '../api/request.ts';
import { useSession } from '../api/session.ts';
import { AddressLink } from '../components/address-link.tsx';
import { DamageNotice } from '../components/damage-notice.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { Pager, useParameter } from '../components/query-link.tsx';
import { Visibility } from '../components/visibility.tsx';
import { PartHits } from './part-hits.tsx';

const ACCESS = { owner: 'Yours', write: 'You can write', read: '' };
const SUGGESTIONS = {
  'Released B-rep workpieces': 'status:released geometry:brep',
  Workplans: 'anchor:executable',
};

export function ExplorePage() {
  const q = useParameter('q');
  const navigate = useNavigate();
  return (
    <div className="stack medium">
      <title>{`${q || 'Explore'} · Anchorage`}</title>
      <div className="hero stack tight">
        <h1>Product models, linked by name</h1>
        <search>
          <form
            className="search"
            action={(fields) => navigate(withQuery('/', { q: String(fields.get('q')).trim() }))}
          >
            <input
              key={q}
              type="search"
              name="q"
              aria-label="Search"
              defaultValue={q}
              maxLength={500}
              placeholder="A part, a material, a repository, anchor:NAME or TAG:VALUE"
            />
            <button type="submit" className="primary">
              Search
            </button>
          </form>
        </search>
        <p className="row">
          {Object.entries(SUGGESTIONS).map(([label, q]) => (
            <Link key={label} className="badge" to={withQuery('/', { q })}>
              {label}
            </Link>
          ))}
        </p>
      </div>
      {q ? <Results q={q} /> : <Repositories />}
    </div>
  );
}

function Repositories() {
  const { user } = useSession();
  const query = useApi('GET /repos', { from: useParameter('from') || '0' });
  return (
    <Panel
      title="Repositories"
      actions={
        <Link className="button" to="/-/new">
          New repository
        </Link>
      }
    >
      <Loaded query={query} what="the repositories">
        {({ repos, next }) => (
          <>
            {repos.length === 0 && (
              <p className="empty">
                {user ? 'There are none yet. Make one to begin.' : 'None is public. Sign in to see your own.'}
              </p>
            )}
            <RepositoryList repositories={repos} />
            <Pager next={next} />
          </>
        )}
      </Loaded>
    </Panel>
  );
}

function RepositoryList({
  repositories,
}: {
  repositories: (SearchResults['repos'][number] & Partial<RepositorySummary>)[];
}) {
  return (
    <ul className="list">
      {repositories.map((repository) => (
        <li key={repositoryAddress(repository)}>
          <Link to={repositoryAddress(repository)}>
            {repository.owner}/<strong>{repository.name}</strong>
          </Link>
          <Visibility repository={repository} />
          <span className="quiet last">{ACCESS[repository.access ?? 'read']}</span>
        </li>
      ))}
    </ul>
  );
}

function Results({ q }: { q: string }) {
  return (
    <Loaded
      query={useApi('GET /search', { q, from: useParameter('from'), partsFrom: useParameter('partsFrom') })}
      what="the results"
    >
      {({ repos, files, next, damaged, ...found }) => (
        <>
          <DamageNotice damaged={damaged} />
          {repos.length > 0 && (
            <Panel title="Repositories">
              <RepositoryList repositories={repos} />
            </Panel>
          )}
          <PartHits {...found} />
          <Panel title="Models" note="on default branches">
            {files.length === 0 && (
              <p className="empty">
                No file that you may see has all of these words in its path, products or anchors.
              </p>
            )}
            <ul className="list">
              {files.map(({ uri, matches }) => (
                <li key={uri}>
                  <AddressLink uri={uri} />
                  <span className="tags">
                    {matches
                      .filter(({ kind }) => kind !== 'path')
                      .map(({ kind, name, term }) => (
                        <span className="tag" key={`${kind} ${name} ${term}`}>
                          <span className="quiet">{kind}</span>{' '}
                          {kind === 'anchor' ? (
                            <AddressLink uri={`${uri}#${encodeURIComponent(name)}`}>{name}</AddressLink>
                          ) : kind === 'tag' ? (
                            term
                          ) : (
                            name
                          )}
                        </span>
                      ))}
                  </span>
                </li>
              ))}
            </ul>
            <Pager next={next} />
          </Panel>
        </>
      )}
    </Loaded>
  );
}
