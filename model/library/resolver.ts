/** Following links: the resolver, and the sources that it reads files and schemas from. */
import { getHashes } from 'node:crypto';
import type { Content } from '../content/content.ts';
import type { Limits } from '../limits.ts';
import type { Fragment } from '../resolve/fragment.ts';
import type { Resolution } from '../resolve/resolution.ts';
import * as core from '../resolve/resolver.ts';
import * as schemaSources from '../resolve/schema-source.ts';
import * as sources from '../sources/default-source.ts';
import type { Source, StoredFile } from '../sources/source.ts';
import { type Address, address, asPathFailure, localAddress, pathOf, uriOf } from './addresses.ts';
import {
  type Check,
  callback,
  flag,
  listOf,
  matching,
  optionsOf,
  recordOf,
  requireArguments,
  shape,
  text,
  textMatching,
} from './arguments.ts';
import { content, limits, READ_OPTIONS, type ReadOptions, withAllLimits } from './files.ts';

export const aResolver: Check = matching('a Resolver', (value) => value instanceof core.Resolver);

const hostUrl = textMatching('an origin such as https://models.example.com', (given) =>
  /^https?:\/\//i.test(given),
);
export const origin: Check = (value) => address(value) ?? hostUrl(String(value));
const hashName = textMatching('the name of a hash, such as sha256', (name) =>
  getHashes().includes(name.toLowerCase()),
);

type ResolverOptions = Omit<core.ResolverOptions, 'limits' | 'registry' | 'summaries'> &
  ReadOptions & {
    /** The origin of a server to ask for `<#UUID>`, in files that no Anchorage server hosts. */
    registry?: Address | undefined;
  };

/**
 * Follows links for one operation. It opens each file once, so the operation sees one version of it. Make a
 * new resolver to see files that have changed since.
 *
 * @example
 * const offline = new Resolver({ source: defaultSource({ offline: true }) });
 * console.log(await offline.resolve('block.stp#shape'));
 */
export class Resolver extends core.Resolver {
  constructor(options: ResolverOptions) {
    const source = shape({ open: callback });
    requireArguments('Resolver', { options: [options, shape({ source })] });
    requireArguments('Resolver', {
      options: [
        options,
        optionsOf<ResolverOptions>({
          ...READ_OPTIONS,
          source,
          reader: shape({ readInterface: callback, readFile: callback, digestOf: callback }),
          registry: origin,
          schemas: callback,
        }),
      ],
    });
    const registry = options.registry instanceof URL ? options.registry.origin : options.registry;
    super({ ...withAllLimits(options), registry });
  }

  override async open(file: Address): Promise<Fragment> {
    return super.open(checkedUri('open', file));
  }

  override async resolve(target: Address): Promise<Resolution> {
    return super.resolve(checkedUri('resolve', target));
  }

  override async stored(file: Address): Promise<StoredFile> {
    return super.stored(checkedUri('stored', file));
  }

  override async digest(file: Address, algorithm: string): Promise<Buffer> {
    requireArguments('Resolver.digest', { algorithm: [algorithm, hashName] });
    return super.digest(checkedUri('digest', file), algorithm);
  }

  override hasOpened(file: Address): boolean {
    return super.hasOpened(checkedUri('hasOpened', file));
  }

  override with(file: Address, bytes: Content): this {
    requireArguments('Resolver.with', { content: [bytes, content] });
    return super.with(checkedUri('with', file), bytes);
  }
}

function checkedUri(method: string, given: Address): string {
  requireArguments(`Resolver.${method}`, { address: [given, address] });
  return uriOf(given);
}

type SourceOptions = Omit<sources.SourceOptions, 'limits' | 'cache'> & {
  limits?: Partial<Limits> | undefined;
  /** A folder in which to keep downloads. */
  cache?: Address | undefined;
};

/**
 * Reads local files and the web, as a person at their own machine may. Do not give it addresses from strangers.
 *
 * @example
 * const source = defaultSource({ cache: '.downloads', tokens: { 'https://models.example.com': 'TOKEN' } });
 * console.log(await inspect(new Resolver({ source }), 'https://models.example.com/block.stp'));
 */
export function defaultSource(options: SourceOptions = {}): Source {
  requireArguments('defaultSource', {
    options: [
      options,
      optionsOf<SourceOptions>({ offline: flag, limits, tokens: recordOf(text), cache: localAddress }),
    ],
  });
  return sources.defaultSource({ ...withAllLimits(options), cache: options.cache && pathOf(options.cache) });
}

/**
 * Finds EXPRESS schemas: first in `folders`, and then, for a local file, in its git work tree or its folder.
 *
 * @example
 * const checking = new Resolver({ source: defaultSource(), schemas: localSchemas(['schemas']) });
 * console.log(await checkConformance(checking, ['block.stp']));
 */
export function localSchemas(folders: Address[] = []): schemaSources.SchemaSource {
  requireArguments('localSchemas', { folders: [folders, listOf(localAddress)] });
  const schemas = schemaSources.localSchemas(folders.map(pathOf));
  return (holder) => schemas(holder).catch(asPathFailure);
}
