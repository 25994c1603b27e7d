import { Link } from 'react-router';
import { absolute, pageOf, parametersOf, proposalAddress, repositoryAddress } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { CopyField } from '../components/copy-field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { Pager, QueryLink, useParameter } from '../components/query-link.tsx';
import { Time } from '../components/time.tsx';
import { useRepository } from '../repository/frame.tsx';

const STATES = ['open', 'merged', 'closed'] as const;

export function ProposalsPage() {
  const repository = useRepository();
  const asked = useParameter('state');
  const state = STATES.find((each) => each === asked) ?? 'open';
  const query = useApi('GET /repos/:owner/:repo/proposals', {
    ...parametersOf(repository),
    state,
    from: useParameter('from'),
  });
  const states = (
    <nav className="segments" aria-label="State">
      {STATES.map((each) => (
        <QueryLink
          key={each}
          changes={{ state: each, from: null }}
          aria-current={each === state ? 'page' : undefined}
        >
          {each}
        </QueryLink>
      ))}
    </nav>
  );
  return (
    <>
      <Panel title="Proposals" actions={states}>
        <Loaded query={query} what="the proposals">
          {({ proposals, next }) => (
            <>
              {proposals.length === 0 && <p className="empty">No proposal is {state}.</p>}
              <ul className="list">
                {proposals.map(({ number, title, author, at }) => (
                  <li key={number}>
                    <Link to={proposalAddress(repository, number)}>{title}</Link>
                    <span className="quiet last">
                      no. {number} by {author} · <Time at={at} />
                    </span>
                  </li>
                ))}
              </ul>
              <Pager next={next} />
            </>
          )}
        </Loaded>
      </Panel>
      <Panel title="Propose a change" note="anyone who is signed in and can read this repository may">
        <div className="padded stack tight">
          <Link className="button" to={`${pageOf(repository, 'upload')}?propose=1`}>
            Propose files
          </Link>
          <CopyField
            label="Or by git"
            text={`git push ${absolute(`${repositoryAddress(repository)}/proposals.git`)} HEAD:my-change`}
          />
        </div>
      </Panel>
    </>
  );
}
