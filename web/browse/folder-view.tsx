import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link, Navigate, useLocation } from 'react-router';
import type { Tree, TreeEntry } from '../../server/api.ts';
import {
  addressOf,
  baseName,
  childOf,
  MASTER,
  pageOf,
  parametersOf,
  type RepositoryPath,
} from '../address.ts';
import { useApi } from '../api/queries.ts';
import { withQuery } from '../api/request.ts';
import { EntryActions } from '../changes/entry-actions.tsx';
import type { Cause } from '../components/causes.ts';
import { Loaded } from '../components/loaded.tsx';
import { Panel } from '../components/panel.tsx';
import { Table } from '../components/table.tsx';
import { Thumbnail } from '../components/thumbnail.tsx';
import { TextPanel } from '../file/text-panel.tsx';
import { byteSize } from '../quantity.ts';
import { Findings, FindingsBadge, useCauses } from '../repository/findings.tsx';
import { useLastAudit, useRepository } from '../repository/frame.tsx';

const README = /^readme(\.md|\.txt)?$/i;
const MODEL_NAME = /\.(stp|step|p21|ifc|stpnc|stpz|ifczip)(\.(gz|z))?$/i;
/** A larger file is not drawn for someone who only passes by. */
const PICTURED_BYTES = 100_000_000;

export function useTree(place: RepositoryPath): UseQueryResult<Tree> {
  return useApi('GET /repos/:owner/:repo/tree', { ...parametersOf(place), rev: place.rev, path: place.path });
}

export function FolderView({ place, missing }: { place: RepositoryPath; missing: ReactNode }) {
  const repository = useRepository();
  const { branches, access, archived } = repository;
  const { isOutdated } = useLastAudit(repository);
  const { hash } = useLocation();
  const causesAt = useCauses();
  return (
    <Loaded query={useTree(place)} what="the files" missing={missing}>
      {({ commit, entries }) => {
        const [readme, master] = [README, MASTER].map((pattern) =>
          entries.find(({ name, kind }) => kind === 'file' && pattern.test(name)),
        );
        // An anchor on a folder's address means that anchor of its master file, as it does for the resolver.
        if (master && hash) return <Navigate replace to={addressOf(childOf(place, master.name)) + hash} />;
        const actions = !archived && (
          <>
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
            <Findings place={place} commit={commit} />
            {master && <SplitModel master={childOf(place, master.name)} />}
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
                      <EntryName
                        place={childOf(place, name)}
                        entry={{ kind, size }}
                        causes={isOutdated ? [] : causesAt(childOf(place, name))}
                      />
                    </td>
                    <td className="quiet">
                      {kind === 'folder' ? 'folder' : byteSize(size ?? 0)}
                      <EntryActions place={childOf(place, name)} commit={commit} />
                    </td>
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

function SplitModel({ master }: { master: RepositoryPath }) {
  return (
    <div className="panel split-model">
      <Thumbnail uri={addressOf(master)} size="large" />
      <div className="stack tight">
        <h2>This folder is one model</h2>
        <p className="quiet">
          Each part or storey has a file of its own, with its own history, so that people can change different
          ones at the same time.
        </p>
        <Link className="button primary" to={addressOf(master)}>
          Open the model
        </Link>
      </div>
    </div>
  );
}

interface EntryProps {
  place: RepositoryPath;
  entry: Omit<TreeEntry, 'name'>;
  causes: Cause[];
}

function EntryName({ place, entry: { kind, size = 0 }, causes }: EntryProps) {
  const [address, name] = [addressOf(place), baseName(place)];
  const isModel = kind === 'file' && MODEL_NAME.test(name);
  const isPictured = kind === 'folder' || (isModel && size <= PICTURED_BYTES);
  return (
    <div className="entry">
      <Thumbnail uri={isPictured ? address : undefined} symbol={isModel ? 'model' : kind} />
      <span className="row">
        <Link to={address}>{kind === 'folder' ? <strong>{name}/</strong> : name}</Link>
        {kind === 'file' && MASTER.test(name) && <span className="quiet">opens the whole model</span>}
        <FindingsBadge causes={causes} />
      </span>
    </div>
  );
}

function foldersFirst(a: TreeEntry, b: TreeEntry): number {
  if (a.kind !== b.kind) return a.kind === 'folder' ? -1 : 1;
  return a.name.localeCompare(b.name, 'en', { numeric: true });
}
