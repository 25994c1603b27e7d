import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { LRUCache } from 'lru-cache';
import { memoryContent } from '../../model/content/content.ts';
import { streamedContent } from '../../model/content/spool.ts';
import { pace } from '../../model/pace.ts';
import type { Blob } from '../blobs/blobs.ts';
import { POINTER_BYTES, type Pointer, parsePointer } from '../lfs/pointer.ts';
import { COMMIT_PATHS } from '../limits.ts';
import { CatFile, type Question } from './cat-file.ts';
import { GIT_ENVIRONMENT } from './environment.ts';
import { Tree, type TreeEntry } from './tree.ts';

/** A file's bytes, from git or from Git LFS. */
export interface FileContent extends Blob {
  /** If the file is a pointer to a Git LFS object that has not been uploaded, this is that object's hash. */
  awaits?: string;
}

/** This folder, inside a repository's, holds the objects that only collaborators may read. */
export const WITHHELD_FOLDER = 'withheld';
/** This file, in a repository's folder, is replaced whenever objects are taken out. */
export const GENERATION_FILE = 'anchorage-generation';

const HOT_BLOB_BYTES = 2 ** 20;
/** Trees are cached by object id, so an entry is valid in every repository that has the object. */
const trees = new LRUCache<string, Tree>({
  maxSize: 64 * 2 ** 20,
  sizeCalculation: (tree) => tree.byteLength + 500,
});

