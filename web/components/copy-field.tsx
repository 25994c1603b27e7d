import { useId, useState } from 'react';

export function CopyButton({
  label,
  text,
  children = 'Copy',
}: {
  label?: string;
  text: string;
  children?: string;
}) {
  const [copied, setCopied] = useState<string>();

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(text);
    } catch {
      // Browsers give no clipboard to a page that is served over plain HTTP.
      prompt('Copy this with the keyboard:', text);
    }
  }

  return (
    <button type="button" aria-label={label} onClick={copy} onBlur={() => setCopied(undefined)}>
      {copied === text ? 'Copied' : children}
    </button>
  );
}

export function CopyField({ label, text }: { label: string; text: string }) {
  const id = useId();
  return (
    <div className="copy">
      <label htmlFor={id}>{label}</label>
      <input id={id} readOnly value={text} onFocus={(event) => event.target.select()} />
      <CopyButton text={text} />
    </div>
  );
}
