import { useState } from 'react';
import { baseName, type RepositoryPath } from '../address.ts';
import { useSession } from '../api/session.ts';
import { Checkbox, Field } from '../components/field.tsx';
import { useSettled } from '../components/use-settled.ts';
import { useRepository } from '../repository/frame.tsx';
import { CommitForm } from './commit-form.tsx';
import { Consequences, useDryRun } from './consequences.tsx';
import { Dialog } from './dialog.tsx';
import { RestoreButton } from './restore.tsx';

interface Props {
  /** A file or a folder. */
  place: RepositoryPath;
  /** The commit on the screen. */
  commit: string | null;
  /** Called after the commit, with the new path if it was moved. */
  onGone?: ((movedTo: string | undefined) => void) | undefined;
}

/** What can be done with a file or a folder: on a branch it is moved or removed, and elsewhere restored. */
export function EntryActions({ place, commit, onGone }: Props) {
  const [{ user }, { branches, defaultBranch }] = [useSession(), useRepository()];
  const [action, setAction] = useState<'Move' | 'Remove'>();
  if (!user || !commit) return null;
  if (!branches.includes(place.rev))
    return (
      <span className="entry-actions">
        <RestoreButton
          place={{ ...place, rev: defaultBranch }}
          from={commit}
          label={`Restore ${baseName(place)}`}
        />
      </span>
    );
  return (
    <div className="entry-actions">
      {(['Move', 'Remove'] as const).map((each) => (
        <button
          key={each}
          type="button"
          aria-label={`${each} ${baseName(place)}`}
          onClick={() => setAction(each)}
        >
          {each}
        </button>
      ))}
      {action && (
        <MoveDialog
          {...{ place, commit, onGone }}
          isRemoval={action === 'Remove'}
          close={() => setAction(undefined)}
        />
      )}
    </div>
  );
}

function MoveDialog({
  place,
  commit,
  onGone,
  isRemoval,
  close,
}: Props & { isRemoval: boolean; close: () => void }) {
  const [{ path }, [base]] = [place, useState(commit)];
  const [typed, setTyped] = useState(path);
  const [dropSignatures, setDropSignatures] = useState(false);
  // A path that ends in a slash names the folder to move into.
  const names = typed.replace(/\/\s*$/, () => `/${baseName(place)}`).split('/');
  const wanted = names
    .map((name) => name.trim())
    .filter(Boolean)
    .join('/');
  const moveTo = useSettled(wanted);
  const moves = moveTo && moveTo !== path ? [{ path, moveTo }] : [];
  const files = isRemoval ? [{ path, remove: true, unlist: true }] : moves;
  const run = useDryRun(place, { base, files, dropSignatures });
  return (
    <Dialog title={`${isRemoval ? 'Remove' : 'Move or rename'} ${baseName(place)}`} close={close}>
      {(cancel) => (
        <CommitForm
          branch={place.rev}
          base={base}
          message={isRemoval ? `Remove ${path}` : `Move ${path}${moves[0] ? ` to ${moveTo}` : ''}`}
          files={() => files}
          disabled={!run.isSuccess || moveTo !== wanted}
          onCommit={() => {
            close();
            onGone?.(isRemoval ? undefined : moveTo);
          }}
          isForewarned
          beside={cancel}
        >
          {isRemoval ? (
            <p>It stays in the history, and can be restored from there.</p>
          ) : (
            <Field
              label="New path"
              hint="Folders are made as needed. End with / to keep the name."
              value={typed}
              onChange={({ target }) => setTyped(target.value)}
            />
          )}
          <Consequences run={run} isRemoval={isRemoval} />
          {(dropSignatures || run.data?.faults?.some(({ code }) => code === 'signed')) && (
            <Checkbox
              name="dropSignatures"
              label="Update the signed files too."
              hint="They lose their signatures, and have to be signed again."
              checked={dropSignatures}
              onChange={({ target }) => setDropSignatures(target.checked)}
            />
          )}
        </CommitForm>
      )}
    </Dialog>
  );
}
