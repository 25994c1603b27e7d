import type { ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import { proposalAddress } from '../address.ts';
import type { AnswerOf } from '../api/client.ts';
import { ActionForm } from '../components/action.tsx';
import { DiagnosticTable } from '../components/diagnostic-table.tsx';
import { Notice } from '../components/notice.tsx';
import { count } from '../quantity.ts';
import { useRepository } from '../repository/frame.tsx';
import { useMustPropose } from '../repository/protection.tsx';

interface Props {
  /** The button's text for someone who may write. */
  submit: string;
  branch: string;
  send: (how: {
    propose: boolean;
    allowBroken: boolean;
  }) => Promise<AnswerOf<'POST /repos/:owner/:repo/place'>>;
  disabled?: boolean;
  children?: ReactNode;
}

/** Commits a change to an assembly and shows the assembly, or proposes the change if the person may not write to the branch. */
export function ChangeForm({ submit, branch, send, disabled, children }: Props) {
  const [repository, navigate] = [useRepository(), useNavigate()];
  const propose = useMustPropose(branch);
  return (
    <ActionForm
      submit={propose ? `Propose: ${submit}` : submit}
      failure="Nothing was committed"
      disabled={disabled}
      act={async (fields) => {
        const made = await send({
          propose: propose || 'propose' in fields,
          allowBroken: 'allowBroken' in fields,
        });
        if (!('commit' in made))
          return <Notice tone="plain" title="Nothing differs from what is there, so nothing was committed" />;
        const next = made.proposal
          ? proposalAddress(repository, made.proposal)
          : `${new URL(made.uri).pathname}?tab=assembly`;
        if (made.diagnostics.length > 0)
          return (
            <Notice
              tone="plain"
              title={`${made.proposal ? 'Proposed' : 'Committed'}, with ${count(made.diagnostics.length, 'warning')}`}
            >
              <DiagnosticTable diagnostics={made.diagnostics} withFile />
              <Link to={next}>Continue</Link>
            </Notice>
          );
        await navigate(next);
        return null;
      }}
    >
      {children}
    </ActionForm>
  );
}
