/**
 * Which file links to which. A row says "this blob, at this path, has this link", which stays true for
 * ever, so rows can be written before a ref moves and cannot disagree with git. Whether the blob is still
 * at that path is for the caller to ask git.
 */

import { randomUUID } from 'node:crypto';
import { sql } from 'kysely';
import { pace } from '../../model/pace.ts';
import { batches } from './batches.ts';
import type { SearchTerm } from './search.ts';
import { markSearchDue } from './searched-heads.ts';
import { MAY_BE_LONG } from './sqlite-threads.ts';
import type { Catalog, Tables } from './tables.ts';

export type LinkRow = Omit<Tables['links'], 'file_id'>;

export interface FileVersion {
  repository_id: string;
  path: string;
  blob: string;
}

export interface IndexedFile extends FileVersion {
  /** This is 1 if the file has both references and instances, as a link file does, and otherwise 0. */
  relates: number;
}

export interface IndexEntry extends IndexedFile {
  awaits: string | null;
  links: Iterable<LinkRow>;
  /** The file's anchors that are UUIDs and forward nowhere, in lower case. */
  uuids: string[];
  terms: SearchTerm[];
}

/** The longest path that PostgreSQL can index, with room to spare. */
export const LONGEST_PATH_BYTES = 2000;

export function isIndexable(path: string): boolean {
  return Buffer.byteLength(path) <= LONGEST_PATH_BYTES;
}

/** The entries are of one commit, in git's order, so that two transactions cannot wait for each other. */
export async function addToIndex(catalog: Catalog, entries: IndexEntry[]): Promise<void> {
  const seen_at = new Date().toISOString();
  for (const some of batches(entries))
    await catalog.transaction().execute(async (transaction) => {
      const files = await transaction
        .insertInto('indexed_files')
        .values(
          some.map(({ links: _, uuids: __, terms: ___, ...file }) => ({
            ...file,
            id: randomUUID(),
            seen_at,
          })),
        )
        .onConflict((conflict) =>
          conflict.columns(['repository_id', 'path', 'blob']).doUpdateSet(({ ref }) => ({
            seen_at,
            relates: ref('excluded.relates'),
            awaits: ref('excluded.awaits'),
          })),
        )
        .returning(['id', 'path'])
        .execute();
      const ids = new Map(files.map(({ id, path }) => [path, id]));
      const replace = async <Table extends 'links' | 'search_terms' | 'registry'>(
        table: Table,
        rowsOf: (entry: IndexEntry) => Iterable<Omit<Tables[Table], 'file_id'>>,
      ): Promise<void> => {
        const name: 'links' | 'search_terms' | 'registry' = table;
        await transaction
          .deleteFrom(name)
          .where('file_id', 'in', [...ids.values()])
          .execute();
        const rows = some
          .values()
          .flatMap((entry) =>
            Iterator.from(rowsOf(entry)).map((row) => ({ ...row, file_id: ids.get(entry.path) as string })),
          );
        for (const part of batches(rows)) await transaction.insertInto(name).values(part).execute();
      };
      await replace('links', ({ links }) => links);
      await replace('search_terms', ({ terms }) => terms);
      await replace('registry', ({ uuids }) => uuids.values().map((uuid) => ({ uuid })));
    });
}

/** Whether a file was indexed without this Git LFS object. */
export async function isAwaited(catalog: Catalog, repositoryId: string, oid: string): Promise<boolean> {
  const rows = await catalog
    .selectFrom('indexed_files')
    .select('id')
    .where('awaits', '=', oid)
    .where('repository_id', '=', repositoryId)
    .limit(1)
    .execute();
  return rows.length > 0;
}

/**
 * The links to these paths under any of a repository's `names`. With the name '', the links to these UUIDs in lower case.
 * The relative forwardings of the file at `exceptForwardsOf` are left out.
 */
export async function linksTo(
  catalog: Catalog,
  names: string[],
  paths: string[],
  exceptForwardsOf?: string,
): Promise<(LinkRow & { holder: IndexedFile })[]> {
  const found: (LinkRow & { holder: IndexedFile })[] = [];
  for (const some of batches(paths)) {
    const rows = await catalog
      .selectFrom('links as l')
      .innerJoin('indexed_files as f', 'f.id', 'l.file_id')
      .selectAll('l')
      .select(['f.repository_id', 'f.path as holder_path', 'f.blob', 'f.relates'])
      .where('l.repository', 'in', names)
      .where('l.path', 'in', some)
      .$if(exceptForwardsOf !== undefined, (query) =>
        query.where((row) =>
          row.not(row.and({ 'l.kind': 'forwarding', 'l.revision': '', 'f.path': exceptForwardsOf })),
        ),
      )
      .orderBy('f.path')
      .orderBy('l.line')
      .modifyEnd(MAY_BE_LONG)
      .execute();
    for (const { file_id: _, repository_id, holder_path: path, blob, relates, ...link } of rows) {
      found.push({ ...link, holder: { repository_id, path, blob, relates } });
      await pace();
    }
  }
  return found;
}

/** The files of other repositories that link to one of a repository's `names`, with the origin that they give. */
export function filesLinkingInto(
  catalog: Catalog,
  repositoryId: string,
  names: string[],
): Promise<(FileVersion & { origin: string })[]> {
  return linkingFiles(catalog)
    .select('l.origin')
    .where('l.repository', 'in', names)
    .where('f.repository_id', '!=', repositoryId)
    .modifyEnd(MAY_BE_LONG)
    .execute();
}

