import { Link } from 'react-router';
import { pageOf } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { SignedIn } from '../components/signed-in.tsx';
import { NewRepositoryForm } from './new-repository.tsx';

/** Asks where a model is to go, and leads to that repository's upload page. */
export function StartUploadPage() {
  return (
    <div className="stack narrow">
      <title>Upload a model · Anchorage</title>
      <h1>Upload a model</h1>
      <SignedIn to="upload a model">
        <p className="quiet">
          A model lives in a repository, which is a project's folder with its whole history. Name a new one,
          and choose your files on the next page.
        </p>
        <NewRepositoryForm submit="Continue" next={(made) => pageOf(made, 'upload')} />
        <Writable />
      </SignedIn>
    </div>
  );
}

function Writable() {
  return (
    <Loaded query={useApi('GET /repos', {})} what="your repositories">
      {({ repos }) => {
        const writable = repos.filter(({ access }) => access !== 'read');
        return (
          writable.length > 0 && (
            <Panel title="Or add it to one that exists">
              <ul className="list">
                {writable.map((repository) => (
                  <li key={pageOf(repository, 'upload')}>
                    <Link to={pageOf(repository, 'upload')}>
                      {repository.owner}/<strong>{repository.name}</strong>
                    </Link>
                  </li>
                ))}
              </ul>
            </Panel>
          )
        );
      }}
    </Loaded>
  );
}
