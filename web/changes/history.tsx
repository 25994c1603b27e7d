import { Link, useParams } from 'react-router';
import { addressOf, MASTER, pageOf, parametersOf } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { Pager, useParameter } from '../components/query-link.tsx';
import { Time } from '../components/time.tsx';
import { useRepository } from '../repository/frame.tsx';
import { ChangesView } from './changes-view.tsx';
import { RestoreButton } from './restore.tsx';

/** The lines in which the server records moves and uploads for its own use. */
const RECORD = /^Anchorage: \w+ \[.*$/gm;

export function HistoryPage() {
  const repository = useRepository();
  const [rev, path, from] = [useParameter('rev'), useParameter('path'), useParameter('from')];
  const branch = repository.branches.includes(rev) ? rev : repository.defaultBranch;
  // A split model's history is asked for by its master file, and only the whole folder is a version of it.
  const place = { ...repository, rev: branch, path: path.replace(MASTER, '') };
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
              {commits.map(({ id, subject, author, at }, row) => (
                <li key={id}>
                  <Link to={pageOf(repository, `history/${id}`)}>{subject || 'No message'}</Link>
                  <span className="quiet last">
                    {author} · <Time at={at} /> · <code>{id.slice(0, 8)}</code>
                  </span>
                  {place.path && (row > 0 || from) && (
                    <RestoreButton
                      place={place}
                      from={id}
                      label={`Restore the version of ${subject || id}`}
                    />
                  )}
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
            {body.replace(RECORD, '').trim() && <pre>{body.replace(RECORD, '').trim()}</pre>}
          </div>
          <ChangesView changes={changes} />
        </>
      )}
    </Loaded>
  );
}
