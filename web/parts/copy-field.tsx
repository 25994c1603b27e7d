import { useId, useRef, useState } from 'react';

export function CopyField({ label, text }: { label: string; text: string }) {
  const id = useId();
  const input = useRef<HTMLInputElement>(null);
  const [copied, setCopied] = useState<string>();

  async function copy() {
    input.current?.select();
    try {
      await navigator.clipboard.writeText(text);
      setCopied(text);
    } catch {
      // Plain HTTP has no clipboard. The text stays selected for the keyboard.
    }
  }

  return (
    <div className="copy">
      <label htmlFor={id}>{label}</label>
      <input id={id} ref={input} readOnly value={text} />
      <button type="button" onClick={copy} onBlur={() => setCopied(undefined)}>
        {copied === text ? 'Copied' : 'Copy'}
      </button>
    </div>
  );
}
