import type { ReactNode } from 'react';
import { Link, useParams } from 'react-router';
import { absolute, baseName, pageOf, parentOf, type RepositoryPath, repositoryAddress } from '../address.ts';
import { CopyField } from '../components/copy-field.tsx';
import { Loaded } from '../components/loaded.tsx';
import { Notice } from '../components/notice.tsx';
import { FileView } from '../file/file-view.tsx';
import { PlaceBar } from '../file/place-bar.tsx';
import { Findings } from '../repository/findings.tsx';
import { useRepository } from '../repository/frame.tsx';
import { FolderView, useTree } from './folder-view.tsx';

/** A repository's root, one of its folders or one of its files. */
export function FilesPage() {
  const repository = useRepository();
  const { rev = repository.defaultBranch, '*': rest = '' } = useParams();
  const place = {
    owner: repository.owner,
    name: repository.name,
    rev,
    path: rest.split('/').filter(Boolean).join('/'),
  };
  if (repository.branches.length === 0 && !place.path && rev === repository.defaultBranch)
    return <EmptyRepository />;
  if (place.path) return <FileOrFolder place={place} />;
  return (
    <>
      <PlaceBar place={place} />
      <CopyField label="Clone" text={`git clone ${absolute(`${repositoryAddress(place)}.git`)}`} />
      <FolderView place={place} missing={<Absent place={place} />} />
    </>
  );
}

function EmptyRepository() {
  const repository = useRepository();
  return (
    <div className="panel empty">
      <h2>No files yet</h2>
      {repository.access !== 'read' && (
        <>
          <Link className="button primary" to={pageOf(repository, 'upload')}>
            Upload files
          </Link>
          <p className="quiet">
            Or push with git, giving <Link to="/-/account">a token</Link> as the password:
          </p>
          <code>{`git push ${absolute(`${repositoryAddress(repository)}.git`)} HEAD:${repository.defaultBranch}`}</code>
        </>
      )}
    </div>
  );
}

/** An address does not say whether it names a file or a folder, so this looks in the parent's listing. */
function FileOrFolder({ place }: { place: RepositoryPath }) {
  const absent = <Absent place={place} />;
  const withBar = (content: ReactNode) => (
    <>
      <PlaceBar place={place} />
      {content}
    </>
  );
  return (
    <Loaded query={useTree(parentOf(place))} what={baseName(place)} missing={withBar(absent)}>
      {({ commit, entries }) => {
        const entry = entries.find(({ name }) => name === baseName(place));
        if (!entry || !commit) return withBar(absent);
        if (entry.kind === 'folder') return withBar(<FolderView place={place} missing={absent} />);
        return (
          <FileView
            place={place}
            commit={commit}
            size={entry.size ?? 0}
            notices={<Findings place={place} commit={commit} isFolded />}
          />
        );
      }}
    </Loaded>
  );
}

function Absent({ place }: { place: RepositoryPath }) {
  return (
    <Notice tone="bad" title="Not found">
      This repository has {place.path ? `no ${place.path}` : 'nothing'} at <code>{place.rev}</code>. Check the
      address, or choose another revision.
    </Notice>
  );
}
