import { useNavigate } from 'react-router';
import { addressOf, baseName, type RepositoryPath } from '../address.ts';
import { CommitForm } from '../changes/commit-form.tsx';

export function ExposeForm({ place, commit }: { place: RepositoryPath; commit: string }) {
  const navigate = useNavigate();
  return (
    <CommitForm
      branch={place.rev}
      base={commit}
      message={`Expose ${baseName(place)}`}
      files={() => [{ path: place.path, as: 'expose' }]}
      onCommit={({ paths: [path = ''] }) => navigate(addressOf({ ...place, path }))}
    />
  );
}
