import { Failure, noneOnFailure } from '../../model/failure.ts';
import type { InstancePlace } from '../../model/operations/same-part.ts';
import { percentDecoded } from '../../model/p21/tokens.ts';
import type { Citation } from '../../model/product/external-references.ts';
import { findPartFile } from '../../model/resolve/cited-files.ts';
import { digestState, mismatchMessage } from '../../model/resolve/integrity.ts';
import { Resolver } from '../../model/resolve/resolver.ts';
import { hasSplitMark } from '../../model/resolve/split-mark.ts';
import { endOf, isInstanceEnd, type KnownEnds, reasonOf } from '../../model/resolve/trace.ts';
import { encodedPath } from '../../model/sources/address.ts';
import { outermost } from '../../model/sources/archive-source.ts';
import type { LinkRow } from '../../storage/catalog/link-index.ts';
import { fileUri } from '../hosted/address.ts';
import type { ResolverContext } from '../hosted/context.ts';
import type { Revision } from '../hosted/revision.ts';
import { revisionSource } from './revision-source.ts';

export interface LinkFault {
  code: string;
  message: string;
}

type LinkTesterContext = Pick<
  ResolverContext,
  'client' | 'encoding' | 'limits' | 'origin' | 'ownOrigins' | 'reader'
>;

/**
 * Tries links against one state of one revision. All beyond the repository is out of reach, so a check
 * neither waits for a host nor shows what is in another repository.
 */
export class LinkTester {
  /** The address of the revision, with a closing slash. */
  readonly top: string;
  /** The same by its commit's id. */
  readonly #pinnedTop: string;
  readonly #resolver: Resolver;
  readonly #known: KnownEnds = new Map();

  /** `aliases` are the names that mean this revision, such as HEAD. */
  constructor(context: LinkTesterContext, revision: Revision, aliases: string[]) {
    const [{ limits, reader, origin }, { repository, name }] = [context, revision];
    const topOf = (at: string): string =>
      `${fileUri(origin, { owner: repository.owner, repo: repository.name, revision: at, path: [] })}/`;
    [this.top, this.#pinnedTop] = [topOf(name), topOf(revision.commit ?? name)];
    this.#resolver = new Resolver({
      limits,
      reader: reader.for(context),
      source: revisionSource(context, revision, aliases),
    });
  }

  /**
   * Says what is wrong with a link into this revision. An open anchor, or one that leads to another host, is
   * no fault.
   */
  async faultOf({ path, anchor, kind, digest }: LinkRow, holderPath: string): Promise<LinkFault | undefined> {
    const uri = this.#uriOf(path);
    try {
      const target = await this.#resolver.open(uri);
      if (kind === 'member' || kind === 'external') {
        if ((await digestState(this.#resolver, uri, digest)) !== 'mismatch') return undefined;
        return this.#worded(
          'digest-mismatch',
          await mismatchMessage(this.#resolver, { uri: this.top + holderPath }, uri, digest),
        );
      }
      const end = await this.#endOf(path, anchor);
      if ('reason' in end)
        return end.reason === 'open' || end.reason === 'unreachable' || end.tampered
          ? undefined
          : this.#worded(end.reason, end.message);
      const found = isInstanceEnd(end) ? 'instance' : 'value';
      return kind === 'forwarding' || kind === found
        ? undefined
        : this.#worded(
            'wrong-kind',
            `${target.uri}#${anchor} is no ${kind}. Import instances with # and values with @.`,
          );
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      return this.#worded(reasonOf(error), error.message);
    }
  }

  /** Says why the file of a stub in the file at `holderPath` cannot be followed, unless another host has it. */
  async stubFaultOf(stub: Citation, holderPath: string): Promise<LinkFault | undefined> {
    const holder = await this.#resolver.open(this.#uriOf(holderPath)).catch(noneOnFailure);
    const found = holder && (await findPartFile(this.#resolver, holder, stub));
    if (!found || !('severity' in found) || found.code === 'unreachable') return undefined;
    return this.#worded(found.code, found.message);
  }

  /** Whether a link reaches an instance or a value without leaving the repository. */
  async endsHere({ path, anchor, kind }: LinkRow): Promise<boolean> {
    return kind === 'member' || kind === 'external' || !('reason' in (await this.#endOf(path, anchor)));
  }

  /**
   * The instance at which a link ends, if that is in the repository. Its `uri` names the commit. Its `path` is
   * that of its file or archive, or an address if it lies in another revision.
   */
  async instanceAt({
    path,
    anchor,
  }: Pick<LinkRow, 'path' | 'anchor'>): Promise<(InstancePlace & { path: string }) | undefined> {
    const end = await this.#endOf(path, anchor);
    if (!('id' in end)) return undefined;
    const { uri } = end.holder;
    if (!uri.startsWith(this.top)) return { uri, id: end.id, path: uri };
    const below = (address: string): string => address.slice(this.top.length);
    return { uri: this.#pinnedTop + below(uri), id: end.id, path: percentDecoded(below(outermost(uri))) };
  }

  async isSplitFile(path: string): Promise<boolean> {
    const file = await this.#resolver.open(this.#uriOf(path)).catch(noneOnFailure);
    return file !== undefined && hasSplitMark(file.interface.header);
  }

  #uriOf(path: string): string {
    return this.top + encodedPath(path);
  }

  #endOf(path: string, anchor: string): ReturnType<typeof endOf> {
    const uri = `${this.#uriOf(path)}#${encodeURIComponent(anchor.toWellFormed())}`;
    return endOf(this.#resolver, { uri }, undefined, this.#known);
  }

  /** Shortens the addresses of the revision's own files in a message to their paths. */
  #worded(code: string, message: string): LinkFault {
    return { code, message: message.replaceAll(this.top, '') };
  }
}
