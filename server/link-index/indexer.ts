import { setTimeout as sleep } from 'node:timers/promises';
import type { Requester } from '../../model/fair-queue.ts';
import { wholeFileError } from '../../model/p21/diagnostics.ts';
import {
  addToIndex,
  foldStoredUuids,
  forgetIndexedHeads,
  type IndexEntry,
  indexedFiles,
  indexedHeads,
  isIndexable,
  LONGEST_PATH_BYTES,
  removeFromIndex,
  setIndexedHead,
} from '../../storage/catalog/link-index.ts';
import type { RepositoryName } from '../../storage/catalog/repositories.ts';
import type { SearchTerm } from '../../storage/catalog/search.ts';
import { markSearchDue } from '../../storage/catalog/searched-heads.ts';
import { readableHead, requireReadableRefs } from '../../storage/git/damage.ts';
import { branchHeads, changedFiles, type FileChange } from '../../storage/git/history.ts';
import type { GitObjects } from '../../storage/git/objects.ts';
import { outageOf } from '../../storage/outages.ts';
import { encodingAt } from '../hosted/attributes.ts';
import type { ResolverContext } from '../hosted/context.ts';
import { logFacts } from '../hosted/damage.ts';
import { hasModelName, type ModelFile, readModelFile } from './model-file.ts';

/** Files are written to the index together, until they have this many rows. Other writers wait meanwhile. */
const ROWS_PER_WRITE = 5000;
/** A file that waits to be written stays in memory. */
const FILES_PER_WRITE = 200;
/** Files that are read at a time, so that several workers can index those of one push. */
const READ_AT_ONCE = 8;
/**
 * An index row is kept at least this long, which is far longer than a push takes between indexing a file and
 * moving its ref.
 */
const GRACE_MS = 24 * 3_600_000;
const UNCACHED_BYTES = 2 ** 20;
const MOST_SETBACKS = 30;
const PAUSE_MS = 2000;

export type IndexingContext = Pick<ResolverContext, 'catalog' | 'git' | 'reader' | 'limits'> &
  Partial<Requester>;

/** What is kept of each file that a change has indexed. A change may have too many to keep their links. */
export interface IndexedModel
  extends Pick<ModelFile, 'facts' | 'findings' | 'linkCount' | 'offers' | 'claimsRelease'> {
  blob: string;
  uuids: string[];
}

/** Reads the changed files that are models, as they are at `commit`, and indexes them. */
export async function indexChanges(
  services: IndexingContext,
  repository: RepositoryName,
  objects: GitObjects,
  commit: string,
  changes: FileChange[],
): Promise<Map<string, IndexedModel>> {
  const models = new Map<string, IndexedModel>();
  let [entries, rows] = [[] as IndexEntry[], 0];
  const read = async ({
    path,
    after,
  }: FileChange): Promise<[string, ModelFile | undefined, SearchTerm[]]> => {
    let terms: SearchTerm[] = [];
    const take = (found: SearchTerm[]): void => {
      terms = found;
    };
    const model = after ? await modelAt(services, repository, objects, commit, path, after, take) : undefined;
    return [path, model, terms];
  };
  for (let first = 0; first < changes.length; first += READ_AT_ONCE)
    for (const [path, model, terms] of await Promise.all(
      changes.slice(first, first + READ_AT_ONCE).map(read),
    )) {
      if (!model) continue;
      const { facts, findings, linkCount, offers, claimsRelease = false, entry } = model;
      models.set(path, {
        facts,
        findings,
        linkCount,
        offers,
        claimsRelease,
        blob: entry.blob,
        uuids: entry.uuids,
      });
      if (isIndexable(path)) entries.push({ ...entry, terms });
      else
        findings.push(
          wholeFileError(
            path,
            'long-path',
            `A path of over ${LONGEST_PATH_BYTES} bytes is left out of search, backlinks and audits. Shorten it.`,
          ),
        );
      rows += 1 + linkCount + entry.uuids.length + terms.length;
      if (rows < ROWS_PER_WRITE && entries.length < FILES_PER_WRITE) continue;
      await addToIndex(services.catalog, entries);
      [entries, rows] = [[], 0];
    }
  await addToIndex(services.catalog, entries);
  return models;
}

