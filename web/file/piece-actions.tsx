import { type ReactNode, useState } from 'react';
import { addressOf, MASTER, parentOf, type RepositoryPath } from '../address.ts';
import { useSession } from '../api/session.ts';
import { BaseChoice } from '../changes/base-choice.tsx';
import { CommitForm } from '../changes/commit-form.tsx';
import { useUploadQueue } from '../changes/upload-queue.ts';
import { ActionButton } from '../components/action.tsx';
import { Field } from '../components/field.tsx';
import { Notice } from '../components/notice.tsx';
import { useRepository } from '../repository/frame.tsx';
import { save } from './downloads.tsx';

interface Props {
  place: RepositoryPath;
  commit: string;
  anchor: string;
  isReleased?: boolean;
}

/** Under this key the browser keeps the commit that a piece was last checked out from. */
function keyOf({ place: { owner, name, path }, anchor }: Props): string {
  return `checked out ${owner}/${name}/${path}#${anchor}`;
}

/** Checks a part or a storey out, and in again. */
export function PieceActions({ beside, ...props }: Props & { beside?: ReactNode }) {
  const { place, commit, anchor } = props;
  const [{ user }, { branches }] = [useSession(), useRepository()];
  const [step, setStep] = useState<'choosing' | 'done'>();
  async function checkOut(): Promise<void> {
    await save('GET /checkout', `${addressOf({ ...place, rev: commit })}#${encodeURIComponent(anchor)}`);
    localStorage.setItem(keyOf(props), commit);
  }
  return (
    <>
      <div className="padded row">
        <ActionButton act={checkOut}>Check out</ActionButton>
        {user && branches.includes(place.rev) && MASTER.test(place.path) && (
          <button
            type="button"
            aria-expanded={step === 'choosing'}
            onClick={() => setStep(step === 'choosing' ? undefined : 'choosing')}
          >
            Check in
          </button>
        )}
        {beside}
      </div>
      {step === 'choosing' && <CheckInForm {...props} onCommit={() => setStep('done')} />}
      {step === 'done' && (
        <Notice tone="good" title={`Checked in ${anchor}`}>
          Check it out again before you edit it further.
        </Notice>
      )}
    </>
  );
}

function CheckInForm({ onCommit, ...props }: Props & { onCommit: () => void }) {
  const { place, commit, anchor } = props;
  const { items, add } = useUploadQueue();
  const [chosen, folder, checkedOut] = [items.at(-1), parentOf(place), localStorage.getItem(keyOf(props))];
  return (
    <CommitForm
      branch={place.rev}
      base={commit}
      message={`Check in ${anchor}`}
      files={() => [
        { path: chosen?.path ?? '', upload: chosen?.uploaded?.id, checkin: `${folder.path}#${anchor}` },
      ]}
      disabled={!chosen?.uploaded}
      onCommit={onCommit}
    >
      {props.isReleased && (
        <p className="caution">It is released. Any change of its geometry withdraws that.</p>
      )}
      <Field
        label="The edited file"
        type="file"
        hint={
          chosen?.error && (
            <span role="alert" className="failed">
              {chosen.error}
            </span>
          )
        }
        onChange={({ target }) => add([...(target.files ?? [])].map((file) => ({ path: file.name, file })))}
      />
      <BaseChoice
        place={folder}
        label="Checked out from"
        first={checkedOut ? { commit: checkedOut, label: 'Your last checkout' } : undefined}
      />
    </CommitForm>
  );
}
