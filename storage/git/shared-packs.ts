/**
 * A fork shares packs with its source through hard links. A pack never changes, so each of the two can be
 * purged or deleted without regard for the other. Git serves any object that a repository has, so a pack is
 * shared only if branches and tags reach all that is in it.
 */
import { copyFile, link, readdir, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { systemCode } from '../../model/failure.ts';
import { asLines, eachLineFromGit, type GitFolder, textFromGit } from './run.ts';

/** The file system has no hard links, or no more for this file. */
const CANNOT_LINK = new Set<unknown>(['EPERM', 'ENOTSUP', 'EXDEV', 'EMLINK']);

function packFolder({ folder }: GitFolder): string {
  return join(folder, 'objects', 'pack');
}

/** Gives the path of each complete pack, without its ending. */
async function packsOf(repository: GitFolder): Promise<string[]> {
  const names = await readdir(packFolder(repository));
  return names.flatMap((name) =>
    /^pack-\w+\.idx$/.test(name) ? join(packFolder(repository), basename(name, '.idx')) : [],
  );
}

/** Gives `to` the objects that `tips` reach in `from`, and no others. The caller holds the lock for repacking `from`. */
export async function shareObjects(from: GitFolder, to: GitFolder, tips: string[]): Promise<void> {
  for (const pack of await packApart(from, tips))
    for (const path of [`${pack}.pack`, `${pack}.idx`]) {
      const target = join(packFolder(to), basename(path));
      await link(path, target).catch((error: unknown) =>
        CANNOT_LINK.has(systemCode(error)) ? copyFile(path, target) : Promise.reject(error),
      );
    }
}

/**
 * Repacks so that some packs hold exactly what the tips reach, and gives those. A pack that is fit already is
 * left as it is, so a second fork writes nothing. No object is lost, even by a crash.
 */
async function packApart(repository: GitFolder, tips: string[]): Promise<Set<string>> {
  // Each object's line has its path too, which leads git to good deltas.
  const wanted = new Map<string, string>();
  await eachLineFromGit(repository, ['rev-list', '--objects', '--stdin'], asLines(tips), (line) => {
    if (/^[0-9a-f]{40}( |$)/.test(line)) wanted.set(line.slice(0, 40), line);
  });
  const [fit, mixed] = [new Set<string>(), [] as string[]];
  const [missing, unwanted] = [new Map(wanted), new Set<string>()];
  for (const pack of await packsOf(repository)) {
    const [inside, outside] = [[] as string[], [] as string[]];
    await eachLineFromGit(repository, ['show-index'], await readFile(`${pack}.idx`), (line) => {
      const id = line.split(' ')[1] as string;
      (wanted.has(id) ? inside : outside).push(id);
    });
    if (inside.length === 0) continue;
    if (outside.length > 0) mixed.push(pack);
    else fit.add(pack);
    for (const id of outside) unwanted.add(id);
    if (outside.length === 0) for (const id of inside) missing.delete(id);
  }
  for (const pack of await writePacks(repository, [...missing.values()])) fit.add(pack);
  await writePacks(repository, [...unwanted]);
  // Git takes a pack to be there for as long as it sees its index.
  for (const pack of mixed)
    for (const ending of ['idx', 'pack', 'rev', 'bitmap', 'keep'])
      await rm(`${pack}.${ending}`, { force: true });
  await textFromGit(repository, ['prune-packed', '--quiet']);
  return fit;
}

async function writePacks(repository: GitFolder, objects: string[]): Promise<string[]> {
  if (objects.length === 0) return [];
  const start = join(packFolder(repository), 'pack');
  const packing = ['pack-objects', '--quiet', '--delta-base-offset', start];
  const hashes = await textFromGit(repository, packing, asLines(objects));
  return hashes
    .trim()
    .split('\n')
    .map((hash) => `${start}-${hash}`);
}

/** Lists the packs that another repository has too. */
export async function sharedPacks(repository: GitFolder): Promise<string[]> {
  const shared: string[] = [];
  for (const pack of await packsOf(repository))
    if (((await stat(`${pack}.pack`).catch(() => undefined))?.nlink ?? 1) > 1) shared.push(pack);
  return shared;
}

/** Tells git's repacking to leave the shared packs alone, or each fork would come to have a copy of its own. */
export async function keepSharedPacks(repository: GitFolder): Promise<void> {
  const shared = new Set(await sharedPacks(repository));
  for (const pack of await packsOf(repository))
    await (shared.has(pack) ? writeFile(`${pack}.keep`, '') : rm(`${pack}.keep`, { force: true }));
}
