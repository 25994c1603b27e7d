/**
 * The parts and IFC objects of default branches, in the database's own full-text index. Each path has the parts of one
 * version. They go with that version's row in the link index, and with that of the library which they were read with.
 */
import { randomUUID } from 'node:crypto';
import { type RawBuilder, SqliteAdapter, sql } from 'kysely';
import type { User } from './accounts.ts';
import { batches } from './batches.ts';
import type { FileVersion } from './link-index.ts';
import { visibleIds } from './repositories.ts';
import { MAY_BE_LONG } from './sqlite-threads.ts';
import type { Catalog, Tables } from './tables.ts';

export type SearchedFile = Pick<Tables['searched_files'], 'path' | 'file_id' | 'library_id'>;
export type FoundPart = Omit<Tables['found_parts'], 'id'>;

/** Other writers, such as a push, wait while one statement runs. */
export const PARTS_PER_WRITE = 200;

/** By path, the ids that the link index has for these versions. One that awaits its Git LFS object has none. */
export async function indexedIds(
  catalog: Catalog,
  repositoryId: string,
  blobs: Map<string, string>,
): Promise<Map<string, string>> {
  const ids = new Map<string, string>();
  for (const some of batches(blobs)) {
    const rows = await catalog
      .selectFrom('indexed_files')
      .select(['id', 'path', 'blob'])
      .where('repository_id', '=', repositoryId)
      .where(
        'path',
        'in',
        some.map(([path]) => path),
      )
      .where('awaits', 'is', null)
      .modifyEnd(MAY_BE_LONG)
      .execute();
    for (const { id, path, blob } of rows) if (blobs.get(path) === blob) ids.set(path, id);
  }
  return ids;
}

/**
 * Forgets what is known at `paths`, unless it is the whole of one of `files`. Gives the rest of `files`, each with the
 * id under which its parts are to be added.
 */
export async function beginFiles(
  catalog: Catalog,
  repository_id: string,
  paths: string[],
  files: SearchedFile[],
): Promise<(SearchedFile & { id: string })[]> {
  const wanted = new Map(files.map((file) => [file.path, file]));
  const known = await catalog
    .selectFrom('searched_files')
    .selectAll()
    .where('repository_id', '=', repository_id)
    .where('path', 'in', paths)
    .execute();
  const stale: string[] = [];
  for (const { id, path, file_id, library_id, is_complete } of known) {
    const file = wanted.get(path);
    if (is_complete && file?.file_id === file_id && file.library_id === library_id) wanted.delete(path);
    else stale.push(id);
  }
  await forgetFiles(catalog, stale);
  const begun = [...wanted.values()].map((file) => ({ ...file, id: randomUUID() }));
  if (begun.length > 0)
    await catalog
      .insertInto('searched_files')
      .values(begun.map((file) => ({ ...file, repository_id, is_complete: 0 })))
      .execute();
  return begun;
}

async function forgetFiles(catalog: Catalog, ids: string[]): Promise<void> {
  if (ids.length === 0) return;
  await catalog.updateTable('searched_files').set({ is_complete: 0 }).where('id', 'in', ids).execute();
  const some = catalog
    .selectFrom('found_parts')
    .select('id')
    .where('searched_id', 'in', ids)
    .limit(PARTS_PER_WRITE);
  while (
    (await catalog.deleteFrom('found_parts').where('id', 'in', some).executeTakeFirstOrThrow())
      .numDeletedRows > 0
  );
  await catalog.deleteFrom('searched_files').where('id', 'in', ids).execute();
}

export async function addParts(catalog: Catalog, parts: FoundPart[]): Promise<void> {
  if (parts.length > 0) await catalog.insertInto('found_parts').values(parts).execute();
}

export async function completeFiles(catalog: Catalog, ids: string[]): Promise<void> {
  await catalog.updateTable('searched_files').set({ is_complete: 1 }).where('id', 'in', ids).execute();
}

/**
 * SQLite's full-text index keeps the words of deleted parts until it is merged. Its own way of erasing them at once
 * would make every deletion dozens of times slower.
 */
export async function eraseForgottenWords(catalog: Catalog): Promise<void> {
  if (isSqlite(catalog)) await sql`insert into part_words(part_words) values ('optimize')`.execute(catalog);
}

function isSqlite(catalog: Catalog): boolean {
  return catalog.getExecutor().adapter instanceof SqliteAdapter;
}

/** Makes the next indexing read every file again. The parts stay until then. */
export async function doubtFiles(catalog: Catalog, repositoryId: string): Promise<void> {
  await catalog
    .updateTable('searched_files')
    .set({ is_complete: 0 })
    .where('repository_id', '=', repositoryId)
    .execute();
}

/**
 * Finds the parts that the caller may see and that have a word which starts with each of `prefixes`. Those consist of
 * letters and digits. The best matches come first. A file may have left the default branch since.
 */
export function partsMatching(
  catalog: Catalog,
  caller: Pick<User, 'id'> | undefined,
  prefixes: string[],
  offset: number,
  limit: number,
): Promise<(FileVersion & Pick<FoundPart, 'name' | 'title' | 'type' | 'facts' | 'in_fragment'>)[]> {
  const matches = isSqlite(catalog)
    ? sql<boolean>`p.id in (select rowid from part_words where part_words match ${prefixes.map((each) => `"${each}"*`).join(' ')})`
    : sql<boolean>`p.lexemes @@ cast(${prefixes.map((each) => `'${each}':*`).join(' & ')} as tsquery)`;
  return (
    catalog
      .selectFrom('found_parts as p')
      .innerJoin('searched_files as s', 's.id', 'p.searched_id')
      .innerJoin('indexed_files as f', 'f.id', 's.file_id')
      .select([
        'f.repository_id',
        'f.path',
        'f.blob',
        'p.in_fragment',
        'p.name',
        'p.title',
        'p.type',
        'p.facts',
      ])
      .where(matches)
      // The concatenation keeps SQLite from starting at the repositories, and reading all their parts.
      .where(sql<string>`s.repository_id || ''`, 'in', visibleIds(catalog, caller))
      .orderBy(scoreFor(prefixes), 'desc')
      .orderBy('p.place')
      .orderBy('f.path')
      .orderBy('p.name')
      .orderBy('p.id')
      .offset(offset)
      .limit(limit)
      .modifyEnd(MAY_BE_LONG)
      .execute()
  );
}

/**
 * A heading with all the words counts most. Next come words that follow each other as they were typed, such as
 * `level 2`, and then single words in the heading or the IFC type.
 */
function scoreFor(prefixes: string[]): RawBuilder<number> {
  const points = (worth: number, condition: RawBuilder<unknown>): RawBuilder<number> =>
    sql`case when ${condition} then ${sql.lit(worth)} else 0 end`;
  const inHeading = prefixes.map((each) => sql`(' ' || p.heading) like ${`% ${each}%`}`);
  // A number must be whole here, or `level 2` would rank level 20 as high.
  const phrases = prefixes
    .slice(1)
    .map((next, at) => `% ${prefixes[at]} ${next}${/^\d+$/.test(next) ? ' ' : ''}%`);
  const all = [
    points(1000, sql.join(inHeading, sql` and `)),
    ...phrases.map((phrase) => points(10, sql`(' ' || p.words || ' ') like ${phrase}`)),
    ...inHeading.map((condition) => points(1, condition)),
    ...prefixes.map((each) => points(1, sql`lower(p.type) like ${`ifc${each}%`}`)),
  ];
  return sql`(${sql.join(all, sql` + `)})`;
}
