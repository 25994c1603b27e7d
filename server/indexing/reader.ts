import { createHash } from 'node:crypto';
import { extname } from 'node:path';
import { LRUCache } from 'lru-cache';
import { Piscina } from 'piscina';
import { borrowChunks, type Content, collect, digestOf, memoryContent } from '../../model/content/content.ts';
import { defaultLimits, type Limits } from '../../model/limits.ts';
import type { Reader } from '../../model/link/resolver.ts';
import { openIndexed } from '../../model/p21/indexed-file.ts';
import {
  type ExchangeFile,
  type FileInterface,
  type ReadOptions,
  readFile,
  readInterface,
} from '../../model/p21/read.ts';
import { INDEX_VERSION, isIntact, loadIndex } from '../../model/p21/stored-index.ts';
import type { FolderBlobs } from '../../storage/blobs/folder.ts';
import type { ServerLimits } from '../limits.ts';
import type { IndexingTask } from './worker.ts';

/** Below this, reading again costs less than a stored index. */
const SMALL_BYTES = 2 ** 20;
/** Roughly what a parsed entry of an interface takes in memory. */
const ENTRY_BYTES = 500;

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
 * Git cannot read a blob by range, so a large file's text is stored beside its index, which a worker
 * thread makes once. From then on an instance costs a few small reads, across restarts too.
 */
export class IndexingReader implements Reader {
  readonly #blobs: FolderBlobs;
  readonly #limits: Limits;
  readonly #interfaces: LRUCache<string, FileInterface>;
  readonly #files: LRUCache<string, { file: ExchangeFile; heldBytes: number }>;
  readonly #underway = new Map<string, Promise<unknown>>();
  #workers: Piscina<IndexingTask, void> | undefined;

  constructor(blobs: FolderBlobs, limits: ServerLimits) {
    this.#limits = limits;
    this.#blobs = blobs;
    const maxSize = Math.ceil(limits.cacheBytes / 2);
    this.#interfaces = new LRUCache({ maxSize, sizeCalculation: weightOf });
    this.#files = new LRUCache({
      maxSize,
      sizeCalculation: ({ file, heldBytes }) => weightOf(file.interface) + heldBytes,
    });
  }

  async readInterface(text: Content, options: ReadOptions = {}): Promise<FileInterface> {
    if (text.key === undefined) return readInterface(text, options);
    const key = `${text.key} ${options.encoding}`;
    const read = this.#interfaces.get(key) ?? (await readInterface(text, options));
    this.#interfaces.set(key, read);
    return read;
  }

  async readFile(text: Content, options: ReadOptions = {}): Promise<ExchangeFile> {
    if (text.key === undefined) return readFile(text, options);
    const key = `${text.key} ${options.encoding}`;
    const held = this.#files.get(key) ?? (await this.#once(key, () => this.#load(text, options)));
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

  /** Checks a blob's stored text against its git id, and its index against its checksum. True if they had to go. */
  async discardIfDamaged(blob: string): Promise<boolean> {
    const keys = [`text/${blob}`, indexKeyOf(blob, undefined, this.#limits)];
    const [text, index] = await Promise.all(keys.map((key) => this.#blobs.get(key)));
    const id = createHash('sha1').update(`blob ${text?.size}\0`);
    for await (const chunk of text ? borrowChunks(text) : []) id.update(chunk);
    if ((!text || id.digest('hex') === blob) && (!index || (await isIntact(index)))) return false;
    for (const key of keys) await this.#blobs.remove(key);
    for (const key of [...this.#files.keys()]) if (key.startsWith(blob)) this.#files.delete(key);
    return true;
  }

  async close(): Promise<void> {
    await this.#workers?.destroy();
  }

  async #load(
    text: Content,
    { encoding, limits = defaultLimits }: ReadOptions,
  ): Promise<{ file: ExchangeFile; heldBytes: number }> {
    if (isSmall(text)) {
      const file = await readFile(memoryContent(await collect(text.chunks())), { encoding, limits });
      return { file, heldBytes: text.size + file.indexBytes };
    }
    const textKey = `text/${text.key}`;
    const indexKey = indexKeyOf(text.key, encoding, limits);
    const storedText = await this.#stored(textKey, () => text.chunks());
    if (!(await this.#blobs.get(indexKey))) {
      this.#workers ??= new Piscina({
        filename: new URL(`./worker${extname(import.meta.url)}`, import.meta.url).href,
        minThreads: 0,
        idleTimeout: 10_000,
        execArgv: [],
      });
      await this.#workers.run({ root: this.#blobs.root, textKey, indexKey, encoding, limits });
    }
    const index = await this.#blobs.get(indexKey);
    if (!index) throw new Error(`${indexKey} left the cache as it was made`);
    return { file: openIndexed(storedText, await loadIndex(index), limits), heldBytes: 0 };
  }

  #stored(key: string, produce: () => AsyncIterable<Buffer>): Promise<Content> {
    return this.#once(key, async () => (await this.#blobs.get(key)) ?? this.#blobs.put(key, produce()));
  }

  /** Requests for the same work share one run of it. */
  #once<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
    const running = this.#underway.get(key) ?? work().finally(() => this.#underway.delete(key));
    this.#underway.set(key, running);
    return running as Promise<Result>;
  }
}
