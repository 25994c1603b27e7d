import { digestOf } from '../content/content.ts';
import { unwrap } from '../content/unwrap.ts';
import { Failure } from '../failure.ts';
import { defaultLimits, type Limits, raiseLimit } from '../limits.ts';
import { type ReadOptions, readFile, readInterface } from '../p21/read.ts';
import { takingTurns } from '../turns.ts';
import { absoluteAddress, withoutFragment } from './address.ts';
import { type ArchiveSource, archiveBreach, archiveSource } from './archive-source.ts';
import { Fragment } from './fragment.ts';
import { type Resolution, resolutionOf } from './resolution.ts';
import type { Source, StoredFile } from './source.ts';
import { trace } from './trace.ts';

/** How files are read. A server puts its caches here. */
export interface Reader {
  readInterface: typeof readInterface;
  readFile: typeof readFile;
  digestOf: typeof digestOf;
}

export interface ResolverOptions extends ReadOptions {
  source: Source;
  reader?: Reader | undefined;
}

/** Each holds a file open, and buffers. */
const READS_AT_ONCE = 16;

/** Follows links for one operation. It opens each file once, so the operation sees one version of it. */
export class Resolver {
  readonly limits: Limits;
  readonly #options: ResolverOptions;
  readonly #source: ArchiveSource;
  readonly #reader: Reader;
  readonly #byAddress = new Map<string, Promise<Fragment>>();
  readonly #byFinalAddress = new Map<string, Promise<Fragment>>();
  readonly #reading = takingTurns(READS_AT_ONCE);
  readonly #stored = new Map<string, StoredFile>();
  readonly #digests = new Map<string, Promise<Buffer>>();

  constructor(options: ResolverOptions) {
    this.limits = options.limits ?? defaultLimits;
    this.#options = options;
    this.#reader = options.reader ?? { readInterface, readFile, digestOf };
    this.#source = archiveSource(options.source, this.limits);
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

  /** The bytes that an address names, as they are stored: for an archive's address, the whole archive. */
  async stored(uri: string): Promise<StoredFile> {
    const fragment = await this.open(uri);
    return (this.#stored.get(withoutFragment(new URL(uri).href)) ??
      this.#stored.get(fragment.uri)) as StoredFile;
  }

  /** Of the `stored` bytes. */
  async digest(uri: string, algorithm: string): Promise<Buffer> {
    const { uri: address, content } = await this.stored(uri);
    const key = `${algorithm} ${address}`;
    const digest = this.#digests.get(key) ?? this.#reader.digestOf(content, algorithm);
    this.#digests.set(key, digest);
    return digest;
  }

  /** The absolute form of an address written in a file, if that file may link there. */
  target(holder: Fragment, address: string): string {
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

  async #read({ uri, content, encoding }: StoredFile): Promise<Fragment> {
    const { onProgress } = this.#options;
    const options = { limits: this.limits, encoding: this.#options.encoding ?? encoding, onProgress };
    const text = await unwrap(content, this.limits);
    return new Fragment(
      {
        uri,
        text,
        encoding: options.encoding,
        interface: await this.#reading(() => this.#reader.readInterface(text, options)),
      },
      {
        data: () => this.#reader.readFile(text, options),
        digest: (algorithm) => this.digest(uri, algorithm),
      },
    );
  }
}
