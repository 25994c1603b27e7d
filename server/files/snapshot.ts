import type { Content } from '../../model/content/content.ts';
import { gitEncoding } from '../../model/link/git-encoding.ts';
import { MASTERS } from '../../model/link/source.ts';
import type { Repository } from '../../storage/catalog/repositories.ts';
import type { GitObjects } from '../../storage/git/objects.ts';
import { findRepository } from '../repositories/access.ts';
import type { Viewer } from '../services.ts';
import type { FileAddress } from './address.ts';

/** How much of a `.gitattributes` is read. */
const ATTRIBUTES_BYTES = 65_536;

interface CommittedFile {
  /** Longer than the one asked for if that named a folder. */
  path: string[];
  content: Content & { size: number };
  encoding(): Promise<string | undefined>;
}

export interface HostedFile extends Omit<CommittedFile, 'path'> {
  address: FileAddress;
  repository: Repository;
  commit: string;
}

/** The hosted files as one caller sees them during one operation: each revision is one commit throughout. */
export class Snapshot {
  readonly #viewer: Viewer;
  readonly #revisions = new Map<string, Promise<{ repository: Repository; commit: string } | undefined>>();

  constructor(viewer: Viewer) {
    this.#viewer = viewer;
  }

  /** Undefined alike for what is absent and what is not the caller's to see. */
  async find(address: FileAddress): Promise<HostedFile | undefined> {
    const key = JSON.stringify([address.owner, address.repo, address.revision]);
    if (!this.#revisions.has(key)) this.#revisions.set(key, this.#lookUp(address));
    const revision = await this.#revisions.get(key);
    const file =
      revision &&
      (await fileAt(this.#viewer.git.objects(revision.repository.id), revision.commit, address.path));
    return revision && file && { ...revision, ...file, address: { ...address, path: file.path } };
  }

  async #lookUp({
    owner,
    repo,
    revision,
  }: FileAddress): Promise<{ repository: Repository; commit: string } | undefined> {
    const repository = await findRepository(this.#viewer, owner, repo);
    const commit = repository && (await this.#viewer.git.objects(repository.id).commitOf(revision));
    return repository && commit ? { repository, commit } : undefined;
  }
}

/** A folder gives its master file. */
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
        content: await objects.blob(entry.id),
        encoding: () => encodingAt(objects, commit, path),
      };
  }
  return undefined;
}

export function encodingAt(objects: GitObjects, commit: string, path: string[]): Promise<string | undefined> {
  return gitEncoding(path, async (depth) => {
    const entry = await objects.entryAt(commit, [...path.slice(0, depth), '.gitattributes']);
    if (entry?.kind !== 'file') return undefined;
    return (await (await objects.blob(entry.id)).read(0, ATTRIBUTES_BYTES)).toString();
  });
}
