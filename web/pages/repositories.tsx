import { Link } from 'react-router';
import { absolute, repositoryAddress } from '../address.ts';
import { useAccount, useRepositories } from '../api/queries.ts';
import type { Repository } from '../api/shapes.ts';
import { CopyField } from '../parts/copy-field.tsx';
import { Loaded } from '../parts/loaded.tsx';
import { Panel } from '../parts/panel.tsx';
import { Visibility } from '../parts/visibility.tsx';

const ACCESS = { owner: 'Yours', write: 'You can push', read: 'Read only' };

export function RepositoriesPage() {
  const account = useAccount();
  return (
    <div className="stack">
      <title>Repositories · Anchorage</title>
      <div>
        <h1>Repositories</h1>
        <p className="quiet">Product models as small files in git, linked to each other by name.</p>
      </div>
      <Loaded query={useRepositories()} what="the repositories">
        {({ repos }) =>
          repos.length > 0 ? (
            <RepositoryList repositories={repos} />
          ) : (
            <div className="panel empty">
              <h2>No repositories yet</h2>
              <p>{account ? 'Push one with git to begin.' : 'None is public. Sign in to see your own.'}</p>
            </div>
          )
        }
      </Loaded>
      {account && <FirstPush user={account.user} />}
    </div>
  );
}

function RepositoryList({ repositories }: { repositories: Repository[] }) {
  return (
    <ul className="panel list">
      {repositories.map((repository) => (
        <li key={repositoryAddress(repository)}>
          <Link to={repositoryAddress(repository)}>
            {repository.owner}/<strong>{repository.name}</strong>
          </Link>
          <Visibility repository={repository} />
          <span className="quiet last">{ACCESS[repository.access]}</span>
        </li>
      ))}
    </ul>
  );
}

function FirstPush({ user }: { user: string }) {
  return (
    <Panel title="Add a repository">
      <div className="padded stack tight">
        <CopyField label="Push" text={`git push ${absolute(`/${user}/NAME.git`)} HEAD`} />
        <p className="quiet">
          The first push creates it, private unless you add <code>-o public</code>. Your token is the
          password.
        </p>
      </div>
    </Panel>
  );
}
