import type { Content } from '../../model/content/content.ts';
import { gitEncoding } from '../../model/link/git-encoding.ts';
import { MASTERS } from '../../model/link/source.ts';
import type { Repository } from '../../storage/catalog/repositories.ts';
import { findRepository } from '../repositories/access.ts';
import type { Visit } from '../services.ts';
import type { FileAddress } from './address.ts';

/** How much of a `.gitattributes` is read. */
const ATTRIBUTES_BYTES = 65_536;

export interface HostedFile {
  /** Longer than the one asked for if that named a folder. */
  address: FileAddress;
  repository: Repository;
  commit: string;
  content: Content & { size: number };
}

/** The hosted files as one caller sees them during one request: each revision is one commit throughout. */
export class Snapshot {
  readonly #visit: Visit;
  readonly #commits = new Map<string, Promise<string | undefined>>();

  constructor(visit: Visit) {
    this.#visit = visit;
  }

  /** Undefined alike for what is absent and what is not the caller's to see. */
  async find(address: FileAddress): Promise<HostedFile | undefined> {
    const repository = await findRepository(this.#visit, address.owner, address.repo);
    if (!repository) return undefined;
    const objects = this.#visit.git.objects(repository.id);
    const revision = `${repository.id}/${address.revision}`;
    if (!this.#commits.has(revision)) this.#commits.set(revision, objects.commitOf(address.revision));
    const commit = await this.#commits.get(revision);
    if (!commit) return undefined;
    for (const path of [address.path, ...MASTERS.map((master) => [...address.path, master])]) {
      const entry = await objects.entryAt(commit, path);
      if (entry?.kind === 'file')
        return { address: { ...address, path }, repository, commit, content: await objects.blob(entry.id) };
    }
    return undefined;
  }

  encodingOf({ repository, commit, address: { path } }: HostedFile): Promise<string | undefined> {
    const objects = this.#visit.git.objects(repository.id);
    return gitEncoding(path, async (depth) => {
      const entry = await objects.entryAt(commit, [...path.slice(0, depth), '.gitattributes']);
      if (entry?.kind !== 'file') return undefined;
      return (await (await objects.blob(entry.id)).read(0, ATTRIBUTES_BYTES)).toString();
    });
  }
}
