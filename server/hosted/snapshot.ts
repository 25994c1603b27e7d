import { Failure } from '../../model/failure.ts';
import { MASTERS, type StoredFile } from '../../model/sources/source.ts';
import type { Repository } from '../../storage/catalog/repositories.ts';
import type { FileContent, GitObjects } from '../../storage/git/objects.ts';
import { findRepository } from './access.ts';
import { type FileAddress, presentName } from './address.ts';
import { encodingAt } from './attributes.ts';
import type { ReadContext } from './context.ts';

interface CommittedFile {
  /** The file's path. If a folder was asked for, this is the path of its master file. */
  path: string[];
  content: FileContent;
  encoding(): Promise<string | undefined>;
}

type RevisionName = Omit<FileAddress, 'path'>;

interface HostedRevision {
  repository: Repository;
  /** The git objects that include the commit. For a collaborator these may be the withheld ones. */
  objects: GitObjects;
  commit: string;
  /** Whether a caller without an account may read it. */
  isPublic: boolean;
}

type Found = HostedRevision | undefined;

/** A revision that an operation looked up, with the repository and the commit that it found, if the caller could see one. */
export interface SeenRevision extends RevisionName {
  state: string | undefined;
}

function stateOf(found: Found): string | undefined {
  return found && `${found.repository.id} ${found.repository.owner}/${found.repository.name} ${found.commit}`;
}

export interface HostedFile extends HostedRevision, Omit<CommittedFile, 'path'> {
  address: FileAddress;
}

type SnapshotContext = Pick<ReadContext, 'caller' | 'catalog' | 'git' | 'lookUps'>;

/** The hosted files as one caller sees them during one operation: each revision is one commit throughout. */
export class Snapshot {
  readonly #context: SnapshotContext;
  readonly #revisions = new Map<string, { name: RevisionName; found: Promise<Found> }>();
  readonly #byRepository = new Map<string, HostedRevision>();

  constructor(context: SnapshotContext) {
    this.#context = context;
  }

  /** Gives undefined both for what is absent and for what the caller may not see. */
  async find(address: FileAddress): Promise<HostedFile | undefined> {
    const revision = await this.revision(address);
    const file = revision && (await fileAt(revision.objects, revision.commit, address.path));
    if (!revision || !file) return undefined;
    return {
      ...revision,
      ...file,
      address: { ...address, ...presentName(revision.repository), path: file.path },
    };
  }

  seenRevisions(): Promise<SeenRevision[]> {
    return Promise.all(
      [...this.#revisions.values()].map(async ({ name, found }) => ({
        ...name,
        state: stateOf(await found),
      })),
    );
  }

  /** Gives the ids of the repositories that have been read from so far. */
  async repositoryIds(): Promise<string[]> {
    const revisions = await Promise.all([...this.#revisions.values()].map(({ found }) => found));
    return [...new Set(revisions.flatMap((revision) => revision?.repository.id ?? []))];
  }

  async agreesWith(seenRevisions: SeenRevision[]): Promise<boolean> {
    for (const seen of seenRevisions) if (stateOf(await this.revision(seen)) !== seen.state) return false;
    return true;
  }

  /** Gives undefined both for what is absent and for what the caller may not see. */
  revision({ owner, repo, revision }: RevisionName): Promise<Found> {
    const [name, { caller, lookUps }] = [{ owner, repo, revision }, this.#context];
    const key = JSON.stringify([caller?.id, owner, repo, revision]);
    const known = this.#revisions.get(key) ?? {
      name,
      found: lookUps
        .shared(key, () => this.#lookUp(name))
        .then((found) => found && this.#first(found, revision)),
    };
    this.#revisions.set(key, known);
    return known.found;
  }

  /** A revision is one commit under all of its repository's names. */
  #first(found: HostedRevision, revision: string): HostedRevision {
    const key = `${found.repository.id} ${revision}`;
    if (!this.#byRepository.has(key)) this.#byRepository.set(key, found);
    return this.#byRepository.get(key) as HostedRevision;
  }

  async #lookUp({ owner, repo, revision }: RevisionName): Promise<Found> {
    const repository = await findRepository(this.#context, owner, repo);
    if (!repository) return undefined;
    const published = this.#context.git.objects(repository.id);
    const commit = await published.commitOf(revision);
    if (commit) return { repository, objects: published, commit, isPublic: repository.public };
    const objects = this.#context.git.objectsFor(repository);
    const withheld = objects === published ? undefined : await objects.commitOf(revision);
    return withheld ? { repository, objects, commit: withheld, isPublic: false } : undefined;
  }
}

/** Finds a file at a commit. If the path names a folder, that folder's master file is given. */
export async function fileAt(
  objects: GitObjects,
  commit: string,
  asked: string[],
): Promise<CommittedFile | undefined> {
  for (const path of [asked, ...MASTERS.map((master) => [...asked, master])]) {
    const entry = await objects.entryAt(commit, path);
    if (entry?.kind === 'file')
      return {
        path,
        content: await objects.file(entry.id),
        encoding: () => encodingAt(objects, commit, path),
      };
  }
  return undefined;
}

/** The names in a folder at a commit, or undefined if there is no such folder. */
export async function namesAt(
  objects: GitObjects,
  commit: string,
  path: string[],
): Promise<string[] | undefined> {
  const entry = await objects.entryAt(commit, path);
  return entry?.kind === 'folder' ? [...(await objects.tree(entry.id)).keys()] : undefined;
}

/** Prepares a file for a resolver. Throws if it is a Git LFS pointer whose content has not been uploaded. */
export async function storedFile(
  { content, encoding }: Omit<CommittedFile, 'path'>,
  uri: string,
): Promise<StoredFile> {
  if (content.awaits) throw new Failure('no-file', notUploaded(uri));
  return { uri, content, encoding: await encoding() };
}

export function notUploaded(name: string): string {
  return `${name} is in Git LFS, and its content has not been uploaded to this repository. Run git lfs push --all.`;
}
