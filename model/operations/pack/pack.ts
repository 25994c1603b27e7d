import { isDeepStrictEqual } from 'node:util';
import { type Content, digestOf, memoryContent } from '../../content/content.ts';
import { spool } from '../../content/spool.ts';
import { needsUnicodeFlag, writeZip } from '../../content/write-zip.ts';
import { Failure } from '../../failure.ts';
import { type Diagnostic, isError, wholeFileWarning } from '../../p21/diagnostics.ts';
import { editInterface } from '../../p21/edit.ts';
import { type PopulationEntry, schemaPopulation, withPopulation } from '../../p21/header.ts';
import { mendHeader } from '../../p21/header-rules.ts';
import { percentDecoded } from '../../p21/tokens.ts';
import { type Interface, isSelfContained } from '../../p21/value.ts';
import { writeFile } from '../../p21/write.ts';
import { Incomplete } from '../../resolve/assemble.ts';
import { unsignedText } from '../../resolve/editable.ts';
import type { Fragment } from '../../resolve/fragment.ts';
import { addressesIn, mapAddresses } from '../../resolve/rebase.ts';
import { filePart } from '../../resolve/registry.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { type Member, survey } from '../../resolve/survey.ts';
import { scriptFaults } from '../../script/load.ts';
import { encodedPath, relativeAddress, withoutFragment } from '../../sources/address.ts';
import { MASTERS } from '../../sources/source.ts';
import { citedFiles, renamedParts } from './documents.ts';
import { archivePaths } from './paths.ts';

export interface Packed {
  /** Paths in the archive, the master file first. */
  files: string[];
  /** What was let pass under `partial`, the signatures and documents that are left out, and names that some readers refuse. */
  diagnostics: Diagnostic[];
  chunks(): AsyncIterable<Buffer>;
}

export interface PackOptions {
  /** Brings files that are linked by absolute addresses inside too. */
  vendor?: boolean | undefined;
  partial?: boolean | undefined;
  /** The text of an `index.html` to put beside the master file. */
  page?: string | undefined;
}

/** This address is never opened. It only serves as a base for the addresses inside the archive. */
const INSIDE = 'archive://inside/';

/** A population as an Edition 3 archive. The same files always give the same bytes. */
export async function pack(
  resolver: Resolver,
  uri: string,
  { vendor, partial, page }: PackOptions = {},
): Promise<Packed> {
  const members = await survey(resolver, uri);
  const inside = await filesInside(resolver, members, vendor === true);
  const diagnostics: Diagnostic[] = [];
  const packed = members.filter(({ fragment }) => inside.has(fragment));
  for (const { fragment, diagnostics: own } of packed)
    for (const each of [...own, ...(await scriptFaults(resolver, fragment))])
      if (isError(each) && (vendor || each.code !== 'unreachable')) diagnostics.push(each);

  const cited = await citedFiles(resolver, packed);
  // A file that a link has led to may have to be rewritten, and stays out if it fails its digest.
  const linked = new Set(
    [
      ...inside.keys(),
      ...members.filter(({ digest }) => digest === 'mismatch').map(({ fragment }) => fragment),
    ].map((each) => each.uri),
  );
  const documents = cited.files.filter((file) => !linked.has(file.uri));
  const paths = archivePaths([...inside.keys(), ...documents].map((file) => file.uri));
  diagnostics.push(...renamedParts(packed, paths));
  if (diagnostics.length > 0 && !partial) throw new Incomplete(diagnostics);
  diagnostics.push(...cited.diagnostics);

  const pathOf = ({ uri: address }: { uri: string }): string => paths.get(address) as string;
  const archive = new Archive(resolver, inside, pathOf, diagnostics);
  const entries = new Map(documents.map((file) => [pathOf(file), file.content]));
  for (const fragment of inside.keys()) entries.set(pathOf(fragment), await archive.contentOf(fragment));
  const [unusual, name] = [...paths].find(([, path]) => needsUnicodeFlag(path)) ?? [];
  if (unusual) {
    const message = `The name ${name} is not ASCII, so some other readers refuse the archive. Rename such files if those must open it.`;
    diagnostics.push(wholeFileWarning(unusual, 'unicode-name', message));
  }
  const root = (members[0] as Member).fragment;
  const master = MASTERS[0] as string;
  if (!entries.has(master)) entries.set(master, memoryContent(masterFile(root.interface, pathOf(root))));
  if (page !== undefined)
    entries.set(entries.has('index.html') ? 'index-viewer.html' : 'index.html', memoryContent(page));
  const files = [master, ...[...entries.keys()].filter((path) => path !== master).sort()];
  return {
    files,
    diagnostics,
    chunks: () => writeZip(files.map((path) => [path, entries.get(path) as Content])),
  };
}

/** Per file that goes in, the file that each of its addresses leads to. */
type Inside = Map<Fragment, Map<string, Fragment>>;

