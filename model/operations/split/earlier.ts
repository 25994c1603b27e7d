/** The split that is in the output folder already: its files, and the model that they hold. */
import { statSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { collect, memoryContent } from '../../content/content.ts';
import { fileContent } from '../../content/file.ts';
import { Failure, noneOnFailure } from '../../failure.ts';
import { editInterface } from '../../p21/edit.ts';
import { type PopulationEntry, schemaPopulation, withPopulation } from '../../p21/header.ts';
import { type FileInterface, readInterface } from '../../p21/read.ts';
import { assemble } from '../../resolve/assemble.ts';
import { Resolver } from '../../resolve/resolver.ts';
import { type Revision, revisionOf } from '../../resolve/revision.ts';
import { hasSplitMark } from '../../resolve/split-mark.ts';
import { semaphore } from '../../semaphore.ts';
import { MASTER } from '../../sources/source.ts';
import { FILES_AT_ONCE } from './write-together.ts';

export interface EarlierSplit {
  master: FileInterface;
  /** The fragments that the master lists, by file name. */
  fragments: Map<string, FileInterface>;
  /** The master's entries for other files, which people have added. */
  population: PopulationEntry[];
  /** Undefined if the master itself cannot be read. */
  revision: Revision | undefined;
  /** The listed fragments that are missing or damaged, so that the revision lacks what they held. */
  lost: string[];
}

export async function namesInFolder(folder: string): Promise<Set<string>> {
  const place = statSync(folder, { throwIfNoEntry: false });
  if (place?.isFile()) throw new Failure('not-a-folder', `${folder} is a file. Name a folder.`);
  return new Set(place ? await readdir(folder) : []);
}

/** Undefined for a file that `split` did not write. */
export async function splitFileAt(path: string, resolver: Resolver): Promise<FileInterface | undefined> {
  const file = await readInterface(await fileContent(path), resolver);
  return hasSplitMark(file.header) ? file : undefined;
}

/** `present` are the names in the folder. */
export async function readEarlierSplit(
  resolver: Resolver,
  folder: string,
  present: Set<string>,
): Promise<EarlierSplit | undefined> {
  const limited = semaphore(FILES_AT_ONCE);
  const read = async (name: string): Promise<FileInterface | undefined> =>
    present.has(name) ? limited(() => splitFileAt(join(folder, name), resolver)) : undefined;
  const master = await read(MASTER);
  if (!master) return undefined;
  const listed = schemaPopulation(master);
  const found = await Promise.all(listed.map(({ uri }) => read(uri)));
  const fragments = new Map(listed.flatMap(({ uri }, at) => (found[at] ? [[uri, found[at]] as const] : [])));
  // A name beside the master with no file was a fragment that someone deleted.
  const { population = [], own = [] } = Object.groupBy(listed, ({ uri }) =>
    !fragments.has(uri) && (present.has(uri) || uri.includes('/')) ? 'population' : 'own',
  );
  const revision = await revisionIn(resolver, folder, master, [...fragments.keys()]).catch(noneOnFailure);
  const loaded = new Set(
    [...(revision?.model.asWritten.files.keys() ?? [])].map(({ uri }) => uri.replace(/.*\//, '')),
  );
  return {
    master,
    fragments,
    population,
    revision,
    lost: own.map(({ uri }) => uri).filter((name) => !loaded.has(name)),
  };
}

/** Reads the master and its fragments alone, and as they are now, whatever digests were pinned on them. */
async function revisionIn(
  { limits }: Resolver,
  folder: string,
  master: FileInterface,
  names: string[],
): Promise<Revision> {
  const top = `${pathToFileURL(resolve(folder)).href}/`;
  const known = new Set(names);
  const header = withPopulation(
    master.header,
    names.map((uri) => ({ uri, stamp: null, digest: null })),
  );
  const unpinned = await collect(editInterface(await fileContent(join(folder, MASTER)), master, { header }));
  const resolver = new Resolver({
    limits,
    source: {
      async open({ href }) {
        const name = href.startsWith(top) ? href.slice(top.length) : '';
        if (name === MASTER) return { uri: href, content: memoryContent(unpinned) };
        if (known.has(name)) return { uri: href, content: await fileContent(join(folder, name)) };
        throw new Failure('no-file', `${href} is not part of the earlier split.`);
      },
    },
  });
  return revisionOf(await assemble(resolver, top + MASTER, { partial: true }));
}
