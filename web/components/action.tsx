import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Problem } from '../api/request.ts';
import { DiagnosticTable } from './diagnostic-table.tsx';
import { Checkbox } from './field.tsx';
import { Notice } from './notice.tsx';

/** A form's values by name. A box that is not ticked is absent. */
export type Fields = Partial<Record<string, string>>;

interface FormProps {
  /** The button's text. */
  submit: string;
  /** The heading of an error. */
  failure: string;
  /** Runs when the form is submitted. What it returns is shown below the form. */
  act: (fields: Fields) => Promise<ReactNode> | Promise<void>;
  /** Empties the fields after a success. */
  resets?: boolean;
  disabled?: boolean;
  /** What is shown beside the button. */
  beside?: ReactNode;
  className?: string;
  children?: ReactNode;
}

/**
 * The waiting, error and result states of every form. After a failed link check it offers the field `allowBroken`, and
 * after a protection's refusal the field `propose`.
 */
export function ActionForm({
  submit,
  failure,
  act,
  resets,
  disabled,
  beside,
  className = '',
  children,
}: FormProps) {
  const { mutate, data, error, isPending } = useMutation({
    mutationFn: async (form: HTMLFormElement) => {
      const outcome = await act(Object.fromEntries(new FormData(form)) as Fields);
      if (resets) form.reset();
      return outcome ?? null;
    },
  });
  return (
    <form
      className={`form ${className}`}
      onSubmit={(event) => {
        event.preventDefault();
        mutate(event.currentTarget);
      }}
    >
      {children}
      {error && <Refusal title={failure} error={error} />}
      <div className="row">
        <button type="submit" className="primary" disabled={disabled || isPending} aria-busy={isPending}>
          {submit}
        </button>
        {beside}
      </div>
      {data}
    </form>
  );
}

function Refusal({ title, error }: { title: string; error: Error }) {
  const { code, diagnostics = [], faults = [], logs = [] } = error instanceof Problem ? error.body : {};
  return (
    <Notice tone="bad" title={title}>
      {faults.length === 0 && <p>{whyToPropose(error) ?? error.message}</p>}
      {faults.map(({ file, line, message }, index) => (
        <p key={index}>
          <code>{`${file}:${line}`}</code> {message}
        </p>
      ))}
      <DiagnosticTable diagnostics={diagnostics} withFile />
      {logs.join('\n') !== error.message && <pre>{logs.join('\n')}</pre>}
      {code === 'would-break' && (
        <Checkbox name="allowBroken" label="Do it anyway." hint="That is recorded." />
      )}
      {whyToPropose(error) && (
        <Checkbox
          name="propose"
          label="Propose it instead."
          hint="Then send the form again."
          defaultChecked
        />
      )}
    </Notice>
  );
}

/** The reason of a refusal that a proposal would not meet. */
function whyToPropose(error: Error): string | undefined {
  return error instanceof Problem && error.body.code === 'needs-proposal' ? error.body.reason : undefined;
}

export function ActionButton({
  act,
  label,
  children,
}: {
  /** `propose` is true if a protection has refused the first try, and the person has chosen to propose. */
  act: (how: { propose: boolean }) => Promise<unknown>;
  label?: string;
  children: ReactNode;
}) {
  const { mutate, error, isPending } = useMutation({ mutationFn: act });
  return (
    <>
      <button
        type="button"
        aria-label={label}
        disabled={isPending}
        aria-busy={isPending}
        onClick={() => mutate({ propose: false })}
      >
        {children}
      </button>
      {error && (
        <span role="alert" className="failed">
          {whyToPropose(error) ?? error.message}
        </span>
      )}
      {error && whyToPropose(error) && (
        <button type="button" onClick={() => mutate({ propose: true })}>
          Propose it instead
        </button>
      )}
    </>
  );
}
