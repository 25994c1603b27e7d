import { useEffect, useRef, useState } from 'react';
import { useLocation, useNavigate, useNavigationType } from 'react-router';
import { addressOf, decoded, type RepositoryPath } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { AssemblyPanel, isAssembly, NewerNotice } from '../assembly/assembly-panel.tsx';
import { Checkbox } from '../components/field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { QueryLink, useAddressWith, useParameter } from '../components/query-link.tsx';
import { byteSize } from '../quantity.ts';
import { HostedModel } from '../viewer/hosted-model.tsx';
import { BacklinksPanel, useBacklinks } from './backlinks-panel.tsx';
import { ConformancePanel } from './conformance-panel.tsx';
import { InstancesPanel } from './instances-panel.tsx';
import { InterfaceView } from './interface-view.tsx';
import { PieceActions } from './piece-actions.tsx';
import { PopulationPanel } from './population-panel.tsx';
import { ResolutionPanel } from './resolution-panel.tsx';
import { ScriptsPanel } from './scripts-panel.tsx';
import { SourcePanel } from './source-panel.tsx';
import { mayHaveWorkplan, WorkplanPanel } from './workplan-panel.tsx';

/** A larger file is drawn only when asked. */
const DRAWN_AT_ONCE_BYTES = 100_000_000;
const TABS = {
  interface: 'Interface',
  assembly: 'Assembly',
  workplan: 'Workplan',
  users: 'Used by',
  population: 'Population',
  conformance: 'Conformance',
  instances: 'Instances',
  source: 'Source',
  scripts: 'Scripts',
};

export function ExchangeFile({
  place,
  commit,
  size,
}: {
  place: RepositoryPath;
  commit: string;
  size: number;
}) {
  const address = addressOf(place);
  const asked = useParameter('tab');
  const tab = Object.hasOwn(TABS, asked) ? asked : 'interface';
  const query = useApi('GET /interface', { uri: address });
  return (
    <>
      {query.isSuccess && tab !== 'workplan' && <Drawing address={address} size={size} />}
      {tab !== 'assembly' && query.data && isAssembly(query.data) && <NewerNotice address={address} />}
      <Target place={place} commit={commit} />
      <nav className="tabs" aria-label="File">
        {Object.entries(TABS)
          .filter(([name]) => name !== 'workplan' || (query.data && mayHaveWorkplan(query.data)))
          .filter(([name]) => name !== 'assembly' || tab === name || (query.data && isAssembly(query.data)))
          .map(([name, label]) => (
            <QueryLink
              key={name}
              changes={{ tab: name, from: null, line: null, type: null }}
              aria-current={name === tab ? 'page' : undefined}
            >
              {label}
            </QueryLink>
          ))}
      </nav>
      <div className="stack tab-body">
        {tab === 'assembly' && <AssemblyPanel place={place} commit={commit} />}
        {tab === 'workplan' && <WorkplanPanel address={address} />}
        {tab === 'users' && <BacklinksPanel place={place} />}
        {tab === 'population' && <PopulationPanel address={address} />}
        {tab === 'conformance' && <ConformancePanel address={address} />}
        {tab === 'instances' && <InstancesPanel address={address} />}
        {tab === 'source' && <SourcePanel address={address} />}
        {(tab === 'interface' || tab === 'scripts') && (
          <Loaded query={query} what="this file as Part 21">
            {(file) =>
              tab === 'scripts' ? (
                <ScriptsPanel file={file} address={address} />
              ) : (
                <InterfaceView file={file} place={place} commit={commit} />
              )
            }
          </Loaded>
        )}
      </div>
    </>
  );
}

function Drawing({ address, size }: { address: string; size: number }) {
  const [isWanted, setWanted] = useState(size <= DRAWN_AT_ONCE_BYTES);
  const [navigate, addressWith, { hash }] = [useNavigate(), useAddressWith(), useLocation()];
  const withOrphans = useParameter('orphans') !== '';
  const hasOrphans = useBacklinks(address).data?.backlinks.some(({ orphan }) => orphan);
  if (!isWanted)
    return (
      <button type="button" onClick={() => setWanted(true)}>
        Draw these {byteSize(size)} in 3D
      </button>
    );
  return (
    <>
      <HostedModel address={address} withOrphans={withOrphans} anchor={decoded(hash.slice(1))} />
      {(hasOrphans || withOrphans) && (
        <Checkbox
          label="Show what others have linked to this model,"
          hint="such as tolerances. It is not part of the model."
          checked={withOrphans}
          onChange={() => navigate(addressWith({ orphans: withOrphans ? null : 1 }))}
        />
      )}
    </>
  );
}

/** Shows what the address's `#fragment` names, and scrolls to it when a link on the page changes the fragment. */
function Target({ place, commit }: { place: RepositoryPath; commit: string }) {
  const { hash } = useLocation();
  const wasFollowed = useNavigationType() === 'PUSH';
  const top = useRef<HTMLDivElement>(null);
  // A change of tab is no reason to scroll.
  useEffect(() => {
    if (wasFollowed) top.current?.scrollIntoView({ block: 'nearest' });
  }, [hash]);
  return (
    hash && (
      <div ref={top} className="target">
        <ResolutionPanel
          address={addressOf(place)}
          hash={hash}
          actions={<PieceActions key={hash} place={place} commit={commit} anchor={decoded(hash.slice(1))} />}
        />
      </div>
    )
  );
}
