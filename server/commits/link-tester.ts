import { memoryContent } from '../../model/content/content.ts';
import { Failure, noneOnFailure } from '../../model/failure.ts';
import type { InstancePlace } from '../../model/operations/same-part.ts';
import { readInterface } from '../../model/p21/read.ts';
import { percentDecoded } from '../../model/p21/tokens.ts';
import type { Citation } from '../../model/product/external-references.ts';
import { findPartFile } from '../../model/resolve/cited-files.ts';
import { digestState, mismatchMessage } from '../../model/resolve/integrity.ts';
import { Resolver, type ResolverOptions, settingsOf } from '../../model/resolve/resolver.ts';
import { hasSplitMark } from '../../model/resolve/split-mark.ts';
import { endOf, isInstanceEnd, type KnownEnds, reasonOf } from '../../model/resolve/trace.ts';
import { encodedPath } from '../../model/sources/address.ts';
import { outermost } from '../../model/sources/archive-source.ts';
import type { Source } from '../../model/sources/source.ts';
import { Offers } from '../../model/summary/offers.ts';
import { type SummaryKind, summarise } from '../../model/summary/summarise.ts';
import type { LinkRow } from '../../storage/catalog/link-index.ts';
import { fileUri } from '../hosted/address.ts';
import type { ResolverContext } from '../hosted/context.ts';
import type { Revision } from '../hosted/revision.ts';
import { revisionSource } from './revision-source.ts';

export interface LinkFault {
  code: string;
  message: string;
}

export type LinkTesterContext = Pick<
  ResolverContext,
  'client' | 'encoding' | 'limits' | 'origin' | 'ownOrigins' | 'reader' | 'summaries'
>;

/** A resolver holds each file that it has opened, so another takes over after this many. */
const FILES_PER_RESOLVER = 1000;
const START_BYTES = 4096;

const HAS_SPLIT_MARK: SummaryKind<boolean> = {
  name: 'split mark',
  version: 1,
  async make(resolver, uri) {
    // The mark is in a plain file's first lines, and a master's interface may be far too large to load for it.
    const { content } = await settingsOf(resolver).source.open(new URL(uri));
    const start = await readInterface(memoryContent(await content.read(0, START_BYTES))).catch(noneOnFailure);
    return hasSplitMark(start?.header ?? []) || hasSplitMark((await resolver.open(uri)).interface.header);
  },
};

/**
 * Tries links against one state of one revision. All beyond the repository is out of reach, so a check
 * neither waits for a host nor shows what is in another repository.
 */
export class LinkTester {
  /** The address of the revision, with a closing slash. */
  readonly top: string;
  /** The same by its commit's id. */
  readonly #pinnedTop: string;
  readonly #options: ResolverOptions;
  readonly #offers: Offers;
  #resolver: Resolver;
  #known: KnownEnds = new Map();
  #opened = 0;

  /** `aliases` are the names that mean this revision, such as HEAD. A link to what `offers` has, by path, is sound. */
  constructor(context: LinkTesterContext, revision: Revision, aliases: string[], offers = new Offers()) {
    const [{ limits, reader, summaries, origin }, { repository, name }] = [context, revision];
    const topOf = (at: string): string =>
      `${fileUri(origin, { owner: repository.owner, repo: repository.name, revision: at, path: [] })}/`;
    [this.top, this.#pinnedTop] = [topOf(name), topOf(revision.commit ?? name)];
    const source = revisionSource(context, revision, aliases);
    const open: Source['open'] = (url) => {
      this.#opened++;
      return source.open(url);
    };
    this.#options = { limits, reader: reader.for(context), summaries, source: { ...source, open } };
    this.#resolver = new Resolver(this.#options);
    this.#offers = offers;
  }

  /**
   * Says what is wrong with a link into this revision. An open anchor, or one that leads to another host, is
   * no fault.
   */
  async faultOf({ path, anchor, kind, digest }: LinkRow, holderPath: string): Promise<LinkFault | undefined> {
    const isOffered =
      kind === 'member'
        ? digest === null && this.#offers.hasFile(path)
        : kind !== 'value' && this.#offers.has(path, anchor);
    if (isOffered) return undefined;
    // A long chain of forwardings is followed only once, so its ends are forgotten no sooner than its files.
    if (this.#opened > FILES_PER_RESOLVER && !this.#resolver.hasOpened(this.#uriOf(path)))
      [this.#resolver, this.#known, this.#opened] = [new Resolver(this.#options), new Map(), 0];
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
    return (await summarise(this.#resolver, HAS_SPLIT_MARK, this.#uriOf(path)).catch(noneOnFailure)) === true;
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
