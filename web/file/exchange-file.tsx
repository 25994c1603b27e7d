import { type ReactNode, useState } from 'react';
import { useLocation } from 'react-router';
import { addressOf, baseName, MASTER, parentOf, type RepositoryPath } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { AssemblyPanel, isAssembly, NewerNotice } from '../assembly/assembly-panel.tsx';
import { Loaded } from '../components/loaded.tsx';
import { useParameter } from '../components/query-link.tsx';
import { byteSize } from '../quantity.ts';
import { HostedModel, hasShapes, useFirstPiece } from '../viewer/hosted-model.tsx';
import { topOf } from '../viewer/shown.ts';
import { BacklinksPanel } from './backlinks-panel.tsx';
import { ConformancePanel } from './conformance-panel.tsx';
import { FileMenu } from './file-menu.tsx';
import { FileOffers } from './file-offers.tsx';
import { InnerTabs, isTab, MainTabs, type Tab } from './file-tabs.tsx';
import { InstancesPanel } from './instances-panel.tsx';
import { InterfaceView } from './interface-view.tsx';
import { ModelTab } from './model-tab.tsx';
import { PartsPanel } from './parts-panel.tsx';
import { PlaceBar } from './place-bar.tsx';
import { PopulationPanel } from './population-panel.tsx';
import { ScriptsPanel } from './scripts-panel.tsx';
import { SourcePanel } from './source-panel.tsx';
import { Target } from './target.tsx';
import { WorkplanPanel } from './workplan-panel.tsx';
import './model-page.css';

/** A larger file is drawn only when asked. */
const DRAWN_AT_ONCE_BYTES = 100_000_000;

interface Props {
  place: RepositoryPath;
  commit: string;
  size: number;
  /** They are shown below the path. */
  notices: ReactNode;
}

/** A STEP or IFC file. It opens on its model if it has shapes, or else on its workplan, or else on its interface. */
export function ExchangeFile({ place, commit, size, notices }: Props) {
  const address = addressOf(place);
  const query = useApi('GET /interface', { uri: address });
  const file = query.data;
  const [isWanted, setWanted] = useState(size <= DRAWN_AT_ONCE_BYTES);
  const scene = useFirstPiece(address, useParameter('orphans') !== '', query.isSuccess && isWanted);
  // If the scene fails, the model's tab says why.
  const isDrawable = query.isSuccess && (scene.data ? hasShapes(scene.data) : scene.isError || !isWanted);
  const isKnown = query.isError || isDrawable || scene.isSuccess;
  const asked = useParameter('tab');
  const { hash } = useLocation();
  const isWorkplan = !hash && file?.anchors.some(({ name }) => name === 'executable');
  const withoutShapes = isWorkplan ? 'workplan' : 'interface';
  const tab: Tab | undefined = isTab(asked)
    ? asked
    : isDrawable
      ? 'model'
      : isKnown
        ? withoutShapes
        : undefined;
  const name = MASTER.test(place.path)
    ? (scene.data && topOf(scene.data.nodes)?.title) || baseName(parentOf(place)) || place.name
    : undefined;
  return (
    <div className="stack tight model-page">
      {name && <title>{`${name} · ${place.owner}/${place.name} · Anchorage`}</title>}
      <PlaceBar place={place} name={name}>
        <MainTabs tab={tab ?? 'model'} file={file} isDrawable={isDrawable || !isKnown} />
        {!query.isPending && <FileMenu place={place} commit={commit} size={size} model={file} />}
      </PlaceBar>
      {notices}
      {tab !== 'assembly' && file && isAssembly(file) && <NewerNotice address={address} />}
      {tab === undefined && <p className="loading">Loading the model…</p>}
      {tab === 'model' && !isWanted && (
        <button type="button" onClick={() => setWanted(true)}>
          Draw these {byteSize(size)} in 3D
        </button>
      )}
      {tab === 'model' && isWanted && (
        <Loaded query={query} what="this file as Part 21">
          {(loaded) => <ModelTab place={place} commit={commit} file={loaded} />}
        </Loaded>
      )}
      {tab && tab !== 'model' && (
        <div className="stack tab-body">
          <InnerTabs tab={tab} />
          <Target place={place} commit={commit} />
          {tab === 'parts' && <PartsPanel address={address} />}
          {tab === 'assembly' && <AssemblyPanel place={place} commit={commit} />}
          {scene.data && (tab === 'assembly' || (tab === 'interface' && !isDrawable)) && (
            <HostedModel address={address} />
          )}
          {tab === 'workplan' && (
            <WorkplanPanel
              address={address}
              offers={file && !isDrawable && <FileOffers {...{ file, place, commit }} />}
            />
          )}
          {tab === 'users' && <BacklinksPanel place={place} />}
          {tab === 'population' && <PopulationPanel address={address} />}
          {tab === 'conformance' && <ConformancePanel address={address} />}
          {tab === 'instances' && <InstancesPanel address={address} />}
          {tab === 'source' && <SourcePanel address={address} />}
          {(tab === 'interface' || tab === 'scripts') && (
            <Loaded query={query} what="this file as Part 21">
              {(loaded) =>
                tab === 'scripts' ? (
                  <ScriptsPanel file={loaded} address={address} />
                ) : (
                  <InterfaceView file={loaded} place={place} commit={commit} />
                )
              }
            </Loaded>
          )}
        </div>
      )}
    </div>
  );
}
