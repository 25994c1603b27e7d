import type { UseQueryResult } from '@tanstack/react-query';
import { useParams } from 'react-router';
import type { Changes, Comment, MergePreview, ProposalSummary, Reviews } from '../../server/api.ts';
import { addressOf, parametersOf } from '../address.ts';
import { change, useApi } from '../api/queries.ts';
import { Problem } from '../api/request.ts';
import { useSession } from '../api/session.ts';
import { ActionButton, ActionForm } from '../components/action.tsx';
import { AddressLink } from '../components/address-link.tsx';
import { DiagnosticTable } from '../components/diagnostic-table.tsx';
import { FileLink } from '../components/file-link.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { Panel } from '../components/panel.tsx';
import { Table } from '../components/table.tsx';
import { Time } from '../components/time.tsx';
import { count } from '../quantity.ts';
import { useRepository } from '../repository/frame.tsx';
import { ChangesView } from './changes-view.tsx';
import { Comments, useFollowedComments, useRemarks } from './comments.tsx';
import { ConflictChoices, takeOf } from './conflict-choices.tsx';
import { ReviewsPanel } from './reviews.tsx';

const TONES = { open: 'warn', merged: 'good', closed: '' };

/** The parameters that name the page's proposal in the API. */
function useProposalParameters(): { owner: string; repo: string; id: string } {
  return { ...parametersOf(useRepository()), id: useParams().id ?? '' };
}

export function ProposalPage() {
  return (
    <Loaded
      query={useApi('GET /repos/:owner/:repo/proposals/:id', useProposalParameters())}
      what="the proposal"
    >
      {(found) => <Proposal {...found} />}
    </Loaded>
  );
}

function Proposal({
  changes,
  comments,
  ...proposal
}: ProposalSummary & Reviews & { changes: Changes; comments: Comment[] }) {
  const [parameters, { user }] = [useProposalParameters(), useSession()];
  const followed = useFollowedComments(parameters, comments);
  const remarks = useRemarks(parameters, changes, followed);
  const isChecked = user !== null && proposal.state === 'open';
  const approvers = proposal.approvals.flatMap((each) => (each.state === 'counts' ? each.user : []));
  const check = useApi('GET /repos/:owner/:repo/proposals/:id/check', parameters, {
    enabled: isChecked,
    onceFor: [proposal.head, ...approvers].join(),
  });
  return (
    <>
      <div className="stack tight">
        <div className="row">
          <h2 className="subject">{proposal.title}</h2>
          <span className={`badge ${TONES[proposal.state]}`}>{proposal.state}</span>
        </div>
        <p className="quiet">
          No. {proposal.number} by {proposal.author}, for {proposal.branch} · <Time at={proposal.at} />
        </p>
      </div>
      <ChangesView changes={changes} remarks={remarks} />
      <Comments proposal={parameters} comments={followed} />
      <ReviewsPanel proposal={proposal} needs={(isChecked && check.data?.needs) || []} />
      {isChecked && <Merging proposal={proposal} check={check} base={changes.base} />}
      {proposal.state === 'merged' && <Notice tone="good" title={`It is merged into ${proposal.branch}`} />}
    </>
  );
}

