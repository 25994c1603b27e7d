import { type ReactNode, useEffect, useId, useRef } from 'react';
import { createPortal } from 'react-dom';
import './changes.css';

interface Props {
  title: string;
  close: () => void;
  /** It is given the button that cancels. */
  children: (cancel: ReactNode) => ReactNode;
}

/** It stands at the end of the page, since it may be opened from a table's cell or from a menu that then closes. */
export function Dialog({ title, close, children }: Props) {
  const [heading, dialog] = [useId(), useRef<HTMLDialogElement>(null)];
  useEffect(() => dialog.current?.showModal(), []);
  return createPortal(
    <dialog ref={dialog} className="panel change-dialog" aria-labelledby={heading} onClose={close}>
      <header>
        <h2 id={heading}>{title}</h2>
      </header>
      {children(
        <button type="button" onClick={() => dialog.current?.close()}>
          Cancel
        </button>,
      )}
    </dialog>,
    document.body,
  );
}
