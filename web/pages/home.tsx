import { Link } from 'react-router';
import type { RepositorySummary } from '../../server/api.ts';
import { parametersOf, repositoryAddress } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { useSession } from '../api/session.ts';
import { useParameter } from '../components/query-link.tsx';
import { HostedModel } from '../viewer/hosted-model.tsx';
import { Repositories } from './repository-cards.tsx';
import { SearchPage } from './search.tsx';
import { SearchForm } from './search-form.tsx';

const UPLOAD = '/-/upload';
const USES = {
  'Look without CAD':
    'Anyone you let in can turn a model, click a part and read its properties in the browser.',
  'Review what changed':
    'Upload a new export, and see which parts were added, moved or changed before you accept it.',
  'Reuse parts safely':
    'Place parts from a shared library. You are told when a change would break what uses them.',
};

export function HomePage() {
  const { user } = useSession();
  const [q, from] = [useParameter('q'), useParameter('from')];
  if (q) return <SearchPage q={q} />;
  const isWelcomed = !user && !from;
  const Heading = isWelcomed ? 'h2' : 'h1';
  return (
    <div className="stack">
      <title>Anchorage</title>
      {isWelcomed && <Welcome />}
      <div className="row">
        <Heading className="section-title">Repositories</Heading>
        <span className="row last">
          <Link className="button" to="/-/new">
            New repository
          </Link>
          {user && (
            <Link className="button primary" to={UPLOAD}>
              Upload a model
            </Link>
          )}
        </span>
      </div>
      <SearchForm />
      <Repositories
        empty={
          user ? 'There are none yet. Upload a model to begin.' : 'None is public. Sign in to see your own.'
        }
      />
    </div>
  );
}

function Welcome() {
  const { signUp } = useSession();
  const { repos = [] } = useApi('GET /repos', { from: '0' }).data ?? {};
  const shown = repos.find(({ owner, name }) => owner === 'admin' && name === 'demo') ?? repos[0];
  return (
    <>
      <div className="welcome">
        <div className="stack">
          <h1>Version control for CAD and building models</h1>
          <p className="quiet">
            Anchorage keeps your STEP and IFC files part by part, so that your team can see them in 3D, review
            each change and build on each other's work.
          </p>
          <div className="row">
            <Link
              className="button primary"
              to={signUp ? '/-/sign-up' : '/-/sign-in'}
              state={{ from: UPLOAD }}
            >
              Upload a model
            </Link>
            {signUp && (
              <Link className="button" to="/-/sign-up">
                Sign up
              </Link>
            )}
          </div>
        </div>
        {shown?.defaultBranch && <LiveModel repository={shown} />}
      </div>
      <ul className="uses">
        {Object.entries(USES).map(([title, text]) => (
          <li key={title}>
            <h2>{title}</h2>
            <p className="quiet">{text}</p>
          </li>
        ))}
      </ul>
    </>
  );
}

function LiveModel({ repository }: { repository: RepositorySummary }) {
  const { data, isPending } = useApi('GET /repos/:owner/:repo/cover', parametersOf(repository));
  if (!data?.uri) return isPending && <figure />;
  const address = new URL(data.uri).pathname;
  return (
    <figure>
      <HostedModel address={address} compact />
      <figcaption>
        <p className="quiet">
          Drag to turn it. <Link to={address}>Open this model</Link>, or{' '}
          <Link to={repositoryAddress(repository)}>look around its repository</Link>.
        </p>
      </figcaption>
    </figure>
  );
}
