import { Link, useLocation } from 'react-router';
import { absolute, addressOf, type Place } from '../address.ts';
import { useInterface } from '../api/queries.ts';
import { CopyField } from '../parts/copy-field.tsx';
import { Loaded } from '../parts/loaded.tsx';
import { byteSize } from '../quantity.ts';
import { Download } from './download.tsx';
import { InterfaceView } from './interface-view.tsx';
import { ResolutionPanel } from './resolution-panel.tsx';
import { TextPanel } from './text-panel.tsx';

/** Exchange files go by many endings, so it is the other files that are recognised by name. */
const PLAIN_TEXT = /(^|\/)(readme|licen[cs]e|\.git\w+)$|\.(md|txt|csv|tsv|json|js|xml|ya?ml|exp|nc|gcode)$/i;

export function FileView({ place, commit, size }: { place: Place; commit: string; size: number }) {
  const { hash } = useLocation();
  const address = addressOf(place);
  return (
    <>
      <CopyField label="Address" text={absolute(address + hash)} />
      <div className="row">
        <Download place={place} />
        {place.rev !== commit && (
          <Link className="button" to={addressOf({ ...place, rev: commit }) + hash}>
            Pin to this commit
          </Link>
        )}
        <span className="quiet last">
          {byteSize(size)} · commit {commit.slice(0, 8)}
        </span>
      </div>
      {hash && <ResolutionPanel address={address} hash={hash} />}
      {PLAIN_TEXT.test(place.path) && !hash ? (
        <TextPanel place={place} size={size} />
      ) : (
        <ExchangeFile address={address} />
      )}
    </>
  );
}

function ExchangeFile({ address }: { address: string }) {
  return (
    <Loaded query={useInterface(address)} what="this file as Part 21">
      {(file) => <InterfaceView file={file} address={address} />}
    </Loaded>
  );
}
