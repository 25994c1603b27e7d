import { Link, useParams } from 'react-router';
import { storageAddress } from '../address.ts';
import { withQuery } from '../api/request.ts';
import { useSession } from '../api/session.ts';
import { OrganisationLog } from '../repository/log.tsx';
import { Offers } from './offers.tsx';
import { Members, Organisations, useMemberships } from './organisations.tsx';
import { Repositories } from './repository-cards.tsx';

/** An owner with nothing to show looks like one who does not exist, so the page tells nobody which names are taken. */
export function OwnerPage() {
  const { owner = '' } = useParams();
  const isOwn = useSession().user === owner;
  const membership = useMemberships().find(({ name }) => name === owner);
  const mayCreate = isOwn || (membership !== undefined && membership.role !== 'read');
  const forOwner = (page: string): string => withQuery(page, { owner: membership?.name });
  return (
    <div className="stack">
      <title>{`${owner} · Anchorage`}</title>
      <div className="row">
        <span className="initial" aria-hidden="true">
          {[...owner][0]}
        </span>
        <h1>{owner}</h1>
        {membership && <span className="badge">Organisation</span>}
        {mayCreate && (
          <span className="row last">
            <Link className="button" to={storageAddress(owner)}>
              Storage
            </Link>
            <Link className="button" to={forOwner('/-/new')}>
              New repository
            </Link>
            <Link className="button primary" to={forOwner('/-/upload')}>
              Upload a model
            </Link>
          </span>
        )}
      </div>
      {isOwn && <Offers />}
      <h2>Repositories</h2>
      <Repositories
        owner={owner}
        empty={
          isOwn
            ? 'You have none yet. Upload a model to begin.'
            : membership
              ? 'It has none yet.'
              : 'Nobody of this name has a repository that you may see. Check the address, or sign in.'
        }
      />
      {isOwn && <Organisations />}
      {membership && <Members key={owner} {...membership} />}
      {membership?.role === 'owner' && <OrganisationLog name={owner} />}
    </div>
  );
}
