import { useState } from 'react';
import { Link } from 'react-router';
import type { FileInterface } from '../../server/api.ts';
import { addressOf, type RepositoryPath } from '../address.ts';
import type { AnswerOf } from '../api/client.ts';
import { useApi } from '../api/queries.ts';
import { withQuery } from '../api/request.ts';
import { useSession } from '../api/session.ts';
import { useRepository } from '../repository/frame.tsx';
import { ReleaseDialog } from './release-dialog.tsx';

/** The anchors by which a file offers itself to the linker. */
const OFFERS = { workplan: 'executable', workpiece: 'shape' };

export function useMayEdit({ uri }: FileInterface, { rev }: RepositoryPath): boolean {
  const [{ user }, { branches }] = [useSession(), useRepository()];
  // An archive answers with its master file, which cannot be edited where it lies.
  return user !== null && branches.includes(rev) && !uri.includes('!/');
}

/** Whether the release that the file claims holds. A file without credentials claims none, and the server is not asked. */
export function useStanding(
  { anchors }: FileInterface,
  place: RepositoryPath,
): AnswerOf<'GET /release'> | undefined {
  const enabled = anchors.some(({ name }) => name === 'credentials');
  const { data } = useApi('GET /release', { uri: addressOf(place) }, { enabled });
  return enabled ? data : { state: 'none' };
}

/** The buttons that release a file as a whole, and that take it to the linker. */
export function FileOffers({
  file,
  place,
  commit,
}: {
  file: FileInterface;
  place: RepositoryPath;
  commit: string;
}) {
  const [mayEdit, standing] = [useMayEdit(file, place), useStanding(file, place)];
  const [isReleasing, setReleasing] = useState(false);
  const has = (wanted: string): boolean => file.anchors.some(({ name }) => name === wanted);
  return (
    <>
      {mayEdit && has('shape') && (standing?.state === 'none' || standing?.reason) && (
        <button type="button" onClick={() => setReleasing(true)}>
          Release for manufacturing
        </button>
      )}
      {Object.entries(OFFERS).map(
        ([field, anchor]) =>
          has(anchor) && (
            <Link key={field} className="button" to={withQuery('/-/link', { [field]: addressOf(place) })}>
              Link as {field}
            </Link>
          ),
      )}
      {isReleasing && (
        <ReleaseDialog part={undefined} place={place} commit={commit} close={() => setReleasing(false)} />
      )}
    </>
  );
}
