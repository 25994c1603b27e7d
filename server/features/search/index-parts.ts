/** Brings the search for parts up to a repository's default branch. It runs in the background, after a push has ended. */
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { pace } from '../../../model/pace.ts';
import { MASTER } from '../../../model/sources/source.ts';
import { LIBRARY } from '../../../model/summary/lone-fragment.ts';
import { userWithId } from '../../../storage/catalog/accounts.ts';
import {
  addParts,
  beginFiles,
  completeFiles,
  type FoundPart,
  indexedIds,
  PARTS_PER_WRITE,
  type SearchedFile,
} from '../../../storage/catalog/part-search.ts';
import { allRepositories, type RepositoryName } from '../../../storage/catalog/repositories.ts';
import { claimSearch, finishSearch, holdSearch } from '../../../storage/catalog/searched-heads.ts';
import { isDamage, readableHead } from '../../../storage/git/damage.ts';
import { changedFiles, type FileChange } from '../../../storage/git/history.ts';
import type { GitObjects } from '../../../storage/git/objects.ts';
import { outageOf } from '../../../storage/outages.ts';
import { folderOf, pathIn } from '../../commits/laid-out-folder.ts';
import { fileUri, presentName } from '../../hosted/address.ts';
import type { ModelContext } from '../../hosted/context.ts';
import { logFacts } from '../../hosted/damage.ts';
import { runModelWork } from '../../hosted/model-work.ts';

/** A server that dies keeps the others from a repository for this long. So does work that fails. */
const CLAIM_MS = 60_000;
/** The files are read in groups, so that a request that comes meanwhile soon gets its turn. */
const FILES_AT_ONCE = 200;

interface Head {
  repository: RepositoryName;
  objects: GitObjects;
  commit: string;
}

export async function indexParts(
  services: Omit<ModelContext, 'caller' | 'client'>,
  repositoryId: string,
): Promise<void> {
  const { catalog, git, stopped } = services;
  const soon = (): Date => new Date(Date.now() + CLAIM_MS);
  const claim = await claimSearch(catalog, repositoryId, soon());
  const [repository] = claim ? await allRepositories(catalog, repositoryId) : [];
  if (!claim || !repository) return;
  const caller = await userWithId(catalog, repository.ownerId);
  const context = { ...services, caller, client: repository.ownerId, background: true };
  const renewing = setInterval(() => holdSearch(catalog, repositoryId, soon()).catch(() => {}), CLAIM_MS / 3);
  try {
    const objects = git.objects(repositoryId);
    const commit = await readableHead(objects);
    if (commit) await indexHead(context, { repository, objects, commit }, claim.head);
    await finishSearch(catalog, repositoryId, claim, commit ?? null);
  } catch (error) {
    // Damage is for an audit to report, and the next push or `reindex` starts afresh.
    if (isDamage(error)) await finishSearch(catalog, repositoryId, claim, null);
    else if (!stopped.aborted) throw error;
  } finally {
    clearInterval(renewing);
  }
  await holdSearch(catalog, repositoryId, new Date(0));
}

async function indexHead(context: ModelContext, head: Head, known: string | undefined): Promise<void> {
  const { objects, commit } = head;
  const changes = await changedFiles(objects, known && (await objects.commitOf(known)), commit);
  const byPath = new Map<string, FileChange>();
  // A storey inherits from its library, so a new library means new properties for the storeys beside it.
  const renewed = new Set<string>();
  for (const change of changes) {
    const folder = folderOf(change.path);
    byPath.set(change.path, change);
    if (change.path === pathIn(folder, LIBRARY)) renewed.add(folder);
    await pace();
  }
  if (known && renewed.size > 0)
    for (const file of await changedFiles(objects, undefined, commit))
      if (renewed.has(folderOf(file.path)) && file.path.endsWith('.ifc')) byPath.set(file.path, file);
  const all = [...byPath.values()];
  for (let first = 0; first < all.length; first += FILES_AT_ONCE) {
    context.stopped.throwIfAborted();
    await indexFiles(context, head, all.slice(first, first + FILES_AT_ONCE));
  }
}

async function indexFiles(context: ModelContext, head: Head, changes: FileChange[]): Promise<void> {
  const [{ catalog, origin, limits }, { repository, commit }] = [context, head];
  const paths = changes.map(({ path }) => path);
  const begun = await beginFiles(catalog, repository.id, paths, await modelsAmong(context, head, changes));
  if (begun.length === 0) return;
  const files = begun.map(({ id, path }) => ({
    id,
    uri: fileUri(origin, {
      ...presentName(repository),
      revision: commit,
      path: path.split('/'),
    }),
  }));
  const done = await runModelWork(context, {
    operation: 'search-parts',
    files,
    most: limits.searchedParts,
  }).catch((err: unknown) => {
    if (outageOf(err) || isDamage(err)) throw err;
    // To try again would fail again, and keep the repository's other files out of search too.
    context.log.warn({ err, ...logFacts(repository) }, 'some parts were left out of search');
  });
  if (!done) return;
  const parts: FoundPart[] = [];
  for await (const line of createInterface({
    input: Readable.from(done.output.chunks(), { objectMode: false }),
  })) {
    context.stopped.throwIfAborted();
    if (parts.push(JSON.parse(line)) === PARTS_PER_WRITE) await addParts(catalog, parts.splice(0));
  }
  await addParts(catalog, parts);
  await completeFiles(
    catalog,
    begun.map(({ id }) => id),
  );
}

/** The files that the link index knows to be models. A master holds no parts itself. */
async function modelsAmong(
  { catalog }: ModelContext,
  { repository, objects, commit }: Head,
  changes: FileChange[],
): Promise<SearchedFile[]> {
  const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1);
  const libraryOf = (path: string): string => pathIn(folderOf(path), LIBRARY);
  const present = changes.flatMap(({ path, after }) =>
    after && nameOf(path) !== MASTER ? [[path, after] as const] : [],
  );
  const blobs = new Map(present);
  for (const library of new Set(
    present.flatMap(([path]) => (path.endsWith('.ifc') ? libraryOf(path) : [])),
  )) {
    const entry = await objects.entryAt(commit, library.split('/'));
    if (entry) blobs.set(library, entry.id);
  }
  const ids = await indexedIds(catalog, repository.id, blobs);
  return present.flatMap(([path]) => {
    const file_id = ids.get(path);
    const library_id = (path.endsWith('.ifc') && ids.get(libraryOf(path))) || null;
    return file_id ? { path, file_id, library_id } : [];
  });
}
