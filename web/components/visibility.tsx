import type { Repository } from '../api/shapes.ts';

export function Visibility({ repository }: { repository: Pick<Repository, 'public'> }) {
  return <span className="badge">{repository.public ? 'Public' : 'Private'}</span>;
}
