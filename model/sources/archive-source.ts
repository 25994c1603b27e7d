import { ExpansionBudget } from '../content/expansion.ts';
import { otherFormat, TELLING_BYTES } from '../content/other-formats.ts';
import { saysPart29 } from '../content/sniff-xml.ts';
import { unwrap } from '../content/unwrap.ts';
import { isZip, openZip, type Zip } from '../content/zip.ts';
import { Failure } from '../failure.ts';
import { type Limits, raiseLimit } from '../limits.ts';
import { readInterface } from '../p21/read.ts';
import { canonicalEncoding } from '../p21/strings.ts';
import { percentDecoded } from '../p21/tokens.ts';
import { encodedPath, withoutFragment } from './address.ts';
import { MASTERS, type Source, type StoredFile } from './source.ts';

export interface ArchiveSource {
  /** `stored` is what the address itself names: the archive, where the file is its root. */
  open(url: URL): Promise<StoredFile & { stored: StoredFile }>;
  list(folder: URL): Promise<string[] | undefined>;
}

export interface ArchiveOptions {
  limits: Limits;
  /** The encoding of names that are not Unicode. It outranks the one that the archive's source gives. */
  encoding: string | undefined;
  /** The addresses of the files that a member names. */
  filesNamedBy(uri: string): Promise<string[]>;
}

/** A file that may lie inside archives. If it does, `budget` limits how far they expand together. */
type Nested = StoredFile & { depth: number; budget?: ExpansionBudget };

/** Stands between an archive's address and a member's path: `kit.zip!/parts/bolt.stp`. */
const INSIDE = '!/';
const CANDIDATES_NAMED = 5;
const GUESSED_NAMES = 'The archive has names that are not Unicode, so name its encoding with --encoding.';

/**
 * Opens ZIP archives found through another source. An archive's own address gives its master file or,
 * failing that, the one model that no other in it names. Use one per operation: it keeps the archives that it has opened.
 */
export function archiveSource(outer: Source, options: ArchiveOptions): ArchiveSource {
  const { limits } = options;
  const archives = new Map<string, Promise<Archive | undefined>>();

  async function openArchive(file: Nested): Promise<Archive> {
    if (file.depth >= limits.archiveNesting) {
      throw new Failure(
        'refused',
        `Archives are nested more than ${limits.archiveNesting} deep. ${raiseLimit('archiveNesting')}`,
      );
    }
    const budget =
      file.budget ?? new ExpansionBudget(file.content.storedSize ?? file.content.size ?? 0, limits);
    const encoding = options.encoding ?? file.encoding;
    return {
      ...file,
      budget,
      ...(await openZip(file.content, budget, limits, encoding && canonicalEncoding(encoding))),
    };
  }

  function archiveAt(address: string, known?: Nested): Promise<Archive | undefined> {
    const open = async (): Promise<Archive | undefined> => {
      const file = known ?? (await openExact(address));
      return (await isZip(file.content)) ? openArchive(file) : undefined;
    };
    const archive = archives.get(address) ?? open();
    archives.set(address, archive);
    return archive;
  }

  /** The innermost archive that an address leads into, and the path within it. */
  async function placeOf(address: string): Promise<[Archive, path: string] | undefined> {
    const split = address.lastIndexOf(INSIDE);
    const archive = split < 0 ? undefined : await archiveAt(address.slice(0, split)).catch(absentOnly);
    return archive && [archive, percentDecoded(address.slice(split + INSIDE.length)).normalize()];
  }

  async function openExact(address: string): Promise<Nested> {
    const place = await placeOf(address);
    if (place) return member(...place);
    // A folder's name may end in "!" too. Encoding that keeps the mark for archives alone.
    const file = await outer.open(new URL(address));
    return { ...file, uri: file.uri.replaceAll(INSIDE, '%21/'), depth: 0 };
  }

  return {
    async list(folder) {
      const place = await placeOf(folder.href);
      if (!place) return outer.list?.(folder);
      const [{ members }, start] = place;
      const below = [...members.keys()].filter((path) => path.startsWith(start));
      return [...new Set(below.map((path) => path.slice(start.length).replace(/\/.*/s, '')))];
    },
    async open(url) {
      const address = withoutFragment(url.href);
      if (address.split(INSIDE).length > limits.archiveNesting + 16) {
        throw new Failure(
          'refused',
          `${address} names too many nested archives. ${raiseLimit('archiveNesting')}`,
        );
      }
      const stored = await openExact(address);
      let file = stored;
      while (await isZip(file.content)) {
        const archive = await archiveAt(file.uri, file);
        if (!archive) break;
        file = await member(archive, await rootOf(archive, options));
      }
      return { ...file, stored };
    },
  };
}

