import { type Content, digestOf } from '../content/content.ts';
import { mayBePart29 } from '../content/sniff-xml.ts';
import { unwrap } from '../content/unwrap.ts';
import { declaredName, findSchema, type SchemaFile } from '../express/library.ts';
import type { Schema } from '../express/schema.ts';
import { Failure } from '../failure.ts';
import { defaultLimits, type Limits, raiseLimit } from '../limits.ts';
import { schemas } from '../p21/header.ts';
import { type ReadOptions, readFile, readInterface } from '../p21/read.ts';
import { semaphore } from '../semaphore.ts';
import { absoluteAddress, withoutFragment } from '../sources/address.ts';
import { type ArchiveSource, archiveBreach, archiveSource } from '../sources/archive-source.ts';
import type { Source, StoredFile } from '../sources/source.ts';
import { Spellings } from '../sources/spellings.ts';
import type { Translation } from '../xml/translate.ts';
import { filesNamedBy } from './cited-files.ts';
import { Fragment } from './fragment.ts';
import { isRegistryAddress, registryAddress } from './registry.ts';
import { type Resolution, resolutionOf } from './resolution.ts';
import type { SchemaSource } from './schema-source.ts';
import { trace } from './trace.ts';

/** How files are read. A server puts its caches here. */
export interface Reader {
  readInterface: typeof readInterface;
  readFile: typeof readFile;
  digestOf: typeof digestOf;
}

/** Where summaries are kept. See `summary/summarise.ts`. */
export interface SummaryStore {
  /** Gives undefined if nothing is kept under the key. See `SummaryKind` for `isSwept`. */
  get(scope: string, key: string, isSwept?: boolean): object | undefined;
  set(scope: string, key: string, value: object, isSwept?: boolean): void;
}

export interface ResolverOptions extends ReadOptions {
  source: Source;
  reader?: Reader | undefined;
  /** The origin of a server to ask for `<#UUID>`, in files that no Anchorage server hosts. */
  registry?: string | undefined;
  schemas?: SchemaSource | undefined;
  summaries?: SummaryStore | undefined;
}

/** Reads are limited, because each holds a file open and takes buffers. */
const READS_AT_ONCE = 16;

/** Gives, for each resolver, the options with which another would read as it does. */
const optionsOf = new WeakMap<Resolver, ResolverOptions>();

/** For work that reads many files and must not hold them all, or that reads without parsing. */
export function settingsOf(resolver: Resolver): ResolverOptions {
  return optionsOf.get(resolver) as ResolverOptions;
}

/** Follows links for one operation. It opens each file once, so the operation sees one version of it. */
export class Resolver {
  readonly limits: Limits;
  /** For the names that CAD systems write. A link between anchors must spell its file exactly. */
  readonly spellings: Spellings;
  readonly #options: ResolverOptions;
  readonly #outer: Source;
  readonly #source: ArchiveSource;
  readonly #reader: Reader;
  readonly #byAddress = new Map<string, Promise<Fragment>>();
  readonly #byFinalAddress = new Map<string, Promise<Fragment>>();
  readonly #reading = semaphore(READS_AT_ONCE);
  readonly #stored = new Map<string, StoredFile>();
  readonly #digests = new Map<string, Promise<Buffer>>();
  readonly #schemas = new Map<SchemaFile[], Map<string, Promise<Schema | undefined>>>();
  /** The first file that was read. Its schemas stand in for a file that has none within reach, or names none. */
  #root: { uri: string; schemas: string[] } | undefined;

