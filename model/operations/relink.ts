/** Rewrites the links of a tree of files, so that they still hold once some of the files have moved or gone. */
import { isDeepStrictEqual } from 'node:util';
import { type Content, digestOf } from '../content/content.ts';
import { spool } from '../content/spool.ts';
import { Failure, noneOnFailure } from '../failure.ts';
import { editInterface } from '../p21/edit.ts';
import { type PopulationEntry, schemaPopulation, withPopulation } from '../p21/header.ts';
import { percentDecoded } from '../p21/tokens.ts';
import type { Interface } from '../p21/value.ts';
import { requireEditable, unsignedText } from '../resolve/editable.ts';
import { digestState } from '../resolve/integrity.ts';
import { outboundLinks } from '../resolve/outbound.ts';
import { addressesIn, mapAddresses } from '../resolve/rebase.ts';
import { Resolver, settingsOf } from '../resolve/resolver.ts';
import { absoluteAddress, encodedPath, relativeAddress, withoutFragment } from '../sources/address.ts';
import { MASTERS } from '../sources/source.ts';
import { type SummaryKind, summarise } from '../summary/summarise.ts';

/** `from` is the path of a file or a folder. Without `to`, it is removed. */
export interface Move {
  from: string;
  to: string | undefined;
}

export interface RelinkOptions {
  /** The address of the tree, with a closing slash. */
  top: string;
  /** Other addresses that mean the same tree. A link that uses one keeps it. */
  aliases: string[];
  /** The paths of the files that may have links. */
  holders: string[];
  moves: Move[];
  dropSignatures?: boolean | undefined;
}

export interface Relinked {
  /** The new text of each file that changes, by its path before the move. */
  files: Map<string, Content>;
  /** The files whose links should change but cannot, with the reason and the line of the first such link. */
  stuck: { path: string; line: number; code: string; message: string }[];
}

/** The files that a file names, each once and as it is written. */
const NAMED_FILES: SummaryKind<Record<'linked' | 'listed' | 'pinned', string[]>> = {
  name: 'named files',
  version: 1,
  async make(resolver, uri) {
    const file = await resolver.open(uri);
    const { header, anchors, references } = file.interface;
    const entries = schemaPopulation({ header });
    // What an archive's root names by a relative address is inside the archive.
    const distinct = (addresses: string[]): string[] =>
      [...new Set(addresses.map(withoutFragment))].filter(
        (address) => address !== '' && (file.uri === uri || URL.canParse(address)),
      );
    return {
      linked: distinct(addressesIn({ header: withPopulation(header, []), anchors, references })),
      listed: distinct(entries.map((entry) => entry.uri)),
      pinned: distinct(entries.flatMap((entry) => (entry.digest === null ? [] : entry.uri))),
    };
  },
};

export function isWithin(path: string, top: string): boolean {
  return path === top || path.startsWith(`${top}/`);
}

/** Where a path is after the moves, or undefined if it is removed. The members of an archive go along with it. */
export function movedPath(path: string, moves: Move[]): string | undefined {
  const move = moves.find(({ from }) => isWithin(path, from) || path.startsWith(`${from}!/`));
  return move ? move.to && move.to + path.slice(move.from.length) : path;
}

/**
 * Only the entries that must change are written anew. A digest follows its file if it held before. A removed file is
 * taken off the lists of those that name it nowhere else, and a file with any other link to it is stuck.
 */
export async function relink(resolver: Resolver, options: RelinkOptions): Promise<Relinked> {
  const relinking = new Relinking(resolver, options);
  for (const path of options.holders) await relinking.textOf(path);
  return relinking.result;
}

class Relinking {
  readonly result: Relinked = { files: new Map(), stuck: [] };
  readonly #resolver: Resolver;
  readonly #options: RelinkOptions;
  readonly #waiting: Set<string>;

  constructor(resolver: Resolver, options: RelinkOptions) {
    this.#resolver = resolver;
    this.#options = options;
    this.#waiting = new Set(options.holders.filter((path) => movedPath(path, options.moves)));
  }

