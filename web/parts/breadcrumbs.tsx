import { Fragment } from 'react';
import { Link } from 'react-router';
import { addressOf, type Place } from '../address.ts';

/** The page's heading: the repository, then each folder as a link. */
export function Breadcrumbs({ place }: { place: Place }) {
  const segments = place.path ? place.path.split('/') : [];
  const crumbs = [`${place.owner}/${place.name}`, ...segments].map((label, depth) => ({
    label,
    path: segments.slice(0, depth).join('/'),
  }));
  return (
    <h1>
      {crumbs.map(({ label, path }) =>
        path === place.path ? (
          label
        ) : (
          <Fragment key={path}>
            <Link to={addressOf({ ...place, path })}>{label}</Link>
            <span className="separator"> / </span>
          </Fragment>
        ),
      )}
    </h1>
  );
}
