import { type ReactNode, useState } from 'react';
import { useNavigate } from 'react-router';
import type { Committed, ProblemBody } from '../../server/api.ts';
import { parametersOf, proposalAddress } from '../address.ts';
import type { BodyOf } from '../api/client.ts';
import { change } from '../api/queries.ts';
import { Problem } from '../api/request.ts';
import { ActionForm, type Fields } from '../components/action.tsx';
import { DiagnosticTable } from '../components/diagnostic-table.tsx';
import { Checkbox, Field } from '../components/field.tsx';
import { Notice } from '../components/notice.tsx';
import { useParameter } from '../components/query-link.tsx';
import { count } from '../quantity.ts';
import { useRepository } from '../repository/frame.tsx';
import { useMustPropose } from '../repository/protection.tsx';
import { ConflictChoices, takeOf } from './conflict-choices.tsx';

interface Props {
  branch: string;
  /** The commit on the screen. Only its first value counts, and a field named `base` overrides it. */
  base: string | null;
  /** The commit message that is used if the person writes none. */
  message: string;
  files: (fields: Fields) => BodyOf<'POST /repos/:owner/:repo/commits'>['files'];
  onCommit: (made: Committed) => void;
  /** The form has shown the warnings beforehand, so it does not stop for them after the commit. */
  isForewarned?: boolean;
  disabled?: boolean;
  beside?: ReactNode;
  children?: ReactNode;
}

/** Commits the files, or proposes them if the person may not write to the branch or wants a review. */
export function CommitForm(props: Props) {
  const { branch, base, message, files, onCommit, isForewarned, disabled, beside, children } = props;
  const repository = useRepository();
  const navigate = useNavigate();
  const [seen] = useState(base);
  const [warned, setWarned] = useState<Committed>();
  const [refusal, setRefusal] = useState<Pick<ProblemBody, 'modelConflicts' | 'target'>>();
  const mustPropose = useMustPropose(branch);
  const [wantsReview, setWantsReview] = useState(useParameter('propose') !== '');
  const propose = mustPropose || wantsReview;

  async function act(fields: Fields): Promise<ReactNode> {
    const made = await change('POST /repos/:owner/:repo/commits', {
      ...parametersOf(repository),
      body: {
        branch,
        base: fields.base ?? seen,
        take: takeOf(fields),
        target: refusal?.target ?? undefined,
        propose: propose || 'propose' in fields,
        message: fields.message?.trim() || message,
        allowBroken: 'allowBroken' in fields,
        dropSignatures: 'dropSignatures' in fields,
        files: files(fields),
      },
    }).catch((error: unknown) => {
      if (!(error instanceof Problem) || !error.body.modelConflicts?.length) throw error;
      const { modelConflicts, target } = error.body;
      // The choices that were made for this head of the branch must be sent again.
      setRefusal((earlier) => ({
        target,
        modelConflicts: [
          ...(earlier?.target === target ? (earlier?.modelConflicts ?? []) : []),
          ...modelConflicts,
        ],
      }));
      throw new Error(
        'Someone else has changed the same things. Choose a side for each, or propose your change.',
      );
    });
    if (!made.commit)
      return (
        <Notice tone="plain" title="Nothing differs from what is there, so nothing was committed">
          <DiagnosticTable diagnostics={made.diagnostics} />
        </Notice>
      );
    if (made.diagnostics.length > 0 && !isForewarned) setWarned(made);
    else await goOn(made);
    return null;
  }

  async function goOn(made: Committed): Promise<void> {
    if (made.proposal) await navigate(proposalAddress(repository, made.proposal));
    else onCommit(made);
  }

  if (warned)
    return (
      <div className="form">
        <Notice
          tone="plain"
          title={`${warned.proposal ? 'Proposed' : 'Committed'}, with ${count(warned.diagnostics.length, 'warning')}`}
        >
          <DiagnosticTable diagnostics={warned.diagnostics} />
        </Notice>
        <div className="row">
          <button type="button" className="primary" onClick={() => goOn(warned)}>
            Continue
          </button>
        </div>
      </div>
    );
  return (
    <ActionForm
      submit={propose ? 'Propose' : `Commit to ${branch}`}
      failure="Nothing was committed"
      act={act}
      disabled={disabled}
      beside={beside}
    >
      {children}
      {refusal?.modelConflicts && !propose && (
        <ConflictChoices
          key={refusal.target}
          conflicts={refusal.modelConflicts}
          sides={{
            ours: { label: 'The branch', commit: refusal.target },
            theirs: { label: 'Your change', commit: undefined },
          }}
        />
      )}
      <Field label="What this change does" name="message" required={false} spellCheck placeholder={message} />
      {!mustPropose && seen && (
        <Checkbox
          label="Propose it for review."
          hint="The branch changes only when it is merged."
          checked={propose}
          onChange={(event) => setWantsReview(event.target.checked)}
        />
      )}
    </ActionForm>
  );
}