export async function modelAt(
  services: IndexingContext,
  repository: RepositoryName,
  objects: GitObjects,
  commit: string,
  path: string,
  blob: string,
  takeTerms?: (terms: SearchTerm[]) => void,
): Promise<ModelFile | undefined> {
  const [content, encoding] = await Promise.all([
    objects.file(blob),
    encodingAt(objects, commit, path.split('/')),
  ]);
  // Without its key a file stays out of the reader's caches, which a push of many small ones would only fill.
  const read = content.size <= UNCACHED_BYTES ? { ...content, key: undefined } : content;
  return readModelFile(services, repository, { path, blob, content: read, encoding }, takeTerms);
}

/**
 * Brings the index up to every branch's head, and gives those. There is nothing to do unless the server
 * stopped at a bad moment, or the repository is older than the index.
 */
export async function catchUp(
  services: IndexingContext,
  repository: RepositoryName,
): Promise<Map<string, string>> {
  const objects = services.git.objects(repository.id);
  const [heads, indexed] = await Promise.all([
    branchHeads(objects),
    indexedHeads(services.catalog, repository.id),
  ]);
  for (const branch of new Set([...heads.keys(), ...indexed.keys()])) {
    const [head, known] = [heads.get(branch), indexed.get(branch)];
    if (head === known) continue;
    if (head)
      await indexChanges(
        services,
        repository,
        objects,
        head,
        await changedFiles(objects, known && (await objects.commitOf(known)), head),
      );
    await setIndexedHead(services.catalog, repository.id, branch, head);
  }
  return heads;
}

/** Reads every file of every branch again. */
export async function reindex(services: IndexingContext, repository: RepositoryName): Promise<void> {
  const objects = services.git.objects(repository.id);
  await requireReadableRefs(objects);
  await readableHead(objects);
  await forgetIndexedHeads(services.catalog, repository.id);
  await catchUp(services, repository);
  await markSearchDue(services.catalog, repository.id, { fromScratch: true });
}

/**
 * A short outage is sat out; after a long one, a repository's next push or audit catches up.
 * A damaged repository is for its audit to report, and must not hold up the others.
 */
export async function catchUpAll(
  services: IndexingContext & Pick<ResolverContext, 'log' | 'stopped'>,
  repositories: RepositoryName[],
): Promise<void> {
  let setbacks = 0;
  const patiently = async (step: () => Promise<unknown>, facts = {}): Promise<void> => {
    for (let again = true; again && !services.stopped.aborted; ) {
      again = false;
      await step().catch(async (err: unknown) => {
        services.log.error({ err, ...facts }, 'indexing failed');
        again = outageOf(err) !== undefined && ++setbacks < MOST_SETBACKS;
        if (again) await sleep(PAUSE_MS, undefined, { signal: services.stopped }).catch(() => {});
      });
    }
  };
  await patiently(() => foldStoredUuids(services.catalog));
  for (const repository of repositories)
    await patiently(() => catchUp(services, repository), logFacts(repository));
}

/** Forgets the versions that no branch has any more, and gives the paths of the models at `commit`. */
export async function tidyIndex(
  services: IndexingContext,
  repository: RepositoryName,
  commit: string,
): Promise<string[]> {
  const objects = services.git.objects(repository.id);
  const heads = new Set((await catchUp(services, repository)).values());
  const [models, stale] = [[] as string[], [] as string[]];
  for (const { id, path, blob, awaits } of await indexedFiles(services.catalog, repository.id)) {
    const isAt = async (head: string): Promise<boolean> =>
      (await objects.entryAt(head, path.split('/')))?.id === blob;
    if (await isAt(commit)) {
      if (!awaits || hasModelName(path)) models.push(path);
    } else if (!(await Promise.all([...heads].map(isAt))).includes(true)) stale.push(id);
  }
  await removeFromIndex(services.catalog, stale, new Date(Date.now() - GRACE_MS));
  return models.sort();
}
