import type { Content } from '../content/content.ts';
import { ExpansionBudget } from '../content/expansion.ts';
import { saysPart29 } from '../content/sniff-xml.ts';
import { unwrap } from '../content/unwrap.ts';
import { isZip, type Members, openZip } from '../content/zip.ts';
import { Failure } from '../failure.ts';
import { type Limits, raiseLimit } from '../limits.ts';
import { readInterface } from '../p21/read.ts';
import { percentDecoded } from '../p21/tokens.ts';
import { withoutFragment } from './address.ts';
import { MASTERS, type Source, type StoredFile } from './source.ts';

export interface ArchiveSource {
  /** `stored` is what the address itself names: the archive, where the file is its root. */
  open(url: URL): Promise<StoredFile & { stored: StoredFile }>;
}

/** A file that may lie inside archives. If it does, `budget` limits how far they expand together. */
type Nested = StoredFile & { depth: number; budget?: ExpansionBudget };

/** Stands between an archive's address and a member's path: `kit.zip!/parts/bolt.stp`. */
const INSIDE = '!/';
const CANDIDATES_NAMED = 5;

/**
 * Opens ZIP archives found through another source. An archive's own address gives its master file or,
 * failing that, its only model. Use one per operation: it keeps the archives that it has opened.
 */
export function archiveSource(outer: Source, limits: Limits): ArchiveSource {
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
    return { ...file, budget, members: await openZip(file.content, budget, limits) };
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

  async function openExact(address: string): Promise<Nested> {
    const split = address.lastIndexOf(INSIDE);
    const archive = split < 0 ? undefined : await archiveAt(address.slice(0, split)).catch(absentOnly);
    if (archive) return member(archive, percentDecoded(address.slice(split + INSIDE.length)).normalize());
    // A folder's name may end in "!" too. Encoding that keeps the mark for archives alone.
    const file = await outer.open(new URL(address));
    return { ...file, uri: file.uri.replaceAll(INSIDE, '%21/'), depth: 0 };
  }

  return {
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
        file = await member(archive, await rootOf(archive, limits));
      }
      return { ...file, stored };
    },
  };
}

interface Archive extends Nested {
  budget: ExpansionBudget;
  members: Members;
}

function absentOnly(error: unknown): undefined {
  if (error instanceof Failure && error.code === 'no-file') return undefined;
  throw error;
}

async function member(archive: Archive, path: string): Promise<Nested> {
  const { members, ...file } = archive;
  const folder = path.replace(/\/?$/, '/').replace(/^\/$/, '');
  const found = [path, ...MASTERS.map((master) => folder + master)].find((name) => members.has(name));
  const open = found === undefined ? undefined : members.get(found);
  if (found === undefined || !open) {
    throw new Failure('no-file', `${archive.uri} holds no ${path}. Check the name, capitals included.`);
  }
  const encoded = found
    .toWellFormed()
    .split('/')
    .map(encodeURIComponent)
    .join('/')
    .replaceAll(INSIDE, '%21/');
  return { ...file, uri: archive.uri + INSIDE + encoded, content: await open(), depth: archive.depth + 1 };
}

async function rootOf({ uri, members }: Archive, limits: Limits): Promise<string> {
  // Zipping a folder puts the master one level down.
  const paths = [...members.keys()].filter((path) => !/(^|\/)(__MACOSX|\.\.?)\//.test(path));
  const top = paths[0]?.replace(/\/.*/s, '/') ?? '';
  const prefixes = paths.every((path) => path.startsWith(top)) ? ['', top] : [''];
  const master = prefixes
    .flatMap((prefix) => MASTERS.map((name) => prefix + name))
    .find((path) => members.has(path));
  if (master) return master;

  const modelPaths: string[] = [];
  for (const path of paths) {
    const content = await members.get(path)?.();
    if (content && (paths.length === 1 || (await isModel(content, limits)))) modelPaths.push(path);
    if (modelPaths.length > CANDIDATES_NAMED) break;
  }
  const [only, second] = modelPaths;
  if (only === undefined) throw new Failure('no-file', `${uri} holds no Part 21 file. Add the model to it.`);
  if (second === undefined) return only;
  const named =
    modelPaths.slice(0, CANDIDATES_NAMED).join(', ') +
    (modelPaths.length > CANDIDATES_NAMED ? ' and more' : '');
  throw new Failure(
    'refused',
    `${uri} holds several models (${named}) and no ${MASTERS[0]}. Name one, as in ${uri}${INSIDE}${only}.`,
  );
}

async function isModel(content: Content, limits: Limits): Promise<boolean> {
  const text = await unwrap(content, limits);
  return (await saysPart29(text)) || (await readInterface(text, { limits })).header.length > 0;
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
