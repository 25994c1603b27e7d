import { useState } from 'react';
import { useNavigate } from 'react-router';
import { baseName, pageOf, parametersOf, type RepositoryPath } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { useSession } from '../api/session.ts';
import { Loaded } from '../components/loaded.tsx';
import { CommitForm } from './commit-form.tsx';
import { Consequences, useDryRun } from './consequences.tsx';
import { Dialog } from './dialog.tsx';

interface Props {
  /** The branch, and the file or folder to restore on it. */
  place: RepositoryPath;
  /** The commit that has the old version. */
  from: string;
}

export function RestoreButton({ label, ...props }: Props & { label: string }) {
  const [isOpen, setOpen] = useState(false);
  if (!useSession().user) return null;
  return (
    <>
      <button type="button" aria-label={label} onClick={() => setOpen(true)}>
        Restore
      </button>
      {isOpen && <RestoreDialog {...props} close={() => setOpen(false)} />}
    </>
  );
}

function RestoreDialog({ place, from, close }: Props & { close: () => void }) {
  const navigate = useNavigate();
  const latest = useApi(
    'GET /repos/:owner/:repo/commits',
    { ...parametersOf(place), rev: place.rev },
    { onceFor: from },
  );
  const [base = null, files] = [latest.data?.commits[0]?.id, [{ path: place.path, restore: from }]];
  const run = useDryRun(place, { base, files: base ? files : [] });
  return (
    <Dialog title={`Restore ${baseName(place)}`} close={close}>
      {(cancel) => (
        <Loaded query={latest} what="the branch">
          {() => (
            <CommitForm
              branch={place.rev}
              base={base}
              message={`Restore ${place.path} from ${from.slice(0, 8)}`}
              files={() => files}
              disabled={!run.data?.paths.length}
              onCommit={({ commit }) => navigate(pageOf(place, `history/${commit}`))}
              beside={cancel}
            >
              <p>
                This makes {place.path} exactly as it was at <code>{from.slice(0, 8)}</code>. The later
                versions stay in the history.
              </p>
              <Consequences run={run} />
            </CommitForm>
          )}
        </Loaded>
      )}
    </Dialog>
  );
}
