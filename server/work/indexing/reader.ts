import { createHash } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { relative } from 'node:path';
import {
  borrowChunks,
  type Content,
  collect,
  digestOf,
  memoryContent,
} from '../../../model/content/content.ts';
import { type Filler, fileContent } from '../../../model/content/file.ts';
import type { Requester } from '../../../model/fair-queue.ts';
import { defaultLimits, type Limits } from '../../../model/limits.ts';
import { dataOf, type InterfaceData, interfaceFrom } from '../../../model/p21/file-interface.ts';
import { type FileIndex, interfaceAlone, openIndexed } from '../../../model/p21/indexed-file.ts';
import { bytesOf } from '../../../model/p21/packed-entries.ts';
import {
  type ExchangeFile,
  type FileInterface,
  indexFile,
  type ReadOptions,
  readFile,
  readInterface,
} from '../../../model/p21/read.ts';
import { INDEX_VERSION, isIntact, loadIndex } from '../../../model/p21/stored-index.ts';
import type { Reader } from '../../../model/resolve/resolver.ts';
import type { Blob } from '../../../storage/blobs/blobs.ts';
import type { DiskCache } from '../../../storage/blobs/cache.ts';
import type { ServerLimits } from '../../limits.ts';
import { joinLongLists } from './long-header.ts';
import { pacedText, TOO_LONG } from './paced-text.ts';
import { Readings } from './readings.ts';
import { IndexingWorkers } from './workers.ts';

/** Below this, reading again costs less than a stored index. */
const SMALL_BYTES = 2 ** 20;
/** An interface that is longer than this is read off the event loop, however small its file is. */
const SHORT_BYTES = 128 * 1024;
/** Roughly what a parsed entry of an interface takes in memory. */
const ENTRY_BYTES = 500;

interface Reading {
  index: FileIndex;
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
  return `index in pieces/${INDEX_VERSION}/${key} ${encoding} ${[fileBytes, statementBytes, nesting, interfaceEntries, names, diagnosticsPerCode]}`;
}

function weightOf({ header, anchors, references, layout, packed }: InterfaceData): number {
  const listed = (header.length + anchors.length + references.length + 1) * ENTRY_BYTES;
  return (
    listed + (layout.header.close ?? 0) + (packed ? bytesOf(packed.anchors) + bytesOf(packed.references) : 0)
  );
}

/** Reads an interface on the event loop. Gives undefined, after little work, if it is too long for that. */
function shortInterface(text: Content, options: ReadOptions): Promise<InterfaceData | undefined> {
  return readInterface(pacedText(text, SHORT_BYTES), options).then(dataOf, (error: unknown) =>
    error === TOO_LONG ? undefined : Promise.reject(error),
  );
}

async function readSmall(stored: Content, encoding: string | undefined, limits: Limits): Promise<Reading> {
  const bytes = await collect(stored.chunks());
  const text = memoryContent(bytes);
  const index = await indexFile(pacedText(text), { encoding, limits });
  const file = openIndexed(text, index, limits);
  return { index, file, heldBytes: bytes.length + file.indexBytes, isCurrent: () => true };
}

/** What is asked for by the server itself, and not on behalf of a user. */
const NOBODY: Requester = { client: '' };

/**
 * Keeps readings by the key of their bytes; rights were checked before those bytes were handed over.
 * Git cannot read a blob by range and S3 is slow to, so a large file's text is stored beside its index, which
 * a worker makes once. From then on an instance costs a few small reads, across restarts too.
 */
export class IndexingReader implements Reader {
  readonly workers: IndexingWorkers;
  readonly #blobs: DiskCache;
  readonly #limits: Limits;
  /** The encoding of files that have no `encoding` attribute. */
  readonly #encoding: string | undefined;
  readonly #interfaces: Readings<InterfaceData>;
  readonly #files: Readings<Reading>;
  readonly #underway = new Map<string, Promise<unknown>>();

  constructor(blobs: DiskCache, limits: ServerLimits, encoding?: string) {
    this.#encoding = encoding;
    this.#limits = limits;
    this.#blobs = blobs;
    this.#interfaces = new Readings(limits.cacheBytes / 2, weightOf);
    this.#files = new Readings(
      limits.cacheBytes / 2,
      ({ index, heldBytes }) => weightOf(index.summary.interface) + heldBytes,
    );
    this.workers = new IndexingWorkers(blobs, limits);
  }

  /** Gives a reader whose indexing waits in this requester's line. */
  for({ client = NOBODY.client }: Partial<Requester>): Reader {
    return {
      readInterface: (text, options) => this.readInterface(text, options, { client }),
      readFile: (text, options) => this.readFile(text, options, { client }),
      digestOf: (content, algorithm) => this.digestOf(content, algorithm),
    };
  }

  async readInterface(text: Content, given: ReadOptions = {}, requester = NOBODY): Promise<FileInterface> {
    const options = { ...given, encoding: given.encoding ?? this.#encoding };
    if (text.key === undefined) return readInterface(pacedText(text), options);
    const key = `${text.key} ${options.encoding}`;
    let data = this.#interfaces.get(key);
    if (!data) {
      const short = await this.#once(`interface ${key}`, () => shortInterface(text, options));
      data = short ?? interfaceAlone((await this.#reading(text, options, requester)).index);
      this.#interfaces.set(key, data);
    }
    return interfaceFrom(data);
  }

  async readFile(text: Content, given: ReadOptions = {}, requester = NOBODY): Promise<ExchangeFile> {
    const options = { ...given, encoding: given.encoding ?? this.#encoding };
    if (text.key === undefined) return readFile(pacedText(text), options);
    const { file, index } = await this.#reading(text, options, requester);
    return { ...file, interface: interfaceFrom(index.summary.interface) };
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
    if (!keys.some((each) => existsSync(this.#blobs.pathOf(each)))) return false;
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
    return this.workers.close();
  }

  async #reading(
    text: Content & Pick<Blob, 'path' | 'copyTo'>,
    { encoding, limits = defaultLimits }: ReadOptions,
    requester: Requester,
  ): Promise<Reading> {
    const key = `${text.key} ${encoding}`;
    const known = this.#files.get(key);
    if (known?.isCurrent()) return known;
    const load = (loading: () => Promise<Reading>): Promise<Reading> =>
      this.#once(key, async () => {
        const reading = await loading();
        this.#files.set(key, reading);
        return reading;
      });
    if (isSmall(text) && (text.size <= SHORT_BYTES || (await shortInterface(text, { encoding, limits }))))
      return load(() => readSmall(text, encoding, limits));
    const indexKey = indexKeyOf(text.key, encoding, limits);
    const storedText = text.path
      ? { ...text, path: text.path }
      : await this.#stored(`text/${text.key}`, () => text.copyTo ?? text.chunks());
    if (!(await this.#blobs.get(indexKey)))
      await this.workers.run(
        { text: relative(this.#blobs.root, storedText.path), indexKey, encoding, limits },
        requester,
      );
    return load(async () => {
      const stored = await this.#blobs.get(indexKey);
      if (!stored) throw new Error(`${indexKey} left the cache as it was made`);
      const paths = [storedText.path, stored.path];
      const [identity, index] = [identityOf(paths), await loadIndex(stored)];
      await joinLongLists(index.summary.interface.header);
      const file = openIndexed(storedText, index, limits);
      return { index, file, heldBytes: 0, isCurrent: () => identityOf(paths) === identity };
    });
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
