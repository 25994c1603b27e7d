/** Who has approved a proposal, who has been asked to, and what it still needs. */
import type { ApprovalNeed, ProposalSummary, Reviews } from '../../server/api.ts';
import { parametersOf } from '../address.ts';
import { change } from '../api/queries.ts';
import { useSession } from '../api/session.ts';
import { ActionButton, ActionForm } from '../components/action.tsx';
import { Field } from '../components/field.tsx';
import { Panel } from '../components/panel.tsx';
import { Time } from '../components/time.tsx';
import { useRepository } from '../repository/frame.tsx';

const NOT_COUNTED = {
  outdated: 'Approved an earlier revision',
  'own-change': 'Approved, but made this change',
  'no-access': 'Approved, but may not write at present',
};

interface Props {
  proposal: ProposalSummary & Reviews;
  /** This is empty until the proposal's check has answered. */
  needs: ApprovalNeed[];
}

export function ReviewsPanel({ proposal, needs }: Props) {
  const [repository, { user }] = [useRepository(), useSession()];
  const { approvals, author, head, state } = proposal;
  const parameters = { ...parametersOf(repository), id: String(proposal.number) };
  const [isOpen, mayWrite] = [state === 'open', repository.access !== 'read'];
  const reviewers = isOpen ? proposal.reviewers : [];
  const hasApproved = approvals.some((approval) => approval.user === user && approval.head === head);
  const action = hasApproved ? (
    <ActionButton
      key="withdraw"
      act={() => change('DELETE /repos/:owner/:repo/proposals/:id/approvals', parameters)}
    >
      Withdraw your approval
    </ActionButton>
  ) : (
    mayWrite &&
    user !== author && (
      <ActionButton
        act={() =>
          change('POST /repos/:owner/:repo/proposals/:id/approvals', { ...parameters, body: { head } })
        }
      >
        Approve
      </ActionButton>
    )
  );
  return (
    <Panel title="Reviews" note={`of revision ${head.slice(0, 8)}`} actions={isOpen && action}>
      {approvals.length + reviewers.length === 0 && <p className="padded quiet">Nobody has approved it.</p>}
      <ul className="list">
        {approvals.map((approval) => (
          <li key={`approval ${approval.user}`}>
            <strong>{approval.user}</strong>
            {/* Once a proposal has ended, what its approvers may do today says nothing about it. */}
            {approval.state === 'counts' || (!isOpen && approval.state === 'no-access') ? (
              <span className="badge good">Approved</span>
            ) : (
              <span className="badge">{NOT_COUNTED[approval.state]}</span>
            )}
            <span className="quiet last">
              <Time at={approval.at} />
            </span>
          </li>
        ))}
        {reviewers.map((name) => (
          <li key={`reviewer ${name}`}>
            <strong>{name}</strong>
            <span className="badge warn">Asked for a review</span>
          </li>
        ))}
        {needs.map(({ isMet, message }, at) => (
          <li key={at}>
            <span className={`badge ${isMet ? 'good' : 'bad'}`}>{isMet ? 'Met' : 'Still needed'}</span>
            {message}
          </li>
        ))}
      </ul>
      {isOpen && (mayWrite || user === author) && (
        <ActionForm
          submit="Ask for a review"
          failure="Nobody was asked"
          resets
          act={async ({ reviewer = '' }) => {
            await change('POST /repos/:owner/:repo/proposals/:id/reviewers', {
              ...parameters,
              body: { user: reviewer.trim() },
            });
          }}
        >
          <Field label="Reviewer" name="reviewer" hint="A user who may write to this repository." />
        </ActionForm>
      )}
    </Panel>
  );
}
