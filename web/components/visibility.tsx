import type { RepositorySummary } from '../../server/api.ts';

export function Visibility({ repository }: { repository: Pick<RepositorySummary, 'public'> }) {
  return <span className="badge">{repository.public ? 'Public' : 'Private'}</span>;
}
