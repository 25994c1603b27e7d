import { Link } from 'react-router';
import { addressOf, MASTER, parentOf, placeAt, readable } from '../address.ts';
import { AddressLink } from './address-link.tsx';

/** Names a hosted file in words. A split model goes by its folder. */
export function FileLink({ uri }: { uri: string }) {
  const place = placeAt(uri);
  if (!place) return <AddressLink uri={uri} />;
  const { owner, name, rev, path } = MASTER.test(place.path) ? parentOf(place) : place;
  return (
    <>
      <div>
        <Link to={addressOf(place)} title={readable(uri)}>
          {path || name}
        </Link>
      </div>{' '}
      <small className="quiet">
        in {owner}/{name}, {/^[0-9a-f]{40}$/.test(rev) ? `at commit ${rev.slice(0, 8)}` : `on ${rev}`}
      </small>
    </>
  );
}