interface Archive extends Nested, Zip {
  budget: ExpansionBudget;
}

function absentOnly(error: unknown): undefined {
  if (error instanceof Failure && error.code === 'no-file') return undefined;
  throw error;
}

async function member(archive: Archive, path: string): Promise<Nested> {
  const { members, hasGuessedNames, ...file } = archive;
  const folder = path.replace(/\/?$/, '/').replace(/^\/$/, '');
  const found = [path, ...MASTERS.map((master) => folder + master)].find((name) => members.has(name));
  const open = found === undefined ? undefined : members.get(found);
  if (found === undefined || !open) {
    const remedy = hasGuessedNames ? GUESSED_NAMES : 'Check the name, capitals included.';
    throw new Failure('no-file', `${archive.uri} holds no ${path}. ${remedy}`);
  }
  return { ...file, uri: memberUri(archive, found), content: await open(), depth: archive.depth + 1 };
}

function memberUri({ uri }: Archive, path: string): string {
  return uri + INSIDE + encodedPath(path).replaceAll(INSIDE, '%21/');
}

async function rootOf(archive: Archive, { limits, filesNamedBy }: ArchiveOptions): Promise<string> {
  const { uri, members, hasGuessedNames } = archive;
  // Zipping a folder puts the master one level down.
  const paths = [...members.keys()].filter((path) => !/(^|\/)(__MACOSX|\.\.?)\//.test(path));
  const top = paths[0]?.replace(/\/.*/s, '/') ?? '';
  const prefixes = paths.every((path) => path.startsWith(top)) ? ['', top] : [''];
  const master = prefixes
    .flatMap((prefix) => MASTERS.map((name) => prefix + name))
    .find((path) => members.has(path));
  if (master) return master;
  if (paths.length === 1) return paths[0] as string;

  const models: string[] = [];
  let ofOtherFormat: string | undefined;
  for (const path of paths) {
    const text = await unwrap((await member(archive, path)).content, limits);
    if ((await saysPart29(text)) || (await readInterface(text, { limits })).header.length > 0)
      models.push(path);
    else if (!ofOtherFormat) {
      const format = otherFormat(await text.read(0, TELLING_BYTES));
      if (format?.isModel) ofOtherFormat = `It has ${path}. ${format.message}`;
    }
  }
  if (models.length === 0)
    throw new Failure(
      'unreadable',
      `${uri} holds no Part 21 file. ${ofOtherFormat ?? 'Add the model to it.'}`,
    );
  if (models.length === 1) return models[0] as string;

  const named = new Set<string>();
  for (const path of models)
    for (const other of await filesNamedBy(memberUri(archive, path))) named.add(other);
  const roots = models.filter((path) => !named.has(memberUri(archive, path)));
  if (roots.length === 1) return roots[0] as string;
  // There is no root at all if the files name each other in a circle.
  const rivals = roots.length > 0 ? roots : models;
  const listed =
    rivals.slice(0, CANDIDATES_NAMED).join(', ') + (rivals.length > CANDIDATES_NAMED ? ' and more' : '');
  throw new Failure(
    'refused',
    `${uri} holds several models (${listed}) and no ${MASTERS[0]}. Name one, as in ${uri}${INSIDE}${rivals[0]}.${hasGuessedNames ? ` ${GUESSED_NAMES}` : ''}`,
  );
}

/** The address of the outermost archive that holds a file, or else the file's own. */
export function outermost(uri: string): string {
  return uri.split(INSIDE)[0] as string;
}

/**
 * Why a file may not link to an address, if it may not. From outside only an archive's root is visible,
 * and relative addresses cannot leave one, so that it means the same wherever it is put.
 */
export function archiveBreach(holder: string, address: string, target: string): string | undefined {
  const archiveOf = (uri: string): string => {
    const file = withoutFragment(uri);
    return file.slice(0, file.lastIndexOf(INSIDE) + 1);
  };
  const home = archiveOf(holder);
  if (archiveOf(target) === home) return undefined;
  if (home !== '' && !target.startsWith(`${home}/`) && !URL.canParse(address)) {
    return `<${address}> leads out of its archive. Put that file inside, or give its absolute address.`;
  }
  if (archiveOf(target) === '') return undefined;
  return `<${address}> names a member of an archive. From outside, link to an anchor of the archive's root.`;
}
