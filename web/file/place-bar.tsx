import type { ReactNode } from 'react';
import { Link, useLocation, useNavigate } from 'react-router';
import { addressOf, pageOf, type RepositoryPath } from '../address.ts';
import { withQuery } from '../api/request.ts';
import { Breadcrumbs } from '../components/breadcrumbs.tsx';
import { useRepository } from '../repository/frame.tsx';

interface Props {
  place: RepositoryPath;
  /** What the last crumb says, if not the name of the file or folder. */
  name?: string | undefined;
  /** These take the place of the link to the history. */
  children?: ReactNode;
}

export function historyOf(place: RepositoryPath): string {
  return withQuery(pageOf(place, 'history'), { rev: place.rev, path: place.path });
}

/** The revision and the path of a file or a folder. */
export function PlaceBar({ place, name, children }: Props) {
  return (
    <div className="row place-bar">
      <Revisions place={place} />
      <Breadcrumbs place={place} last={name} />
      {children ?? (
        <Link className="last" to={historyOf(place)}>
          Its history
        </Link>
      )}
    </div>
  );
}

function Revisions({ place }: { place: RepositoryPath }) {
  const { branches, tags } = useRepository();
  const navigate = useNavigate();
  const { hash } = useLocation();
  const groups = {
    Branches: branches,
    Tags: tags,
    Commit: [...branches, ...tags].includes(place.rev) ? [] : [place.rev],
  };
  return (
    <select
      className="revision"
      aria-label="Revision"
      value={place.rev}
      onChange={(event) => navigate(addressOf({ ...place, rev: event.target.value }) + hash)}
    >
      {Object.entries(groups).map(
        ([label, names]) =>
          names.length > 0 && (
            <optgroup key={label} label={label}>
              {names.map((name) => (
                <option key={name}>{name}</option>
              ))}
            </optgroup>
          ),
      )}
    </select>
  );
}