  /** Gives undefined if the file keeps its bytes. */
  async textOf(path: string): Promise<Content | undefined> {
    // A file stops waiting before it is worked on, so that files which pin each other do not loop.
    if (this.#waiting.delete(path)) await this.#visit(path);
    return this.result.files.get(path);
  }

  async #visit(path: string): Promise<void> {
    const named = await summarise(this.#resolver, NAMED_FILES, this.#uriOf(path)).catch(noneOnFailure);
    if (!named) return;
    const pinned = new Map<string, Content>();
    for (const address of named.pinned) {
      const text = await this.#textAt(address, path);
      if (text) pinned.set(address, text);
    }
    const used = new Set(named.linked.map((address) => this.#placeOf(address, path)?.path));
    const lost = [...used].find((target) => target && movedPath(target, this.#options.moves) === undefined);
    if (lost)
      this.result.stuck.push({
        path,
        line: await this.#lineOf(path, (address) => this.#placeOf(address, path)?.path === lost),
        code: 'no-file',
        message: `It links to ${lost}, which would be gone. Remove that link first.`,
      });
    const unlisted = new Set(
      named.listed.filter((address) => {
        const target = this.#placeOf(address, path)?.path;
        return target && !used.has(target) && movedPath(target, this.#options.moves) === undefined;
      }),
    );
    const spellings = new Map(
      [...named.linked, ...named.listed].map((address) => [address, this.#respelled(address, path)]),
    );
    if (pinned.size + unlisted.size === 0 && [...spellings].every(([old, now]) => old === now)) return;
    const changes = (address: string): boolean =>
      pinned.has(address) || unlisted.has(address) || (spellings.get(address) ?? address) !== address;
    await this.#rewrite(path, { pinned, unlisted, spellings }).catch(async (error: unknown) => {
      if (!(error instanceof Failure) || !['signed', 'not-plain', 'unreadable'].includes(error.code))
        throw error;
      this.result.stuck.push({
        path,
        line: await this.#lineOf(path, changes),
        code: error.code,
        message: `Its links cannot be rewritten. ${error.message.replace(this.#uriOf(path), path)}`,
      });
    });
  }

  /** An address that is no link, such as that of a picture in a tag, is told at the top of the file. */
  async #lineOf(path: string, isMeant: (address: string) => boolean): Promise<number> {
    const file = new Resolver(settingsOf(this.#resolver)).open(this.#uriOf(path));
    for (const { address, line } of (await file.then(outboundLinks).catch(noneOnFailure)) ?? [])
      if (isMeant(withoutFragment(address))) return line;
    return 1;
  }

  async #rewrite(path: string, { pinned, unlisted, spellings }: Edits): Promise<void> {
    // A resolver holds each file that it has opened, and there may be very many.
    const resolver = new Resolver(settingsOf(this.#resolver));
    const { interface: before } = await resolver.open(this.#uriOf(path));
    const entries: PopulationEntry[] = [];
    for (const entry of schemaPopulation(before)) {
      const address = withoutFragment(entry.uri);
      if (unlisted.has(address)) continue;
      const text = pinned.get(address);
      const target = this.#uriOf(this.#placeOf(address, path)?.path ?? '');
      const follows = text && (await digestState(resolver, target, entry.digest)) === 'match';
      entries.push(
        follows ? { ...entry, digest: (await digestOf(text, 'sha256')).toString('base64') } : entry,
      );
    }
    const { anchors, references } = before;
    const after = mapAddresses(
      { header: withPopulation(before.header, entries), anchors, references },
      (address) => {
        const file = withoutFragment(address);
        return (spellings.get(file) ?? file) + address.slice(file.length);
      },
    );
    // Mapping alone puts a header into its usual form, which is no reason to write it.
    const unmoved = mapAddresses(before, (address) => address);
    const changes: Partial<Interface> = Object.fromEntries(
      (['header', 'anchors', 'references'] as const)
        .filter((section) => !isDeepStrictEqual(after[section], unmoved[section]))
        .map((section) => [section, after[section]]),
    );
    if (Object.keys(changes).length === 0) return;
    const file = await requireEditable(resolver, this.#uriOf(path));
    const text = await unsignedText(file, this.#options.dropSignatures);
    this.result.files.set(path, await spool(editInterface(text, before, changes)));
  }

  /** The new text of the file that an address leads to. A folder's address leads to its master file. */
  async #textAt(address: string, holder: string): Promise<Content | undefined> {
    const path = this.#placeOf(address, holder)?.path;
    if (path === undefined) return undefined;
    for (const each of [path, ...MASTERS.map((master) => `${path.replace(/\/$/, '')}/${master}`)]) {
      const text = await this.textOf(each.replace(/^\//, ''));
      if (text) return text;
    }
    return undefined;
  }

  /** An address keeps its form: relative, from the top of the host, or whole. */
  #respelled(address: string, holder: string): string {
    const { moves } = this.#options;
    const [place, home] = [this.#placeOf(address, holder), this.#uriOf(movedPath(holder, moves) ?? holder)];
    const target = place
      ? place.top + encodedPath(movedPath(place.path, moves) ?? place.path) + place.query
      : absoluteAddress(address, this.#uriOf(holder));
    if (
      target === undefined ||
      percentDecoded(absoluteAddress(address, home) ?? '') === percentDecoded(target)
    )
      return address;
    if (URL.canParse(address) || address.startsWith('//')) return target;
    return address.startsWith('/')
      ? target.slice(new URL(target).origin.length)
      : relativeAddress(target, home);
  }

  /** Where in the tree an address leads, if it does. */
  #placeOf(address: string, holder: string): Record<'top' | 'path' | 'query', string> | undefined {
    const [, target = '', query = ''] =
      /^([^?]*)(.*)$/s.exec(absoluteAddress(address, this.#uriOf(holder)) ?? '') ?? [];
    const top = [this.#options.top, ...this.#options.aliases].find((each) => target.startsWith(each));
    return top === undefined ? undefined : { top, path: percentDecoded(target.slice(top.length)), query };
  }

  #uriOf(path: string): string {
    return this.#options.top + encodedPath(path);
  }
}

/** What changes in one file, by the addresses that it has. */
interface Edits {
  /** The new text of the files that it pins. */
  pinned: Map<string, Content>;
  unlisted: Set<string>;
  spellings: Map<string, string>;
}
