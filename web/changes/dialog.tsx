import { type ReactNode, useEffect, useId, useRef } from 'react';
import './changes.css';

interface Props {
  title: string;
  close: () => void;
  /** It is given the button that cancels. */
  children: (cancel: ReactNode) => ReactNode;
}

export function Dialog({ title, close, children }: Props) {
  const [heading, dialog] = [useId(), useRef<HTMLDialogElement>(null)];
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} className="panel change-dialog" aria-labelledby={heading} onClose={close}>
      <header>
        <h2 id={heading}>{title}</h2>
      </header>
      {children(
        <button type="button" onClick={() => dialog.current?.close()}>
          Cancel
        </button>,
      )}
    </dialog>
  );
}
