/** Shows beforehand what a change would rewrite and what it would break. */
import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { Committed } from '../../server/api.ts';
import { parametersOf, type RepositoryPath, readable } from '../address.ts';
import { type BodyOf, send } from '../api/client.ts';
import { Notice } from '../components/notice.tsx';
import { count } from '../quantity.ts';

type Request = BodyOf<'POST /repos/:owner/:repo/commits'>;

const LISTED = 8;
/** The server words these faults for a change that has been made. */
const REASONS: Partial<Record<string, string>> = {
  signed: 'It is signed, so its links cannot be updated.',
  'no-file': 'It would link to a file that is not there.',
};

/** It waits while there are no `files`. */
export function useDryRun(
  place: RepositoryPath,
  request: Pick<Request, 'base' | 'files' | 'dropSignatures'>,
): UseQueryResult<Committed> {
  const input = {
    ...parametersOf(place),
    body: { ...request, branch: place.rev, message: 'Try', dryRun: true },
  };
  return useQuery({
    queryKey: ['dry run', input],
    queryFn: ({ signal }) => send('POST /repos/:owner/:repo/commits', input, signal),
    enabled: request.files.length > 0,
    // The commit that follows must not set off another run.
    staleTime: 'static',
    gcTime: 0,
  });
}

interface Props {
  run: UseQueryResult<Committed>;
  /** The files that a removal rewrites are those, such as federations, that have the removed file as a member. */
  isRemoval?: boolean;
}

export function Consequences({ run: { data, error, isLoading }, isRemoval }: Props) {
  if (isLoading) return <p className="loading">Checking the links…</p>;
  if (error)
    return (
      <Notice tone="bad" title="That cannot be done">
        {error.message}
      </Notice>
    );
  if (!data) return null;
  const { paths, relinked = [], faults = [] } = data;
  if (paths.length === 0) return <Notice tone="plain" title="This would change nothing" />;
  const byFile = [...Map.groupBy(faults, ({ file }) => file)];
  const breaks = faults.some(({ severity }) => severity === 'error');
  return (
    <>
      {relinked.length > 0 && (
        <Notice
          tone="plain"
          title={
            isRemoval
              ? `It will also be taken out of ${count(relinked.length, 'model')}`
              : `The links in ${count(relinked.length, 'file')} will be updated`
          }
        >
          <Some lines={relinked} />
        </Notice>
      )}
      {faults.length > 0 ? (
        <Notice
          tone={breaks ? 'bad' : 'plain'}
          title={`This would ${breaks ? 'break' : 'affect'} ${count(byFile.length, 'file')}`}
        >
          <Some
            lines={byFile.map(
              ([file, [first]]) =>
                `${readable(file)}:${first?.line} ${REASONS[first?.code ?? ''] ?? first?.message}`,
            )}
          />
        </Notice>
      ) : (
        <Notice tone="good" title="No link will break" />
      )}
    </>
  );
}

function Some({ lines }: { lines: string[] }) {
  const list = (some: string[]) => (
    <ul>
      {some.map((line) => (
        <li key={line}>{line}</li>
      ))}
    </ul>
  );
  return (
    <>
      {list(lines.slice(0, LISTED))}
      {lines.length > LISTED && (
        <details>
          <summary>{(lines.length - LISTED).toLocaleString('en')} more</summary>
          {list(lines.slice(LISTED))}
        </details>
      )}
    </>
  );
}
