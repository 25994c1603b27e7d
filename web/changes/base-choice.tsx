import { parametersOf, type RepositoryPath } from '../address.ts';
import { useApi } from '../api/queries.ts';
import { Choice } from '../components/field.tsx';

interface Props {
  /** The branch, and the folder whose commits are offered. */
  place: RepositoryPath;
  label: string;
  /** The commit that is chosen at first, and what to call it. Without it, the person must choose. */
  first: { commit: string; label: string } | undefined;
}

/** The field `base` of a commit form: the revision that the person's files started from. */
export function BaseChoice({ place, label, first }: Props) {
  const { rev, path } = place;
  const commits =
    useApi('GET /repos/:owner/:repo/commits', { ...parametersOf(place), rev, path }).data?.commits ?? [];
  return (
    <Choice label={label} hint="What others have changed since then is kept." name="base" required>
      <option value={first?.commit ?? ''}>
        {first ? `${first.label} (${first.commit.slice(0, 8)})` : 'Choose one'}
      </option>
      {commits
        .filter(({ id }) => id !== first?.commit)
        .map(({ id, subject, author, at }) => (
          <option key={id} value={id}>
            {subject} · {author} · {new Date(at).toLocaleString()} ({id.slice(0, 8)})
          </option>
        ))}
    </Choice>
  );
}
