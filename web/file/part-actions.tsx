import { useState } from 'react';
import { Link } from 'react-router';
import type { FileInterface, Properties, SceneNode } from '../../server/api.ts';
import { absolute, addressOf, type RepositoryPath } from '../address.ts';
import { withQuery } from '../api/request.ts';
import { CopyButton } from '../components/copy-field.tsx';
import { useViewer } from '../viewer/viewer-context.ts';
import { FileOffers, useMayEdit } from './file-offers.tsx';
import { ownFileOf } from './part-relations.tsx';
import { PieceActions } from './piece-actions.tsx';
import { ReleaseDialog } from './release-dialog.tsx';

interface Props {
  place: RepositoryPath;
  commit: string;
  file: FileInterface;
  node: SceneNode;
  properties: Properties | undefined;
}

/** What can be done with the selected part. The top of a model has what its file offers. */
export function PartActions({ place, commit, file, node, properties }: Props) {
  const { anchors } = useViewer().scene;
  const [address, mayEdit] = [addressOf(place), useMayEdit(file, place)];
  const [isReleasing, setReleasing] = useState(false);
  const own = properties && ownFileOf(properties);
  const isOffered = node.parent < 0 && file.anchors.some(({ name }) => name === 'shape');
  const release = isOffered || node.type !== 'PRODUCT' ? undefined : properties?.release;
  const isReleased = ['released', 'unbound'].includes(properties?.release.state ?? '');
  // The release of an assembly covers its parts, but offers only the assembly to a linker.
  const workpiece = isReleased && release?.uri !== file.uri ? release?.uri : undefined;
  const actions = (
    <>
      {own && node.parent >= 0 && (
        <Link className="button" to={addressOf(own)}>
          Open
        </Link>
      )}
      {node.parent < 0 && <FileOffers file={file} place={place} commit={commit} />}
      {mayEdit && release && !workpiece && (
        <button type="button" onClick={() => setReleasing(true)}>
          Release
        </button>
      )}
      {workpiece && (
        <Link className="button" to={withQuery('/-/link', { workpiece: new URL(workpiece).pathname })}>
          Link as workpiece
        </Link>
      )}
      <CopyButton text={absolute(`${address}#${encodeURIComponent(node.name)}`)}>Copy address</CopyButton>
    </>
  );
  const isPiece = Object.hasOwn(anchors, node.name) && node.type !== 'IFCPROJECT';
  return (
    <div className="actions">
      {isPiece ? (
        <PieceActions
          place={place}
          commit={commit}
          anchor={node.name}
          isReleased={isReleased}
          beside={actions}
        />
      ) : (
        <div className="padded row">{actions}</div>
      )}
      {isReleasing && (
        <ReleaseDialog part={node.name} place={place} commit={commit} close={() => setReleasing(false)} />
      )}
    </div>
  );
}
