import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { isNotFound } from '../api/request.ts';
import { Notice } from './notice.tsx';

interface Props<Data> {
  query: UseQueryResult<Data>;
  /** Completes "Loading …" and "Cannot load …". */
  what: string;
  /** Shown instead of the error on a 404. */
  missing?: ReactNode;
  children: (data: Data) => ReactNode;
}

/** The loading and error states of every request. */
export function Loaded<Data>({ query, what, missing, children }: Props<Data>) {
  if (query.isSuccess) return children(query.data);
  if (query.isPending) {
    return (
      <p className="loading" aria-live="polite">
        Loading {what}…
      </p>
    );
  }
  if (missing && isNotFound(query.error)) return missing;
  return (
    <Notice tone="bad" title={`Cannot load ${what}`}>
      <p>{query.error.message}</p>
      <button type="button" disabled={query.isFetching} onClick={() => void query.refetch()}>
        Try again
      </button>
    </Notice>
  );
}
