import { Fragment } from 'react';
import { Link } from 'react-router';
import { addressOf, type RepositoryPath } from '../address.ts';

/** The repository, then each folder as a link. `last` stands in for the last name. */
export function Breadcrumbs({ place, last }: { place: RepositoryPath; last?: string | undefined }) {
  const segments = place.path ? place.path.split('/') : [];
  const crumbs = [place.name, ...segments].map((label, depth) => ({
    label,
    path: segments.slice(0, depth).join('/'),
  }));
  return (
    <nav className="crumbs" aria-label="Path">
      {crumbs.map(({ label, path }) =>
        path === place.path ? (
          <strong key={path}>{last ?? label}</strong>
        ) : (
          <Fragment key={path}>
            <Link to={addressOf({ ...place, path })}>{label}</Link>
            <span className="separator"> / </span>
          </Fragment>
        ),
      )}
    </nav>
  );
}
