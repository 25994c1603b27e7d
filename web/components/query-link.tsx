import type { ComponentProps } from 'react';
import { Link, useLocation, useSearchParams } from 'react-router';
import { type Query, withQuery } from '../api/request.ts';

/** Gives this page's address with some of its query changed. State that is kept there survives a reload and the back button. */
export function useAddressWith(): (changes: Query) => string {
  const { pathname, search, hash } = useLocation();
  return (changes) =>
    withQuery(pathname, { ...Object.fromEntries(new URLSearchParams(search)), ...changes }) + hash;
}

export function useParameter(name: string): string {
  return useSearchParams()[0].get(name) ?? '';
}

export function QueryLink({
  changes,
  ...link
}: { changes: Query } & Omit<ComponentProps<typeof Link>, 'to'>) {
  return <Link to={useAddressWith()(changes)} {...link} />;
}

export function Pager({
  next,
  parameter = 'from',
  label = 'Pages',
}: {
  next: number | null;
  parameter?: string;
  label?: string;
}) {
  const from = useParameter(parameter);
  if (!from && next === null) return null;
  return (
    <nav className="pager row" aria-label={label}>
      {from && (
        <QueryLink className="button" changes={{ [parameter]: null }}>
          First page
        </QueryLink>
      )}
      {next !== null && (
        <QueryLink className="button last" changes={{ [parameter]: next }}>
          Next page
        </QueryLink>
      )}
    </nav>
  );
}
