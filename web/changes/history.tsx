import { Link, useParams } from 'react-router';
import { addressOf, pageOf, parametersOf } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { Pager, useParameter } from '../components/query-link.tsx';
import { Time } from '../components/time.tsx';
import { useRepository } from '../repository/frame.tsx';
import { ChangesView } from './changes-view.tsx';

export function HistoryPage() {
  const repository = useRepository();
  const [rev, path, from] = [useParameter('rev'), useParameter('path'), useParameter('from')];
  return (
    <Panel title="Commits" note={`${path && `to ${path} `}on ${rev || repository.defaultBranch}`}>
      <Loaded
        query={useApi('GET /repos/:owner/:repo/commits', { ...parametersOf(repository), rev, path, from })}
        what="the history"
      >
        {({ commits, next }) => (
          <>
            {commits.length === 0 && <p className="empty">There are none yet.</p>}
            <ul className="list">
              {commits.map(({ id, subject, author, at }) => (
                <li key={id}>
                  <Link to={pageOf(repository, `history/${id}`)}>{subject || 'No message'}</Link>
                  <span className="quiet last">
                    {author} · <Time at={at} /> · <code>{id.slice(0, 8)}</code>
                  </span>
                </li>
              ))}
            </ul>
            <Pager next={next} />
          </>
        )}
      </Loaded>
    </Panel>
  );
}

export function CommitPage() {
  const repository = useRepository();
  const parameters = { ...parametersOf(repository), id: useParams().id ?? '' };
  return (
    <Loaded query={useApi('GET /repos/:owner/:repo/commits/:id', parameters)} what="the commit">
      {({ id, subject, body, author, at, changes }) => (
        <>
          <div className="stack tight">
            <div className="row">
              <h2 className="subject">{subject || 'No message'}</h2>
              <Link className="button last" to={addressOf({ ...repository, rev: id, path: '' })}>
                Browse the files
              </Link>
            </div>
            <p className="quiet">
              {author} · <Time at={at} /> · <code>{id}</code>
            </p>
            {body && <pre>{body}</pre>}
          </div>
          <ChangesView changes={changes} />
        </>
      )}
    </Loaded>
  );
}
