import { useNavigate } from 'react-router';
import type { FileInterface } from '../../server/api.ts';
import { addressOf, type RepositoryPath } from '../address.ts';
import { Checkbox } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { useAddressWith, useParameter } from '../components/query-link.tsx';
import { GrowingModel, useFirstPiece } from '../viewer/hosted-model.tsx';
import { useBacklinks } from './backlinks-panel.tsx';
import { ColourLegend } from './colour-legend.tsx';
import { PropertiesPanel } from './properties-panel.tsx';
import { Unselected } from './unselected.tsx';
import { useViewInAddress } from './use-view-in-address.ts';

interface Props {
  place: RepositoryPath;
  commit: string;
  file: FileInterface;
}

/** The model in 3D, with the properties of what is selected. */
export function ModelTab({ place, commit, file }: Props) {
  const address = addressOf(place);
  const [navigate, addressWith] = [useNavigate(), useAddressWith()];
  const withOrphans = useParameter('orphans') !== '';
  const hasOrphans = useBacklinks(address).data?.backlinks.some(({ orphan }) => orphan);
  const viewInAddress = useViewInAddress();
  return (
    <div className="stack tight model-tab">
      <Loaded query={useFirstPiece(address, withOrphans)} what="the 3D view">
        {(first) => (
          <GrowingModel
            {...{ first, withOrphans, ...viewInAddress }}
            whenGrown={(scene) => <Unselected {...{ place, commit, file, scene }} />}
            details={<PropertiesPanel place={place} commit={commit} file={file} />}
            colouring={<ColourLegend address={address} />}
          />
        )}
      </Loaded>
      {(hasOrphans || withOrphans) && (
        <Checkbox
          label="Show what others have linked to this model,"
          hint="such as tolerances. It is not part of the model."
          checked={withOrphans}
          onChange={() => navigate(addressWith({ orphans: withOrphans ? null : 1 }))}
        />
      )}
    </div>
  );
}
