import { useEffect, useRef } from 'react';
import { useLocation, useNavigationType } from 'react-router';
import { addressOf, decoded, type RepositoryPath } from '../address.ts';
import { PieceActions } from './piece-actions.tsx';
import { ResolutionPanel } from './resolution-panel.tsx';

/** Shows what the address's `#fragment` names, and scrolls to it when a link on the page changes the fragment. */
export function Target({ place, commit }: { place: RepositoryPath; commit: string }) {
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