/** A name that git reads as a branch or tag and nothing more: no `~`, `^`, `:` or `@{`. */
function isPlainRevision(name: string): boolean {
  return /^[^\p{Cc} ~^:?*[\\]+$/u.test(name) && !/\.\.|@\{/.test(name);
}

/** Reads one repository. Paths are looked up in parsed trees, so git never sees one as an option or pattern. */
export class GitObjects {
  readonly folder: string;
  readonly extraObjects: string | undefined;
  readonly environment: NodeJS.ProcessEnv;
  readonly mostPaths: number;
  readonly #rootTrees = new LRUCache<string, string>({ max: 100 });
  readonly #treesUnderway = new Map<string, Promise<Tree>>();
  readonly #git: CatFile;
  readonly #largeFile: (oid: string) => Promise<Blob | undefined>;
  #generation: string;

  /** `extraObjects` is a folder of further objects: a quarantine, or the withheld ones. */
  constructor(
    folder: string,
    largeFile: (oid: string) => Promise<Blob | undefined>,
    extraObjects?: string,
    mostPaths = COMMIT_PATHS,
  ) {
    this.mostPaths = mostPaths;
    this.folder = folder;
    this.extraObjects = extraObjects;
    this.#largeFile = largeFile;
    this.#generation = this.generation();
    // The path is quoted, since git would take a colon in the path for a separator.
    this.environment = {
      ...GIT_ENVIRONMENT,
      ...(extraObjects && { GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(extraObjects) }),
    };
    this.#git = new CatFile(folder, this.environment);
  }

  /** Gives a value that changes whenever any server takes objects out of the repository. */
  generation(): string {
    const file = statSync(`${this.folder}/${GENERATION_FILE}`, { throwIfNoEntry: false });
    return file ? `${file.ino} ${file.mtimeMs}` : '';
  }

  /** `ref` is a full name, as git gave it. */
  async refTarget(ref: string): Promise<string | undefined> {
    return (await this.#git.ask('info', ref))?.id;
  }

  /** A full commit id always means itself; otherwise branches come before tags and short ids. */
  async commitOf(revision: string): Promise<string | undefined> {
    if (!isPlainRevision(revision)) return undefined;
    const exact = revision === 'HEAD' || /^[0-9a-f]{40}$/.test(revision);
    const head = exact ? undefined : this.#looseHead(revision);
    if (head) return head;
    this.#forgetRemovedObjects();
    const names = exact ? [revision] : [`refs/heads/${revision}`, `refs/tags/${revision}`];
    if (/^[0-9a-f]{7,39}$/.test(revision)) names.push(revision);
    for (const name of names) {
      const commit = await this.#git.ask('info', `${name}^{commit}`);
      if (commit) return commit.id;
    }
    return undefined;
  }

  /** A branch's commit, if that can be told without git and has been read before. */
  knownHead(branch: string): string | undefined {
    const head = this.#looseHead(branch);
    return head && this.#rootTrees.has(head) ? head : undefined;
  }

  /** `commit` is an id. */
  async entryAt(commit: string, path: string[]): Promise<TreeEntry | undefined> {
    // This is what a loop over many files calls, and with the trees at hand it would never wait.
    await pace();
    const root = this.#rootTrees.get(commit) ?? (await this.#git.ask('info', `${commit}^{tree}`))?.id;
    if (root) this.#rootTrees.set(commit, root);
    let entry: TreeEntry | undefined = root === undefined ? root : { id: root, kind: 'folder' };
    for (const name of path) {
      if (entry?.kind !== 'folder') return undefined;
      entry = (await this.tree(entry.id)).get(name);
    }
    return entry;
  }

  /** A symbolic link is a file that holds a path, and is never followed. Submodules are left out. */
  async tree(id: string): Promise<Tree> {
    const known = trees.get(id) ?? this.#treesUnderway.get(id);
    if (known) return known;
    const reading = this.#readTree(id).finally(() => this.#treesUnderway.delete(id));
    this.#treesUnderway.set(id, reading);
    return reading;
  }

  async #readTree(id: string): Promise<Tree> {
    const tree = new Tree((await this.#required('contents', id)).bytes);
    trees.set(id, tree);
    return tree;
  }

  /** Gives the size of a file, whether git or Git LFS holds its bytes. */
  async sizeOf(id: string): Promise<number> {
    const { size } = await this.#required('info', id);
    return (size < POINTER_BYTES && (await pointerOf(await this.gitBlob(id)))?.size) || size;
  }

  async pointerIn(id: string): Promise<Pointer | undefined> {
    const { size } = await this.#required('info', id);
    return size < POINTER_BYTES ? pointerOf(await this.gitBlob(id)) : undefined;
  }

  async file(id: string): Promise<FileContent> {
    const blob = await this.gitBlob(id);
    const pointer = await pointerOf(blob);
    if (!pointer) return blob;
    return (await this.#largeFile(pointer.oid)) ?? { ...blob, awaits: pointer.oid };
  }

  /** Gives the blob as git stores it, without following a Git LFS pointer. */
  async gitBlob(id: string): Promise<Blob> {
    const { size } = await this.#required('info', id);
    if (size <= HOT_BLOB_BYTES)
      return { ...memoryContent((await this.#required('contents', id)).bytes, id), size };
    return {
      ...streamedContent(() => this.#stream(id, size), { key: id }),
      size,
      copyTo: (descriptor) => this.#copy(id, descriptor),
    };
  }

  close(): void {
    this.#git.close();
  }

  /**
   * Restarts git after objects were removed, since a running git still reads a pack that has been deleted.
   */
  #forgetRemovedObjects(): void {
    const generation = this.generation();
    if (generation === this.#generation) return;
    this.#generation = generation;
    this.#rootTrees.clear();
    this.close();
  }

  /** A branch is nearly always a file, which is far quicker to read than git is to ask. */
  #looseHead(branch: string): string | undefined {
    if (!/^[\w-]+(?:[./][\w-]+)*$/.test(branch) || branch.endsWith('.lock')) return undefined;
    try {
      return /^[0-9a-f]{40}(?=\n$)/.exec(readFileSync(`${this.folder}/refs/heads/${branch}`, 'utf8'))?.[0];
    } catch {
      return undefined;
    }
  }

  async #required(question: Question, id: string): Promise<{ size: number; bytes: Buffer }> {
    const object = await this.#git.ask(question, id);
    if (!object) throw new Error(`Object ${id} is missing from ${this.folder}`);
    return object;
  }

  async #copy(id: string, descriptor: number): Promise<void> {
    const child = spawn('git', ['--git-dir', this.folder, 'cat-file', 'blob', id], {
      env: this.environment,
      stdio: ['ignore', descriptor, 'pipe'],
    });
    const [said, [code]] = await Promise.all([text(child.stderr as Readable), once(child, 'close')]);
    if (code !== 0) throw new Error(`git could not copy ${id}: ${said}`);
  }

  async *#stream(id: string, size: number): AsyncIterable<Buffer> {
    const child = spawn('git', ['--git-dir', this.folder, 'cat-file', 'blob', id], {
      env: this.environment,
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    child.on('error', (error) => child.stdout.destroy(error));
    let received = 0;
    try {
      for await (const chunk of child.stdout as AsyncIterable<Buffer>) {
        received += chunk.length;
        yield chunk;
      }
      if (received !== size) throw new Error(`git gave ${received} of the ${size} bytes of ${id}`);
    } finally {
      child.kill();
    }
  }
}

async function pointerOf(blob: Blob): Promise<Pointer | undefined> {
  return blob.size < POINTER_BYTES ? parsePointer(await blob.read(0, blob.size)) : undefined;
}
