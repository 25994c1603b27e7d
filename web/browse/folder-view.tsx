import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link, Navigate, useLocation } from 'react-router';
import type { Tree, TreeEntry } from '../../server/api.ts';
import { addressOf, childOf, MASTER, pageOf, parametersOf, type RepositoryPath } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { withQuery } from '../api/request.ts';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { Table } from '../components/table.tsx';
import { TextPanel } from '../file/text-panel.tsx';
import { byteSize } from '../quantity.ts';
import { useRepository } from '../repository/frame.tsx';

const README = /^readme(\.md|\.txt)?$/i;

export function useTree(place: RepositoryPath): UseQueryResult<Tree> {
  return useApi('GET /repos/:owner/:repo/tree', { ...parametersOf(place), rev: place.rev, path: place.path });
}

export function FolderView({ place, missing }: { place: RepositoryPath; missing: ReactNode }) {
  const { branches, access } = useRepository();
  const { hash } = useLocation();
  return (
    <Loaded query={useTree(place)} what="the files" missing={missing}>
      {({ commit, entries }) => {
        const [readme, master] = [README, MASTER].map((pattern) =>
          entries.find(({ name, kind }) => kind === 'file' && pattern.test(name)),
        );
        // An anchor on a folder's address means that anchor of its master file, as it does for the resolver.
        if (master && hash) return <Navigate replace to={addressOf(childOf(place, master.name)) + hash} />;
        const actions = (
          <>
            {master && (
              <Link className="button primary" to={addressOf(childOf(place, master.name))}>
                Open the model
              </Link>
            )}
            {branches.includes(place.rev) && access !== 'read' && !master && (
              <Link
                className="button"
                to={withQuery(pageOf(place, 'federate'), { branch: place.rev, folder: place.path })}
              >
                Federate
              </Link>
            )}
            {branches.includes(place.rev) && (
              <Link
                className="button"
                to={withQuery(pageOf(place, 'place'), { branch: place.rev, folder: place.path })}
              >
                New assembly
              </Link>
            )}
            {branches.includes(place.rev) && (
              <Link
                className="button"
                to={withQuery(pageOf(place, 'upload'), { branch: place.rev, folder: place.path })}
              >
                {access === 'read' ? 'Propose files' : 'Upload files'}
              </Link>
            )}
          </>
        );
        return (
          <>
            <Panel title="Files" note={commit && `commit ${commit.slice(0, 8)}`} actions={actions}>
              <Table
                columns={['Name', 'Size']}
                rows={entries.toSorted(foldersFirst)}
                className="files"
                empty="This revision has no files."
              >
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
            </Panel>
            {readme && <TextPanel place={childOf(place, readme.name)} size={readme.size ?? 0} />}
          </>
        );
      }}
    </Loaded>
  );
}

function foldersFirst(a: TreeEntry, b: TreeEntry): number {
  if (a.kind !== b.kind) return a.kind === 'folder' ? -1 : 1;
  return a.name.localeCompare(b.name, 'en', { numeric: true });
}