function Merging({
  proposal,
  check,
  base,
}: {
  proposal: ProposalSummary;
  check: UseQueryResult<MergePreview>;
  base: Changes['base'];
}) {
  const parameters = useProposalParameters();
  const mayMerge = useRepository().access !== 'read';
  const mayClose = useSession().user === proposal.author || mayMerge;
  const { modelConflicts = [], needs = [], target } = check.data ?? {};
  const lacking = needs.flatMap(({ isMet, message }) => (isMet ? [] : message));
  const choices = (
    <ConflictChoices
      key={target}
      conflicts={modelConflicts}
      sides={{
        ours: { label: 'The branch', commit: target },
        theirs: { label: 'The proposal', commit: proposal.head },
      }}
    />
  );
  return (
    <Panel
      title="Link check"
      note={`as if merged into ${proposal.branch} now`}
      actions={
        mayClose && (
          <ActionButton act={() => change('POST /repos/:owner/:repo/proposals/:id/close', parameters)}>
            Close without merging
          </ActionButton>
        )
      }
    >
      <Loaded query={check} what="the check">
        {(found) => <CheckResult check={found} head={proposal.head} />}
      </Loaded>
      {target && target !== base && (
        <p className="padded caution">
          {proposal.branch} has changed since this proposal began. The 3D view and the overlaps above leave
          those changes out, so look for overlaps in the commit once it is merged.
        </p>
      )}
      {lacking.length > 0 && (
        <div className="padded">
          <Notice tone="plain" title="It cannot be merged yet">
            {lacking.join(' ')}
          </Notice>
        </div>
      )}
      {!mayMerge && modelConflicts.length > 0 && <div className="form">{choices}</div>}
      {mayMerge && (
        <ActionForm
          submit="Merge"
          failure="Not merged"
          disabled={!check.data || unsettled(check.data).length > 0 || lacking.length > 0}
          act={async (fields) => {
            await change('POST /repos/:owner/:repo/proposals/:id/merge', {
              ...parameters,
              body: {
                head: proposal.head,
                allowBroken: 'allowBroken' in fields,
                take: takeOf(fields),
                target: target ?? undefined,
              },
            }).catch((error: unknown) => {
              // The branch or the approvals have changed, so the check on the page is out of date.
              if (error instanceof Problem && (error.body.conflicts || error.body.needs))
                void check.refetch();
              throw error;
            });
          }}
        >
          {choices}
        </ActionForm>
      )}
    </Panel>
  );
}

/** The files in conflict for which no side can be chosen. */
function unsettled({ conflicts, modelConflicts }: MergePreview): string[] {
  return conflicts.filter((path) => !modelConflicts.some((conflict) => conflict.path === path));
}

function CheckResult({ check, head }: { check: MergePreview; head: string }) {
  const repository = useRepository();
  const { conflicts, obstacles, diagnostics, faults, conformance, withdrawn, affected, hidden } = check;
  const files = unsettled(check);
  if (conflicts.length > 0)
    return (
      <div className="padded">
        <Notice tone="bad" title="It conflicts">
          {files.length > 0
            ? `Someone else has changed ${files.join(', ')} too. Files are never merged as text, so the author must start from the new version and propose again. ${obstacles.join(' ')}`
            : 'Both sides have changed the same things. Whoever merges picks a side for each, and the rest of both sides is kept.'}
        </Notice>
      </div>
    );
  const breaks = faults.some(({ severity }) => severity === 'error');
  const isInDoubt = faults.some(({ code }) => code === 'retargeted');
  const uriOf = (file: string): string =>
    /^https?:/.test(file) || !file ? file : addressOf({ ...repository, rev: head, path: file });
  return (
    <>
      {withdrawn.length > 0 && (
        <div className="padded">
          <Notice tone="bad" title={`Merging withdraws ${count(withdrawn.length, 'release')}`}>
            <p>What was released for manufacturing would change, and would have to be released anew.</p>
            {withdrawn.map((uri) => (
              <p key={uri}>
                <AddressLink uri={uri} />
              </p>
            ))}
          </Notice>
        </div>
      )}
      <p className="padded row">
        {breaks && <span className="badge bad">Breaks links</span>}
        {isInDoubt && <span className="badge warn">Leads links to other parts</span>}
        {!breaks && !isInDoubt && <span className="badge good">Every link holds</span>}
        {conformance.length > 0 && (
          <span
            className={conformance.some(({ severity }) => severity === 'error') ? 'badge bad' : 'badge warn'}
          >
            {count(conformance.length, 'schema finding')}
          </span>
        )}
        {count(affected.length + hidden, 'other file')} {affected.length + hidden === 1 ? 'uses' : 'use'} what
        it changes
        {hidden > 0 && `, ${hidden} of them in repositories that you cannot see`}.
      </p>
      <DiagnosticTable
        diagnostics={[...faults, ...conformance].map((fault) => ({ ...fault, uri: uriOf(fault.file) }))}
        withFile
      />
      <DiagnosticTable diagnostics={diagnostics} />
      <Table columns={['Files that use it']} rows={affected}>
        {(uri) => (
          <td>
            <FileLink uri={uri} />
          </td>
        )}
      </Table>
    </>
  );
}
