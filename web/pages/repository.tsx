import { useLocation, useNavigate, useParams } from 'react-router';
import { absolute, addressOf, baseName, type Place, parentOf, repositoryAddress } from '../address.ts';
import { useRepository, useTree } from '../api/queries.ts';
import type { RepositoryDetail } from '../api/shapes.ts';
import { FileView } from '../file/file-view.tsx';
import { FolderView } from '../file/folder-view.tsx';
import { Breadcrumbs } from '../parts/breadcrumbs.tsx';
import { CopyField } from '../parts/copy-field.tsx';
import { Loaded } from '../parts/loaded.tsx';
import { Notice } from '../parts/notice.tsx';
import { Visibility } from '../parts/visibility.tsx';
import { NotFoundPage } from './not-found.tsx';

/** A repository's root, one of its folders or one of its files. */
export function RepositoryPage() {
  const { owner = '', name = '', rev, '*': rest = '' } = useParams();
  const path = rest.split('/').filter(Boolean).join('/');
  return (
    <Loaded query={useRepository({ owner, name })} what="the repository" missing={<NotFoundPage />}>
      {(repository) => {
        const place = { owner, name, rev: rev ?? repository.defaultBranch, path };
        return (
          <div className="stack" key={addressOf(place)}>
            <title>{`${path && `${baseName(place)} · `}${owner}/${name} · Anchorage`}</title>
            <div className="row">
              <Breadcrumbs place={place} />
              <Visibility repository={repository} />
              {repository.branches.length > 0 && <Revisions place={place} branches={repository.branches} />}
            </div>
            {path ? <FileOrFolder place={place} /> : <Root place={place} repository={repository} />}
          </div>
        );
      }}
    </Loaded>
  );
}

function Revisions({ place, branches }: { place: Place; branches: string[] }) {
  const navigate = useNavigate();
  const { hash } = useLocation();
  return (
    <label className="row last">
      <span className="quiet">Revision</span>
      <select
        className="revision"
        value={place.rev}
        onChange={(event) => navigate(addressOf({ ...place, rev: event.target.value }) + hash)}
      >
        {[...new Set([...branches, place.rev])].map((rev) => (
          <option key={rev}>{rev}</option>
        ))}
      </select>
    </label>
  );
}

function Root({ place, repository }: { place: Place; repository: RepositoryDetail }) {
  const remote = absolute(`${repositoryAddress(place)}.git`);
  const isEmpty = repository.branches.length === 0 && place.rev === repository.defaultBranch;
  return (
    <>
      <CopyField label="Clone" text={`git clone ${remote}`} />
      {isEmpty ? (
        <div className="panel empty">
          <h2>No files yet</h2>
          {repository.access !== 'read' && <code>{`git push ${remote} HEAD:${place.rev}`}</code>}
        </div>
      ) : (
        <FolderView place={place} missing={<Absent place={place} />} />
      )}
    </>
  );
}

/** An address does not say which of the two it names; its parent's listing does. */
function FileOrFolder({ place }: { place: Place }) {
  const absent = <Absent place={place} />;
  return (
    <Loaded query={useTree(parentOf(place))} what={baseName(place)} missing={absent}>
      {({ commit, entries }) => {
        const entry = entries.find(({ name }) => name === baseName(place));
        if (!entry || !commit) return absent;
        if (entry.kind === 'folder') return <FolderView place={place} missing={absent} />;
        return <FileView place={place} commit={commit} size={entry.size ?? 0} />;
      }}
    </Loaded>
  );
}

function Absent({ place }: { place: Place }) {
  return (
    <Notice tone="bad" title="Not found">
      This repository has {place.path ? `no ${place.path}` : 'nothing'} at <code>{place.rev}</code>. Check the
      address, or choose another revision.
    </Notice>
  );
}
