/**
 * A summary is what a function makes of a file, kept under the content of every file that the function read.
 *
 *     const COUNT: SummaryKind<number> = {
 *       name: 'count',
 *       version: 1,
 *       make: async (resolver, uri) => (await (await resolver.open(uri)).data()).instances,
 *     };
 *     const count = await summarise(resolver, COUNT, uri);
 *
 * Each look-up asks the caller's own source which version each of those files has, so a summary is given only to
 * a caller who could have made it. A source that knows its versions, as git does, need not read a byte for that.
 * Any other source's files are read and hashed.
 */
import { hash } from 'node:crypto';
import { digestOf } from '../content/content.ts';
import { Failure, noneOnFailure } from '../failure.ts';
import { defaultLimits, type Limits } from '../limits.ts';
import { INDEX_VERSION } from '../p21/stored-index.ts';
import { Resolver, type SummaryStore, settingsOf } from '../resolve/resolver.ts';
import { lastSegment, relativeAddress, withoutFragment } from '../sources/address.ts';
import type { Source, StoredFile, Version } from '../sources/source.ts';
import { localSummaries } from './store.ts';

export interface SummaryKind<Value> {
  /** It includes whatever the result depends on besides files. */
  name: string;
  /** Raise it when `make` comes to give something else. */
  version: number;
  /** It is asked of all of a model's fragments in turn, so to keep it in memory would only push others out. */
  isSwept?: boolean;
  /**
   * It reads only through the resolver that it is given, and may ask that for other summaries. Its result is data
   * that `structuredClone` can copy, and nobody changes it. The same files may lie at another address next time,
   * so the result has only relative addresses. Nothing is kept if it throws, if a file could not be opened, or if
   * it read a schema, a folder's names, or a file of another scope.
   */
  make(resolver: Resolver, uri: string): Promise<Value>;
}

/** The scope of files that are known only by their bytes. */
export const NO_SCOPE = '';

/** A summary that rests on other files too is kept under a second key, which covers their versions. */
type Entry<Value> = { value: Value } | { others: string[] };

/** Throws a `Failure` if the file cannot be opened. `known` is its version, if the caller has that already. */
export async function summarise<Value>(
  resolver: Resolver,
  kind: SummaryKind<Value>,
  uri: string,
  known?: Version,
): Promise<Value> {
  const { source } = settingsOf(resolver);
  const own = known ?? (await versionOf(source, uri));
  const { store, keyOf } = shelfOf(resolver);
  const key = keyOf(keyPartsOf(kind, own));
  const secondKey = (others: string[], versions: Version[]): string =>
    keyOf([key, others, versions.map((version) => version.key)]);
  const isOfScope = (version: Version | undefined): version is Version => version?.scope === own.scope;

  let entry = store.get(own.scope, key, kind.isSwept) as Entry<Value> | undefined;
  if (entry && 'others' in entry) {
    const versions = await Promise.all(
      entry.others.map((address) => versionOf(source, new URL(address, own.uri).href).catch(noneOnFailure)),
    );
    entry = versions.every(isOfScope)
      ? (store.get(own.scope, secondKey(entry.others, versions)) as Entry<Value> | undefined)
      : undefined;
  }
  if (entry && 'value' in entry) return entry.value;

  const reads = new Map<string, Version | undefined>();
  const value = await kind.make(watching(resolver, store, own, reads), own.uri);
  if ((reads.get(own.uri) ?? own).key !== own.key)
    throw new Failure('changed', `${own.uri} changed while it was being read. Try again once it is saved.`);
  const versions = [...reads].flatMap(([address, version]) =>
    address === own.uri && version ? [] : [version],
  );
  if (!versions.every(isOfScope)) return value;
  const others = [...reads.keys()].flatMap((each) =>
    each === own.uri ? [] : relativeAddress(each, own.uri),
  );
  if (others.length > 0) store.set(own.scope, secondKey(others, versions), { value });
  store.set(own.scope, key, others.length > 0 ? { others } : { value }, kind.isSwept);
  return value;
}

/** Whether a summary has been made of this version of a file. One that rests on other files too may be out of date. */
export function isSummarised(resolver: Resolver, kind: SummaryKind<unknown>, file: Version): boolean {
  const { store, keyOf } = shelfOf(resolver);
  return store.get(file.scope, keyOf(keyPartsOf(kind, file))) !== undefined;
}

function keyPartsOf({ name, version }: SummaryKind<unknown>, { uri, key }: Version): unknown[] {
  return [name, version, lastSegment(uri), key];
}

/**
 * Keeps what is put together from other summaries. Here the caller makes the key: `parts` must cover all that the
 * result depends on, and come from versions that the caller's source has given.
 */
export async function remember<Value>(
  resolver: Resolver,
  scope: string,
  parts: (string | number)[],
  make: () => Promise<Value>,
): Promise<Value> {
  const { store, keyOf } = shelfOf(resolver);
  const key = keyOf(parts);
  const entry = store.get(scope, key) as { value: Value } | undefined;
  if (entry) return entry.value;
  const value = await make();
  store.set(scope, key, { value });
  return value;
}

/** Throws a `Failure` if the file cannot be opened. */
export async function versionOf(source: Source, uri: string): Promise<Version> {
  const url = new URL(withoutFragment(uri));
  return (await source.versionOf?.(url)) ?? versionByBytes(await source.open(url));
}

export async function versionByBytes({ uri, content, encoding = '' }: StoredFile): Promise<Version> {
  return { uri, key: (await digestOf(content, 'sha256')).toString('base64') + encoding, scope: NO_SCOPE };
}

interface Shelf {
  store: SummaryStore;
  keyOf(parts: unknown[]): string;
}

const shelves = new WeakMap<Resolver, Shelf>();

/** A file reads differently under other limits, in another encoding, or with another release of the reader. */
function shelfOf(resolver: Resolver): Shelf {
  const known = shelves.get(resolver);
  if (known) return known;
  const { summaries: store = localSummaries(), encoding } = settingsOf(resolver);
  const limits = Object.keys(defaultLimits).map((name) => resolver.limits[name as keyof Limits]);
  const setting = `${INDEX_VERSION} ${encoding} ${limits}`;
  const shelf = {
    store,
    keyOf: (parts: unknown[]) => hash('sha256', setting + JSON.stringify(parts), 'base64url'),
  };
  shelves.set(resolver, shelf);
  return shelf;
}

/** A new resolver that notes the version of each address that it is asked for, or undefined where it has none. */
function watching(
  resolver: Resolver,
  summaries: SummaryStore,
  own: Version,
  reads: Map<string, Version | undefined>,
): Resolver {
  const settings = settingsOf(resolver);
  const { source, schemas } = settings;
  return new Resolver({
    ...settings,
    summaries,
    source: {
      async open(url) {
        reads.set(url.href, undefined);
        // A source that tells versions keeps to them, but a file that is known by its bytes may have changed.
        const isKnown = url.href === own.uri && own.scope !== NO_SCOPE;
        const [file, version] = await Promise.all([
          source.open(url),
          isKnown ? own : source.versionOf?.(url),
        ]);
        reads.set(url.href, version ?? (await versionByBytes(file)));
        return file;
      },
      async list(folder) {
        reads.set(folder.href, undefined);
        return source.list?.(folder);
      },
      async versionOf(url) {
        const version = await source.versionOf?.(url);
        if (version) reads.set(url.href, version);
        return version;
      },
    },
    async schemas(holder) {
      reads.set('schema:', undefined);
      return (await schemas?.(holder)) ?? [];
    },
  });
}
