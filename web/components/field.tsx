import { type ComponentProps, type ReactNode, useId } from 'react';

interface Labelled {
  label: string;
  hint?: ReactNode;
}

function Frame({ id, label, hint, children }: Labelled & { id: string; children: ReactNode }) {
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children}
      <small id={`${id}-hint`}>{hint}</small>
    </div>
  );
}

/** A labelled input, which is required unless `required` is false. */
export function Field({ label, hint, ...input }: Labelled & ComponentProps<'input'>) {
  const id = useId();
  return (
    <Frame id={id} label={label} hint={hint}>
      <input
        id={id}
        aria-describedby={`${id}-hint`}
        required
        spellCheck={false}
        autoCapitalize="none"
        {...input}
      />
    </Frame>
  );
}

export function Choice({ label, hint, ...select }: Labelled & ComponentProps<'select'>) {
  const id = useId();
  return (
    <Frame id={id} label={label} hint={hint}>
      <select id={id} aria-describedby={`${id}-hint`} {...select} />
    </Frame>
  );
}

export function Checkbox({ label, hint, ...input }: Labelled & ComponentProps<'input'>) {
  return (
    <label className="tick">
      <input type="checkbox" {...input} />
      <span>
        {label} {hint && <span className="quiet">{hint}</span>}
      </span>
    </label>
  );
}
