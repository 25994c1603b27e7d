import type { SearchResults } from '../../server/api.ts';
import { useApi } from '../api/queries.ts';
import { AddressLink } from '../components/address-link.tsx';
import { DamageNotice } from '../components/damage-notice.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { Pager, useParameter } from '../components/query-link.tsx';
import { Thumbnail } from '../components/thumbnail.tsx';
import { PartHits } from './part-hits.tsx';
import { RepositoryCards } from './repository-cards.tsx';
import { SearchForm } from './search-form.tsx';

export function SearchPage({ q }: { q: string }) {
  return (
    <div className="stack medium">
      <title>{`${q} · Anchorage`}</title>
      <h1>Search</h1>
      <SearchForm />
      <Results q={q} />
    </div>
  );
}

/** Each product has anchors for its shape and its axes. They only repeat its name, unless they were asked for. */
function isTelling({ kind, name }: SearchResults['files'][number]['matches'][number], q: string): boolean {
  const ending = kind === 'anchor' && /_(pds|shape|wcs)$/.exec(name)?.[1];
  return ending ? q.toLowerCase().includes(ending) : kind !== 'path';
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
          {repos.length > 0 && <RepositoryCards repositories={repos} />}
          <PartHits {...found} />
          {repos.length + found.parts.length + files.length === 0 && (
            <p className="panel padded quiet">
              Nothing that you may see has all of these words. Search looks at names, types and properties.
            </p>
          )}
          {(files.length > 0 || next !== null) && (
            <Panel title="Models" note="on default branches">
              <ul className="list">
                {files.map(({ uri, matches }) => (
                  <li key={uri} className="hit">
                    <Thumbnail uri={uri} />
                    <div className="row">
                      <AddressLink uri={uri} />
                      <span className="tags">
                        {matches
                          .filter((match) => isTelling(match, q))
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
                    </div>
                  </li>
                ))}
              </ul>
              <Pager next={next} />
            </Panel>
          )}
        </>
      )}
    </Loaded>
  );
}
