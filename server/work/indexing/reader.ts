import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { LRUCache } from 'lru-cache';
import {
  borrowChunks,
  type Content,
  collect,
  digestOf,
  memoryContent,
} from '../../../model/content/content.ts';
import { type Filler, fileContent } from '../../../model/content/file.ts';
import { defaultLimits, type Limits } from '../../../model/limits.ts';
import { openIndexed } from '../../../model/p21/indexed-file.ts';
import {
  type ExchangeFile,
  type FileInterface,
  type ReadOptions,
  readFile,
  readInterface,
} from '../../../model/p21/read.ts';
import { INDEX_VERSION, isIntact, loadIndex } from '../../../model/p21/stored-index.ts';
import type { Reader } from '../../../model/resolve/resolver.ts';
import type { Blob } from '../../../storage/blobs/blobs.ts';
import type { DiskCache } from '../../../storage/blobs/cache.ts';
import type { ServerLimits } from '../../limits.ts';
import { IndexingWorkers } from './workers.ts';

/** Below this, reading again costs less than a stored index. */
const SMALL_BYTES = 2 ** 20;
/** Roughly what a parsed entry of an interface takes in memory. */
const ENTRY_BYTES = 500;

interface Reading {
  file: ExchangeFile;
  heldBytes: number;
  /**
   * Gives false once the cached files that it reads from have been pruned or replaced, by whichever server.
   */
  isCurrent(): boolean;
}

function identityOf(paths: string[]): string {
  return paths.map((path) => statSync(path, { throwIfNoEntry: false })?.ctimeMs).join();
}

function isSmall(content: Content): content is Content & { size: number } {
  return content.size !== undefined && content.size <= SMALL_BYTES;
}

/** The limits are part of the key because a file that exceeds one is read only in part. */
function indexKeyOf(key: string | undefined, encoding: string | undefined, limits: Limits): string {
  const { fileBytes, statementBytes, nesting, interfaceEntries, names, diagnosticsPerCode } = limits;
  return `index/${INDEX_VERSION}/${key} ${encoding} ${[fileBytes, statementBytes, nesting, interfaceEntries, names, diagnosticsPerCode]}`;
}

function weightOf({ header, anchors, references, layout }: FileInterface): number {
  return (header.length + anchors.length + references.length + 1) * ENTRY_BYTES + (layout.header.close ?? 0);
}

/**
 * Keeps readings by the key of their bytes; rights were checked before those bytes were handed over.
 * Git cannot read a blob by range and S3 is slow to, so a large file's text is stored beside its index, which
 * a worker makes once. From then on an instance costs a few small reads, across restarts too.
 */
export class IndexingReader implements Reader {
  readonly #blobs: DiskCache;
  readonly #limits: Limits;
  /** The encoding of files that have no `encoding` attribute. */
  readonly #encoding: string | undefined;
  readonly #interfaces: LRUCache<string, FileInterface>;
  readonly #files: LRUCache<string, Reading>;
  readonly #underway = new Map<string, Promise<unknown>>();
  readonly #workers = new IndexingWorkers();

  constructor(blobs: DiskCache, limits: ServerLimits, encoding?: string) {
    this.#encoding = encoding;
    this.#limits = limits;
    this.#blobs = blobs;
    const maxSize = Math.ceil(limits.cacheBytes / 2);
    this.#interfaces = new LRUCache({ maxSize, sizeCalculation: weightOf });
    this.#files = new LRUCache({
      maxSize,
      sizeCalculation: ({ file, heldBytes }) => weightOf(file.interface) + heldBytes,
    });
  }

  async readInterface(text: Content, given: ReadOptions = {}): Promise<FileInterface> {
    const options = { ...given, encoding: given.encoding ?? this.#encoding };
    if (text.key === undefined) return readInterface(text, options);
    const key = `${text.key} ${options.encoding}`;
    const read = this.#interfaces.get(key) ?? (await readInterface(text, options));
    this.#interfaces.set(key, read);
    return read;
  }

  async readFile(text: Content, given: ReadOptions = {}): Promise<ExchangeFile> {
    const options = { ...given, encoding: given.encoding ?? this.#encoding };
    if (text.key === undefined) return readFile(text, options);
    const key = `${text.key} ${options.encoding}`;
    const known = this.#files.get(key);
    const held = known?.isCurrent() ? known : await this.#once(key, () => this.#load(text, options));
    this.#files.set(key, held);
    return held.file;
  }

  async digestOf(content: Content, algorithm: string): Promise<Buffer> {
    if (content.key === undefined || isSmall(content)) return digestOf(content, algorithm);
    const key = `${algorithm}/${content.key}`;
    const stored = await this.#stored(key, async function* () {
      yield await digestOf(content, algorithm);
    });
    return collect(stored.chunks());
  }

  /**
   * Checks a file's stored text against its key, which is its git id or its LFS hash, and its index against
   * its checksum. True if they had to go.
   */
  async discardIfDamaged(key: string): Promise<boolean> {
    const keys = [`text/${key}`, indexKeyOf(key, this.#encoding, this.#limits)];
    const [text, index] = await Promise.all(keys.map((each) => this.#blobs.get(each)));
    const hash = key.startsWith('lfs-')
      ? createHash('sha256')
      : createHash('sha1').update(`blob ${text?.size}\0`);
    for await (const chunk of text ? borrowChunks(text) : []) hash.update(chunk);
    if ((!text || key.endsWith(hash.digest('hex'))) && (!index || (await isIntact(index)))) return false;
    for (const each of keys) await this.#blobs.remove(each);
    return true;
  }

  close(): Promise<void> {
    return this.#workers.close();
  }

  async #load(
    text: Content & Pick<Blob, 'path' | 'copyTo'>,
    { encoding, limits = defaultLimits }: ReadOptions,
  ): Promise<Reading> {
    if (isSmall(text)) {
      const file = await readFile(memoryContent(await collect(text.chunks())), { encoding, limits });
      return { file, heldBytes: text.size + file.indexBytes, isCurrent: () => true };
    }
    const indexKey = indexKeyOf(text.key, encoding, limits);
    const storedText = text.path
      ? { ...text, path: text.path }
      : await this.#stored(`text/${text.key}`, () => text.copyTo ?? text.chunks());
    if (!(await this.#blobs.get(indexKey)))
      await this.#workers.run(
        { root: this.#blobs.root, text: storedText.path, indexKey, encoding, limits },
        storedText.size as number,
      );
    const index = await this.#blobs.get(indexKey);
    if (!index) throw new Error(`${indexKey} left the cache as it was made`);
    const paths = [storedText.path, index.path];
    const identity = identityOf(paths);
    return {
      file: openIndexed(storedText, await loadIndex(index), limits),
      heldBytes: 0,
      isCurrent: () => identityOf(paths) === identity,
    };
  }

  #stored(key: string, produce: () => AsyncIterable<Buffer> | Filler): Promise<Content & { path: string }> {
    return this.#once(key, async () => {
      if (!(await this.#blobs.get(key))) await this.#blobs.put(key, produce());
      return fileContent(this.#blobs.pathOf(key), undefined, { constant: true });
    }).then((content) => ({ ...content, path: this.#blobs.pathOf(key) }));
  }

  /** Requests for the same work share one run of it. */
  #once<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
    const running = this.#underway.get(key) ?? work().finally(() => this.#underway.delete(key));
    this.#underway.set(key, running);
    return running as Promise<Result>;
  }
}
