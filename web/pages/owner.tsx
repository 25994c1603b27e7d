import { Link, useParams } from 'react-router';
import { useSession } from '../api/session.ts';
import { Repositories } from './repository-cards.tsx';

/** An owner with nothing to show looks like one who does not exist, so the page tells nobody which names are taken. */
export function OwnerPage() {
  const { owner = '' } = useParams();
  const isOwn = useSession().user === owner;
  return (
    <div className="stack">
      <title>{`${owner} · Anchorage`}</title>
      <div className="row">
        <span className="initial" aria-hidden="true">
          {[...owner][0]}
        </span>
        <h1>{owner}</h1>
        {isOwn && (
          <span className="row last">
            <Link className="button" to="/-/new">
              New repository
            </Link>
            <Link className="button primary" to="/-/upload">
              Upload a model
            </Link>
          </span>
        )}
      </div>
      <h2>Repositories</h2>
      <Repositories
        owner={owner}
        empty={
          isOwn
            ? 'You have none yet. Upload a model to begin.'
            : 'Nobody of this name has a repository that you may see. Check the address, or sign in.'
        }
      />
    </div>
  );
}
