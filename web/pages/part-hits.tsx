import { Link } from 'react-router';
import type { SearchResults } from '../../server/api.ts';
import { readable } from '../address.ts';
import { Panel } from '../components/panel.tsx';
import { Pager } from '../components/query-link.tsx';
import { Thumbnail } from '../components/thumbnail.tsx';
import { asWritten } from '../ifc-type.ts';

/** The parts and IFC objects that a search has found. Each opens its model with it selected. */
export function PartHits({
  parts,
  nextParts,
  indexing,
}: Pick<SearchResults, 'parts' | 'nextParts' | 'indexing'>) {
  if (parts.length === 0 && !indexing) return null;
  return (
    <Panel title="Parts and objects" note="on default branches">
      {indexing && (
        <p className="empty">
          Some models have just changed, and are still being read. Search again soon to see all their parts.
        </p>
      )}
      <ul className="list">
        {parts.map(({ uri, title, type, matches }) => {
          const { pathname, hash } = new URL(uri);
          return (
            <li key={uri} className="hit">
              <Thumbnail uri={uri} />
              <div className="row">
                <Link to={pathname + hash}>
                  <strong>{asWritten(title)}</strong>
                </Link>
                {type !== 'PRODUCT' && <span className="badge">{asWritten(type)}</span>}
                <span className="tags">
                  {matches
                    .filter(({ value }) => value !== title && value !== type)
                    .map(({ group, name, value }) => (
                      <span className="tag" key={`${group} ${name} ${value}`}>
                        <span className="quiet">{name === 'Name' ? group : name}</span> {value}
                      </span>
                    ))}
                </span>
                <span className="quiet code where">
                  {readable(uri.replace(/(\/ISO-10303\.p21)?#.*/, ''))}
                </span>
              </div>
            </li>
          );
        })}
      </ul>
      <Pager next={nextParts} parameter="partsFrom" label="Pages of parts" />
    </Panel>
  );
}
