import { useEffect, useId, useRef } from 'react';
import { baseName, type RepositoryPath } from '../address.ts';
import { CommitForm } from '../changes/commit-form.tsx';
import { Field } from '../components/field.tsx';

interface Props {
  /** The anchor of one part, which gets a release file of its own. Without it, the file itself is released. */
  part: string | undefined;
  place: RepositoryPath;
  commit: string;
  close: () => void;
  /** Called with the path of the file that holds the release. */
  onReleased?: (path: string) => void;
}

export function ReleaseDialog({ part, place, commit, close, onReleased }: Props) {
  const heading = useId();
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  const title = `Release ${part ?? baseName(place)}`;
  return (
    <dialog ref={dialog} className="panel" aria-labelledby={heading} onClose={close}>
      <header>
        <h2 id={heading}>{title}</h2>
      </header>
      <CommitForm
        branch={place.rev}
        base={commit}
        message={title}
        files={({ path = place.path }) => [{ path, release: { model: place.path, anchor: part } }]}
        onCommit={({ paths: [path = ''] }) => {
          close();
          onReleased?.(path);
        }}
        beside={
          <button type="button" onClick={() => dialog.current?.close()}>
            Cancel
          </button>
        }
      >
        <p>
          This releases the geometry for manufacturing as it is now. If the geometry changes, the release is
          withdrawn.
        </p>
        {part && <Field label="Path of the release file" name="path" defaultValue={`releases/${part}.p21`} />}
      </CommitForm>
    </dialog>
  );
}