async function filesInside(resolver: Resolver, members: Member[], vendor: boolean): Promise<Inside> {
  const surveyed = new Map(members.map((member) => [member.fragment, member]));
  const inside: Inside = new Map([[(members[0] as Member).fragment, new Map()]]);
  // A map's iterator also visits what is added on the way.
  for (const [fragment, targets] of inside) {
    const member = surveyed.get(fragment);
    const addresses = new Set(member ? addressesIn(fragment.interface).map(filePart) : []);
    for (const address of new Set([...addresses, ...(member?.named.keys() ?? [])])) {
      // An address in the data cannot be rewritten, so an absolute one stays remote.
      const comesIn = !/^https?:/i.test(address) || (vendor && addresses.has(address));
      const target =
        member?.named.get(address)?.fragment ??
        (comesIn ? await attachment(resolver, fragment, address) : undefined);
      if (!target || surveyed.get(target)?.digest === 'mismatch') continue;
      // A stub's name for a ZIP file cannot be changed to lead into it, so that file goes in whole, as a document.
      const isZipped =
        comesIn &&
        !addresses.has(address) &&
        (await resolver.stored(resolver.target(fragment, address))).uri !== target.uri;
      if (isZipped) continue;
      targets.set(address, target);
      if (comesIn && !inside.has(target)) inside.set(target, new Map());
    }
  }
  return inside;
}

/** A picture or a script is no part of the population. A missing picture is no fault of it. */
async function attachment(
  resolver: Resolver,
  holder: Fragment,
  address: string,
): Promise<Fragment | undefined> {
  try {
    return await resolver.follow(holder, address);
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}

class Archive {
  readonly #pathOf: (file: Fragment) => string;
  readonly #resolver: Resolver;
  readonly #inside: Inside;
  readonly #diagnostics: Diagnostic[];
  readonly #contents = new Map<Fragment, Content>();

  constructor(
    resolver: Resolver,
    inside: Inside,
    pathOf: (file: Fragment) => string,
    diagnostics: Diagnostic[],
  ) {
    this.#pathOf = pathOf;
    this.#resolver = resolver;
    this.#inside = inside;
    this.#diagnostics = diagnostics;
  }

  /** The file's own bytes, unless an address or a digest in it has to change. */
  async contentOf(fragment: Fragment): Promise<Content> {
    const known = this.#contents.get(fragment);
    if (known) return known;
    // Set first, so that files whose unreadable digests name each other do not loop.
    this.#contents.set(fragment, (await this.#resolver.stored(fragment.uri)).content);
    const moved = await this.#movedInterface(fragment);
    const unmoved = mapAddresses(fragment.interface, (address) => address);
    if (!isDeepStrictEqual(moved, unmoved))
      this.#contents.set(fragment, await this.#rewritten(fragment, moved));
    return this.#contents.get(fragment) as Content;
  }

  async #movedInterface(fragment: Fragment): Promise<Interface> {
    const addressOf = (file: Fragment): string => INSIDE + encodedPath(this.#pathOf(file));
    const targetOf = (address: string): Fragment | undefined => {
      const target = this.#inside.get(fragment)?.get(filePart(address));
      return target && this.#inside.has(target) ? target : undefined;
    };
    const entries: PopulationEntry[] = [];
    for (const entry of schemaPopulation(fragment.interface)) {
      const target = entry.digest === null ? undefined : targetOf(entry.uri);
      const packed = target && (await this.contentOf(target));
      const repin =
        packed &&
        packed !== (await this.#resolver.stored(this.#resolver.target(fragment, entry.uri))).content;
      entries.push(
        repin ? { ...entry, digest: (await digestOf(packed, 'sha256')).toString('base64') } : entry,
      );
    }
    return mapAddresses(
      { ...fragment.interface, header: withPopulation(fragment.interface.header, entries) },
      (address) => {
        const [target, file] = [targetOf(address), withoutFragment(address)];
        if (!target) return address;
        const [from, to] = [addressOf(fragment), addressOf(target)];
        const relative = relativeAddress(to, from);
        const isAsWritten =
          (file === '' && target === fragment) ||
          percentDecoded(file).replace(/^\.\//, '') === percentDecoded(relative);
        return isAsWritten ? address : relative + address.slice(file.length);
      },
    );
  }

  async #rewritten(fragment: Fragment, moved: Interface): Promise<Content> {
    if (fragment.xml)
      throw new Failure(
        'not-plain',
        `The links of ${fragment.uri} would have to change, and XML is not changed in place. Make them relative, or convert it to Part 21.`,
      );
    const [signature] = (await fragment.data()).signatures;
    if (signature) {
      const message =
        'Its links had to change, which voids its signatures, so the packed copy has none. Sign that copy.';
      this.#diagnostics.push(wholeFileWarning(fragment.uri, 'signature-dropped', message));
    }
    return spool(editInterface(await unsignedText(fragment, true), fragment.interface, moved));
  }
}

/** Forwards the root's anchors. Tags and plain values are repeated, since scripts read them without resolving. */
function masterFile(root: Interface, path: string): string {
  const address = encodedPath(path);
  const anchors = root.anchors
    .filter(({ name }) => /\D/.test(name))
    .map(({ name, item, tags }) => ({
      name,
      item: isSelfContained(item) ? item : { uri: `${address}#${encodeURIComponent(name.toWellFormed())}` },
      tags: Object.fromEntries(Object.entries(tags).filter(([, value]) => isSelfContained(value))),
    }));
  const header = withPopulation(mendHeader(root.header).slice(0, 3), [
    { uri: address, stamp: null, digest: null },
  ]);
  return writeFile({ header, anchors, references: [], data: [] });
}
