import { useEffect, useId, useRef, useState } from 'react';
import type { Tags } from '../../server/api.ts';
import { baseName, type RepositoryPath } from '../address.ts';
import { CommitForm } from '../changes/commit-form.tsx';

export interface TagEdit {
  anchor: string;
  tags: Tags;
}

/** Edits the tags that are text. The others stay as they are. */
export function TagEditor({
  edit: { anchor, tags },
  place,
  commit,
  close,
}: {
  edit: TagEdit;
  place: RepositoryPath;
  commit: string;
  close: () => void;
}) {
  const heading = useId();
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  const texts = Object.entries(tags).filter((tag): tag is [string, string] => typeof tag[1] === 'string');
  const [rows, setRows] = useState(texts);
  const shown: [string, string][] = rows.at(-1)?.[0] === '' ? rows : [...rows, ['', '']];
  const changes = (): Record<string, string | null> =>
    Object.fromEntries([
      ...texts.map(([name]) => [name, null]),
      ...rows.filter(([name, value]) => name && value),
    ]);
  return (
    <dialog ref={dialog} className="panel" aria-labelledby={heading} onClose={close}>
      <header>
        <h2 id={heading}>Tags of {anchor}</h2>
        <span className="quiet">an empty value removes its tag</span>
      </header>
      <CommitForm
        branch={place.rev}
        base={commit}
        message={`Tag ${anchor} in ${baseName(place)}`}
        files={() => [{ path: place.path, anchor, tags: changes() }]}
        onCommit={close}
        beside={
          <button type="button" onClick={() => dialog.current?.close()}>
            Cancel
          </button>
        }
      >
        <div className="stack tight">
          {shown.map(([name, value], at) => (
            <div key={at} className="search">
              <input
                aria-label={`Name of tag ${at + 1}`}
                placeholder="name"
                pattern="[A-Za-z_]\w*"
                title="Letters, digits and underscores"
                value={name}
                onChange={(event) => setRows(shown.with(at, [event.target.value, value]))}
              />
              <input
                aria-label={`Value of tag ${at + 1}`}
                placeholder="value"
                value={value}
                onChange={(event) => setRows(shown.with(at, [name, event.target.value]))}
              />
            </div>
          ))}
        </div>
      </CommitForm>
    </dialog>
  );
}
