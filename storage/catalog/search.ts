import { sql } from 'kysely';
import type { User } from './accounts.ts';
import type { FileVersion } from './link-index.ts';
import { visibleIds } from './repositories.ts';
import { MAY_BE_LONG } from './sqlite-threads.ts';
import type { Catalog, Tables } from './tables.ts';

export type SearchTerm = Omit<Tables['search_terms'], 'file_id'>;

/**
 * A term of a search. With a `kind` it must equal a stored term of that kind. Without one, it may be part of
 * any stored term.
 */
export interface Wanted {
  kind?: SearchTerm['kind'];
  term: string;
}

/**
 * Finds the files that the caller may see and that match every wanted term. The result may include versions that no
 * branch has any more.
 */
export function filesMatching(
  catalog: Catalog,
  caller: Pick<User, 'id'> | undefined,
  wanted: Wanted[],
  offset: number,
  limit: number,
): Promise<(FileVersion & { id: string })[]> {
  let query = catalog
    .selectFrom('indexed_files as f')
    .select(['f.id', 'f.repository_id', 'f.path', 'f.blob'])
    .where('f.repository_id', 'in', visibleIds(catalog, caller));
  for (const each of wanted)
    query = query.where(({ exists, selectFrom }) =>
      exists(selectFrom('search_terms').select('kind').whereRef('file_id', '=', 'f.id').where(matches(each))),
    );
  return query
    .orderBy('f.repository_id')
    .orderBy('f.path')
    .orderBy('f.id')
    .offset(offset)
    .limit(limit)
    .modifyEnd(MAY_BE_LONG)
    .execute();
}

export function termsMatching(
  catalog: Catalog,
  fileId: string,
  wanted: Wanted[],
  limit: number,
): Promise<SearchTerm[]> {
  return catalog
    .selectFrom('search_terms')
    .select(['kind', 'name', 'term'])
    .where('file_id', '=', fileId)
    .where('kind', '!=', 'path')
    .where(({ or }) => or(wanted.map(matches)))
    .limit(limit)
    .modifyEnd(MAY_BE_LONG)
    .execute();
}

function matches({ kind, term }: Wanted): ReturnType<typeof sql<boolean>> {
  return kind
    ? sql<boolean>`(kind = ${kind} and term = ${term})`
    : sql<boolean>`term like ${`%${term.replace(/[!%_]/g, '!$&')}%`} escape '!'`;
}
