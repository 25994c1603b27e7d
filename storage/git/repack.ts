/** Git's own garbage collection is off, since it deletes commits that links pin. This packs, and deletes none. */
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { requireReadableRefs } from './damage.ts';
import { type GitFolder, textFromGit } from './run.ts';
import { keepSharedPacks, sharedPacks } from './shared-packs.ts';

/** These make even an operator's `git gc` in the folder harmless. */
const KEEP_EVERYTHING = { 'gc.auto': '0', 'gc.pruneExpire': 'never', 'maintenance.auto': 'false' };

/** The same as text for a new repository's `config`, which spares a process for each setting. */
export const NO_PRUNING: string = Object.entries(KEEP_EVERYTHING)
  .map(([name, value]) => `[${name.replace('.', ']\n\t')} = ${value}\n`)
  .join('');

async function forbidPruning(repository: GitFolder): Promise<void> {
  for (const setting of Object.entries(KEEP_EVERYTHING))
    await textFromGit(repository, ['config', ...setting]);
}

/** The number of files that hold objects: one for each loose object, and one for each pack that no fork shares. */
export async function countObjectFiles(repository: GitFolder): Promise<{ loose: number; packs: number }> {
  const objects = join(repository.folder, 'objects');
  const count = { loose: 0, packs: 0 };
  for (const name of await readdir(objects)) {
    // Another server's repack removes the folders that it has emptied.
    const list = (): Promise<string[]> => readdir(join(objects, name)).catch(() => []);
    if (/^[0-9a-f]{2}$/.test(name)) count.loose += (await list()).length;
    if (name === 'pack')
      count.packs =
        (await list()).filter((file) => file.endsWith('.pack')).length -
        (await sharedPacks(repository)).length;
  }
  return count;
}

export async function repack(repository: GitFolder, signal: AbortSignal): Promise<void> {
  const packing = ['repack', '-d', '-n', '--quiet', '--no-write-bitmap-index'];
  await forbidPruning(repository);
  await keepSharedPacks(repository);
  // The loose objects that refs reach are packed first, since their paths lead git to good deltas.
  await textFromGit(repository, packing, '', signal);
  // The other loose objects and the small packs follow, reachable or not. Large packs are left alone.
  await textFromGit(repository, [...packing, '--geometric=2'], '', signal);
  // Packing the refs would rewrite a damaged list of them, and so hide the damage from a purge.
  await requireReadableRefs(repository);
  // Branches stay loose, which is how they are looked up fastest.
  await textFromGit(repository, ['pack-refs'], '', signal);
}
