import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { addressOf, childOf, type Place } from '../address.ts';
import { useTree } from '../api/queries.ts';
import type { Entry } from '../api/shapes.ts';
import { Loaded } from '../parts/loaded.tsx';
import { Panel } from '../parts/panel.tsx';
import { Table } from '../parts/table.tsx';
import { byteSize } from '../quantity.ts';
import { TextPanel } from './text-panel.tsx';

const README = /^readme(\.md|\.txt)?$/i;

export function FolderView({ place, missing }: { place: Place; missing: ReactNode }) {
  return (
    <Loaded query={useTree(place)} what="the files" missing={missing}>
      {({ commit, entries }) => {
        const readme = entries.find(({ name, kind }) => kind === 'file' && README.test(name));
        return (
          <>
            <Panel title="Files" note={commit ? `commit ${commit.slice(0, 8)}` : undefined}>
              <Listing place={place} entries={entries} />
            </Panel>
            {readme && <TextPanel place={childOf(place, readme.name)} size={readme.size ?? 0} />}
          </>
        );
      }}
    </Loaded>
  );
}

function Listing({ place, entries }: { place: Place; entries: Entry[] }) {
  if (entries.length === 0) return <p className="padded quiet">This revision has no files.</p>;
  return (
    <Table columns={['Name', 'Size']} rows={entries.toSorted(foldersFirst)} className="files">
      {({ name, kind, size }) => (
        <>
          <td>
            <Link to={addressOf(childOf(place, name))}>
              {kind === 'folder' ? <strong>{name}/</strong> : name}
            </Link>
          </td>
          <td className="quiet">{kind === 'folder' ? 'folder' : byteSize(size ?? 0)}</td>
        </>
      )}
    </Table>
  );
}

function foldersFirst(a: Entry, b: Entry): number {
  if (a.kind !== b.kind) return a.kind === 'folder' ? -1 : 1;
  return a.name.localeCompare(b.name, 'en', { numeric: true });
}
