import { type ComponentProps, useId } from 'react';

/** A required, labelled input for text that is no prose: an address, a path, a token. */
export function Field({ label, hint, ...input }: { label: string; hint: string } & ComponentProps<'input'>) {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <input
        id={id}
        aria-describedby={`${id}-hint`}
        required
        spellCheck={false}
        autoCapitalize="none"
        {...input}
      />
      <small id={`${id}-hint`}>{hint}</small>
    </div>
  );
}
