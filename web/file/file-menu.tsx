import { Link, useLocation, useNavigate } from 'react-router';
import type { FileInterface } from '../../server/api.ts';
import { absolute, addressOf, MASTER, pageOf, parentOf, type RepositoryPath } from '../address.ts';
import { withQuery } from '../api/request.ts';
import { useSession } from '../api/session.ts';
import { EntryActions } from '../changes/entry-actions.tsx';
import { ActionButton } from '../components/action.tsx';
import { CopyField } from '../components/copy-field.tsx';
import { byteSize } from '../quantity.ts';
import { useRepository } from '../repository/frame.tsx';
import { save } from './downloads.tsx';
import { historyOf } from './place-bar.tsx';

interface Props {
  place: RepositoryPath;
  commit: string;
  size: number;
  /** It is given if the file is a model. */
  model?: FileInterface | undefined;
}

/** CAD systems read neither anchors nor references, and do not look into archives. */
function opensInCad({ anchors, references, uri }: FileInterface): boolean {
  return anchors.length + references.length === 0 && !MASTER.test(uri) && !uri.includes('!/');
}

/** The download that most people want, and a menu with the others, the file's addresses, and moving and removing it. */
export function FileMenu({ place, commit, size, model }: Props) {
  const [{ hash }, navigate] = [useLocation(), useNavigate()];
  const [{ user }, { branches }] = [useSession(), useRepository()];
  // A split model is its folder.
  const whole = MASTER.test(place.path) ? parentOf(place) : place;
  const leave = (movedTo: string | undefined) =>
    navigate(addressOf(movedTo ? { ...place, path: movedTo } : parentOf(whole)));
  const address = addressOf(place);
  const isFlattened = model && !opensInCad(model);
  // The file of one part of a split model is checked in instead.
  const isUploaded = !isFlattened || MASTER.test(place.path);
  const flatten = () => save('GET /flatten', address);
  return (
    <div className="row last">
      {isFlattened ? (
        <ActionButton act={flatten}>Download</ActionButton>
      ) : (
        <a className="button" href={`${address}?download`} title={byteSize(size)}>
          Download
        </a>
      )}
      <button type="button" className="menu-button" popoverTarget="file-menu">
        More
      </button>
      <div id="file-menu" className="menu panel" popover="auto">
        <CopyField label="Address" text={absolute(address + hash)} />
        {user && branches.includes(place.rev) && isUploaded && (
          <Link to={withQuery(pageOf(place, 'upload'), { branch: place.rev, folder: parentOf(whole).path })}>
            Upload a new revision
          </Link>
        )}
        <Link to={historyOf(whole)}>Its history</Link>
        {place.rev !== commit && (
          <Link to={addressOf({ ...place, rev: commit }) + hash}>Pin to {commit.slice(0, 8)}</Link>
        )}
        {isFlattened && <a href={`${address}?download`}>This file as it is stored ({byteSize(size)})</a>}
        {model && !isFlattened && <ActionButton act={flatten}>One file for CAD</ActionButton>}
        {model && <ActionButton act={() => save('GET /archive', address)}>ZIP of all its files</ActionButton>}
        {whole.path && <EntryActions place={whole} commit={commit} onGone={leave} />}
      </div>
    </div>
  );
}
