import { useLocation } from 'react-router';
import type { FileInterface } from '../../server/api.ts';
import { addressOf, decoded, type RepositoryPath } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { Panel } from '../components/panel.tsx';
import { asWritten } from '../ifc-type.ts';
import type { ShownScene } from '../viewer/shown.ts';
import { nodesAt } from '../viewer/view-state.ts';
import { PropertyGroup } from './property-group.tsx';
import { Target } from './target.tsx';

interface Props {
  place: RepositoryPath;
  commit: string;
  file: FileInterface;
  scene: ShownScene;
}

/** What the address names if the view has no node for it: the properties of glue or of a zone, or else any instance. */
export function Unselected({ place, commit, file, scene }: Props) {
  const { hash } = useLocation();
  const name = decoded(hash.slice(1));
  const isLeftOut = name !== '' && nodesAt(scene, [name]).length === 0;
  // An anchor of a STEP file that selects nothing is a face, a tolerance or the like.
  const isInstance =
    /^\d+$/.test(name) ||
    (scene.nodes[0]?.type === 'PRODUCT' && file.anchors.some((anchor) => anchor.name === name));
  const { data, isLoading } = useApi(
    'GET /properties',
    { uri: addressOf(place) + hash, measures: '0' },
    { enabled: isLeftOut && !isInstance },
  );
  if (!isLeftOut || isLoading) return null;
  if (!data || scene.nodes.some((node) => node.name === data.name))
    return <Target place={place} commit={commit} />;
  return (
    <Panel title={asWritten(data.title)} note="is not in the picture, so nothing is selected">
      <div className="properties unselected">
        {data.groups.map((group, at) => (
          <PropertyGroup key={group.name} group={group} isOpen={at === 0} />
        ))}
      </div>
    </Panel>
  );
}