/** The files of other repositories that link to a UUID which a repository has, or has had. */
export function filesUsingUuidsOf(
  catalog: Catalog,
  repositoryId: string,
): Promise<(FileVersion & { uuid: string })[]> {
  const uuids = catalog
    .selectFrom('registry')
    .innerJoin('indexed_files', 'id', 'file_id')
    .select('uuid')
    .where('repository_id', '=', repositoryId);
  return linkingFiles(catalog)
    .select('l.path as uuid')
    .where('l.repository', '=', '')
    .where('l.path', 'in', uuids)
    .where('f.repository_id', '!=', repositoryId)
    .modifyEnd(MAY_BE_LONG)
    .execute();
}

/** A repository's files that lead to another revision or repository by an address that has no host. */
export function filesLeavingByPath(catalog: Catalog, repositoryId: string): Promise<FileVersion[]> {
  return linkingFiles(catalog)
    .where('f.repository_id', '=', repositoryId)
    .where('l.origin', '=', '')
    .where('l.revision', '!=', '')
    .modifyEnd(MAY_BE_LONG)
    .execute();
}

function linkingFiles(catalog: Catalog) {
  return catalog
    .selectFrom('links as l')
    .innerJoin('indexed_files as f', 'f.id', 'l.file_id')
    .select(['f.repository_id', 'f.path', 'f.blob'])
    .distinct();
}

export async function registered(catalog: Catalog, uuid: string): Promise<FileVersion[]> {
  // A push asks this for each of its UUIDs, and SQLite answers without a turn of the event loop.
  await pace();
  return catalog
    .selectFrom('registry')
    .innerJoin('indexed_files', 'id', 'file_id')
    .select(['repository_id', 'path', 'blob'])
    .distinct()
    .where('uuid', '=', uuid.toLowerCase())
    .execute();
}

export async function registeredIn(
  catalog: Catalog,
  { repository_id, path, blob }: FileVersion,
): Promise<string[]> {
  const rows = await catalog
    .selectFrom('registry')
    .innerJoin('indexed_files', 'id', 'file_id')
    .select('uuid')
    .where((row) => row.and({ repository_id, path, blob }))
    .modifyEnd(MAY_BE_LONG)
    .execute();
  return rows.map(({ uuid }) => uuid);
}

/** An earlier release stored UUIDs as they were written, and the database's indexes find only one spelling. */
export async function foldStoredUuids(catalog: Catalog): Promise<void> {
  const [uuid, path] = [sql<string>`lower(uuid)`, sql<string>`lower(path)`];
  await catalog.updateTable('registry').set({ uuid }).where('uuid', '!=', uuid).execute();
  await catalog
    .updateTable('links')
    .set({ path })
    .where('repository', '=', '')
    .where('path', '!=', path)
    .execute();
}

export function indexedFiles(
  catalog: Catalog,
  repositoryId: string,
): Promise<(FileVersion & { id: string; awaits: string | null })[]> {
  return catalog
    .selectFrom('indexed_files')
    .select(['id', 'repository_id', 'path', 'blob', 'awaits'])
    .where('repository_id', '=', repositoryId)
    .modifyEnd(MAY_BE_LONG)
    .execute();
}

/**
 * Removes files from the index, except those seen since `before`, since a push under way may rely on them.
 */
export async function removeFromIndex(catalog: Catalog, ids: string[], before: Date): Promise<void> {
  for (const some of batches(ids))
    await catalog
      .deleteFrom('indexed_files')
      .where('id', 'in', some)
      .where('seen_at', '<', before.toISOString())
      .execute();
}

/** Gives, for each branch, the commit whose every file is in the index. */
export async function indexedHeads(catalog: Catalog, repositoryId: string): Promise<Map<string, string>> {
  const rows = await catalog
    .selectFrom('indexed_heads')
    .select(['branch', 'head'])
    .where('repository_id', '=', repositoryId)
    .execute();
  return new Map(rows.map(({ branch, head }) => [branch, head]));
}

export async function setIndexedHead(
  catalog: Catalog,
  repository_id: string,
  branch: string,
  head: string | undefined,
): Promise<void> {
  if (head === undefined)
    await catalog
      .deleteFrom('indexed_heads')
      .where('repository_id', '=', repository_id)
      .where('branch', '=', branch)
      .execute();
  else
    await catalog
      .insertInto('indexed_heads')
      .values({ repository_id, branch, head })
      .onConflict((conflict) => conflict.columns(['repository_id', 'branch']).doUpdateSet({ head }))
      .execute();
  await markSearchDue(catalog, repository_id);
}

/** Makes the next indexing read every file again. The old rows stay until then, and go on guarding pushes. */
export async function forgetIndexedHeads(catalog: Catalog, repositoryId: string): Promise<void> {
  await catalog.deleteFrom('indexed_heads').where('repository_id', '=', repositoryId).execute();
}

/** The paths at which a repository has, or has had, a model. */
export async function indexedPaths(catalog: Catalog, repositoryId: string): Promise<Set<string>> {
  const rows = await catalog
    .selectFrom('indexed_files')
    .select('path')
    .distinct()
    .where('repository_id', '=', repositoryId)
    .execute();
  return new Set(rows.map(({ path }) => path));
}