  constructor(options: ResolverOptions) {
    // Programs written for an earlier release name fewer limits.
    this.limits = { ...defaultLimits, ...options.limits };
    this.#options = options;
    this.#reader = options.reader ?? { readInterface, readFile, digestOf };
    this.#outer = options.source.forOperation?.() ?? options.source;
    this.#source = archiveSource(this.#outer, {
      limits: this.limits,
      encoding: options.encoding,
      filesNamedBy: async (uri) => filesNamedBy(this, await this.open(uri)),
    });
    this.spellings = new Spellings(this.#source);
    optionsOf.set(this, { ...options, limits: this.limits, source: this.#outer });
  }

  /** The file at an absolute address. Throws a `Failure` if there is none to be had. */
  async open(uri: string): Promise<Fragment> {
    const address = withoutFragment(new URL(uri).href);
    const known = this.#byAddress.get(address) ?? this.#byFinalAddress.get(address);
    if (known) return known;
    const { populationFiles } = this.limits;
    if (this.#byAddress.size >= populationFiles) {
      throw new Failure(
        'refused',
        `The links lead to more than ${populationFiles} files. ${raiseLimit('populationFiles')}`,
      );
    }
    const opening = this.#source.open(new URL(address)).then((file) => {
      if (!this.#byFinalAddress.has(file.uri)) this.#stored.set(file.uri, file);
      if (file.stored.uri !== file.uri) this.#stored.set(address, file.stored);
      const fragment = this.#byFinalAddress.get(file.uri) ?? this.#read(file);
      this.#byFinalAddress.set(file.uri, fragment);
      return fragment;
    });
    this.#byAddress.set(address, opening);
    return opening;
  }

  hasOpened(uri: string): boolean {
    return this.#stored.has(uri);
  }

  /** A resolver that sees other bytes at one address, where there need be no file yet, and what this one has seen at the others. */
  with(uri: string, content: Content): this {
    const open = async (url: URL): Promise<StoredFile> => {
      const stored = this.#stored.get(url.href);
      if (!stored && url.href === uri) return { uri, content };
      const file = stored ?? (await this.#outer.open(url));
      return file.uri === uri ? { ...file, content } : file;
    };
    const source: Source = { open, list: async (folder) => this.#outer.list?.(folder) };
    return Reflect.construct(this.constructor, [{ ...this.#options, source }]);
  }

  /** Opens an address written in a file. */
  async follow(holder: Fragment, address: string): Promise<Fragment> {
    try {
      return await this.open(this.target(holder, address));
    } catch (error) {
      if (!(error instanceof Failure && error.code === 'no-file' && isRegistryAddress(address))) throw error;
      throw new Failure(
        'no-anchor',
        `Neither ${holder.uri} nor the registry has the anchor <${address.slice(1)}>. Push the file that has it.`,
      );
    }
  }

  /** The bytes that an address names, as they are stored: for an archive's address, the whole archive. */
  async stored(uri: string): Promise<StoredFile> {
    const fragment = await this.open(uri);
    return (this.#stored.get(withoutFragment(new URL(uri).href)) ??
      this.#stored.get(fragment.uri)) as StoredFile;
  }

  /** Computes the digest of a file's bytes as they are stored, before any decompression or transcoding. */
  async digest(uri: string, algorithm: string): Promise<Buffer> {
    const { uri: address, content } = await this.stored(uri);
    const key = `${algorithm} ${address}`;
    const digest = this.#digests.get(key) ?? this.#reader.digestOf(content, algorithm);
    this.#digests.set(key, digest);
    return digest;
  }

  /** The absolute form of an address written in a file, if that file may link there. */
  target(holder: Fragment, address: string): string {
    const registered =
      isRegistryAddress(address) &&
      !holder.linkedAnchor(address.slice(1)) &&
      registryAddress(address.slice(1), holder.uri, this.#options.registry);
    if (registered) return registered;
    const target = absoluteAddress(address, holder.uri);
    if (target === undefined)
      throw new Failure('no-file', `<${address}> in ${holder.uri} is not a URI. Correct it.`);
    if (target.startsWith('file:') && !holder.uri.startsWith('file:')) {
      throw new Failure(
        'refused',
        `${holder.uri} is not a local file, so it cannot link to one. Use an http address.`,
      );
    }
    const breach = archiveBreach(holder.uri, address, target);
    if (breach) throw new Failure('refused', breach);
    return target;
  }

  /** Follows an anchor, or an instance number, to its end. */
  async resolve(uri: string): Promise<Resolution> {
    return resolutionOf(await trace(this, { uri }));
  }

  /** The schema that a file's header names, if it is to be had. Throws a `Failure` if it cannot be compiled. */
  schemaOf({ uri, interface: file }: Fragment): Promise<Schema | undefined> {
    return this.#schemaNamed(schemas(file), uri);
  }

  async #schemaNamed(written: string[], holder: string): Promise<Schema | undefined> {
    const names = [...new Set(written.map(declaredName).filter(Boolean))];
    for (const place of new Set([holder, this.#root?.uri ?? holder])) {
      const files = (names.length > 0 && (await this.#options.schemas?.(place))) || [];
      if (files.length === 0) continue;
      const known = this.#schemas.get(files) ?? new Map<string, Promise<Schema | undefined>>();
      const finding = known.get(names.join()) ?? findSchema(names, files, this.limits);
      this.#schemas.set(files, known.set(names.join(), finding));
      if (await finding) return finding;
    }
    return undefined;
  }

  async #read({ uri, content, encoding }: StoredFile): Promise<Fragment> {
    const { onProgress } = this.#options;
    const options = { limits: this.limits, encoding: this.#options.encoding ?? encoding, onProgress };
    const written = await unwrap(content, this.limits);
    const xml = (await mayBePart29(written)) ? await this.#translate(written, uri) : undefined;
    const text = xml?.text ?? written;
    const file = await this.#reading(() => this.#reader.readInterface(text, options));
    this.#root ??= { uri, schemas: schemas(file) };
    return new Fragment({ uri, text, encoding: options.encoding, interface: file, xml }, () =>
      this.#reader.readFile(text, options),
    );
  }

  /** The XML reader is loaded on demand. */
  async #translate(written: Content, uri: string): Promise<Translation | undefined> {
    const { translate } = await import('../xml/translate.ts');
    return translate(written, this.limits, this.#root?.schemas ?? [], (names) =>
      this.#schemaNamed(names, uri),
    );
  }
}
