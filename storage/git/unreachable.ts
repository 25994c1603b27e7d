/**
 * Finds the objects that no ref needs, and takes them out of a repository: for good, or into its folder of
 * withheld objects. Git serves any object by its id, so to keep one from strangers it must not be there.
 * The caller holds the exclusive lock while it removes anything.
 */
import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { writeWhole } from '../../model/content/file.ts';
import { POINTER_BYTES } from '../lfs/pointer.ts';
import { requireReadableRefs } from './damage.ts';
import { decodeName } from './names.ts';
import { GENERATION_FILE, type GitObjects, WITHHELD_FOLDER } from './objects.ts';
import { asLines, bytesFromGit, eachLineFromGit, runGit, textFromGit } from './run.ts';
import { clearStaleLocks } from './stale-locks.ts';

export interface Unreachable {
  /** The ids of objects of every type. */
  objects: string[];
  commits: string[];
  blobs: string[];
  /** The Git LFS objects that reachable files point to. */
  largeFilesInUse: Set<string>;
}

/**
 * Gives the object id of each ref, by its full name, and throws if any cannot be read. Names are in Latin-1,
 * which keeps any bytes apart.
 */
export async function allRefs(objects: GitObjects): Promise<Map<string, string>> {
  await requireReadableRefs(objects);
  const listed = await bytesFromGit(objects, ['for-each-ref', '--format=%(refname) %(objectname)']);
  return new Map(
    [...listed.toString('latin1').matchAll(/^([^ ]+) (\w+)\n/gm)].map(([, ref = '', id = '']) => [ref, id]),
  );
}

export async function deleteRefs(objects: GitObjects, refs: string[]): Promise<void> {
  await clearStaleLocks(objects.folder, refs);
  const commands = asLines(refs.map((ref) => `delete ${ref}`));
  await textFromGit(objects, ['update-ref', '--stdin'], Buffer.from(commands, 'latin1'));
}

/** How many commits `tip` reaches and none of the `others` does. */
export async function countOwnCommits(objects: GitObjects, tip: string, others: string[]): Promise<number> {
  const range = asLines([tip, ...others.map((id) => `^${id}`)]);
  return Number(await textFromGit(objects, ['rev-list', '--count', '--stdin'], range));
}

/** `tips` are the ids of the objects to keep, with all that they reach. */
export async function findUnreachable(objects: GitObjects, tips: string[]): Promise<Unreachable> {
  const reachable = new Set<string>();
  await eachLineFromGit(
    objects,
    ['rev-list', '--objects', '--no-object-names', '--stdin'],
    asLines(tips),
    (id) => reachable.add(id),
  );
  const found: Unreachable = { objects: [], commits: [], blobs: [], largeFilesInUse: new Set() };
  const smallBlobs: string[] = [];
  await eachLineFromGit(objects, ['cat-file', '--batch-all-objects', '--batch-check'], '', (line) => {
    const [id = '', type, size] = line.split(' ');
    if (reachable.has(id)) {
      if (type === 'blob' && Number(size) < POINTER_BYTES) smallBlobs.push(id);
      return;
    }
    found.objects.push(id);
    if (type === 'commit') found.commits.push(id);
    if (type === 'blob') found.blobs.push(id);
  });
  // Any mention counts, since the client reads kinds of pointers that the server does not.
  await eachLineFromGit(objects, ['cat-file', '--batch'], asLines(smallBlobs), (line) => {
    const oid = /oid sha256:([0-9a-f]{64})/.exec(line)?.[1];
    if (oid) found.largeFilesInUse.add(oid);
  });
  return found;
}

/** Lists the blobs that git can still find, which in a damaged repository may be none. */
export async function allBlobs(objects: GitObjects): Promise<string[]> {
  const listing = [
    'cat-file',
    '--batch-all-objects',
    '--unordered',
    '--batch-check=%(objectname) %(objecttype)',
  ];
  return String((await runGit(objects, listing)).output).match(/^\w+(?= blob$)/gm) ?? [];
}

/**
 * The paths at which the unreachable commits wrote a file. `losing` are those whose content is unreachable
 * too, which that of a renamed file is not.
 */
export async function pathsOfUnreachable(
  objects: GitObjects,
  { commits, blobs }: Unreachable,
): Promise<{ written: Set<string>; losing: string[] }> {
  const listing = ['diff-tree', '--stdin', '--root', '-m', '-r', '-z', '--no-renames', '--no-commit-id'];
  // Git's own garbage collection may have left a commit without its parent or its files. That ends the list early.
  const { output } = await runGit(objects, listing, asLines(commits));
  const [gone, written, losing] = [new Set(blobs), new Set<string>(), new Set<string>()];
  for (const [, blob = '', name = ''] of output
    .toString('latin1')
    .matchAll(/:\d+ \d+ \w+ (\w+) \w+\0([^\0]*)\0/g)) {
    const path = decodeName(Buffer.from(name, 'latin1'));
    if (!/^0+$/.test(blob)) written.add(path);
    if (gone.has(blob)) losing.add(path);
  }
  return { written, losing: [...losing].sort() };
}

/** Moves objects to where only collaborators' requests look. */
export async function withholdObjects(objects: GitObjects, ids: string[], tips: string[]): Promise<void> {
  const packs = join(objects.folder, WITHHELD_FOLDER, 'pack');
  await mkdir(packs, { recursive: true });
  await textFromGit(
    objects,
    ['pack-objects', '--quiet', '--delta-base-offset', join(packs, 'pack')],
    asLines(ids),
  );
  await keepOnly(objects, tips);
}

/** Deletes every object that the tips do not reach, withheld ones and those of unfinished pushes too. */
export async function deleteUnreachable(objects: GitObjects, tips: string[]): Promise<void> {
  await rm(join(objects.folder, WITHHELD_FOLDER), { recursive: true, force: true });
  for (const name of await readdir(join(objects.folder, 'objects')))
    if (name.startsWith('tmp_'))
      await rm(join(objects.folder, 'objects', name), { recursive: true, force: true });
  await keepOnly(objects, tips);
}

/** Writes one pack of what the tips reach, and only then deletes all else, so a crash loses nothing of that. */
async function keepOnly(objects: GitObjects, tips: string[]): Promise<void> {
  const [root, packs] = [join(objects.folder, 'objects'), join(objects.folder, 'objects', 'pack')];
  const packing = ['pack-objects', '--quiet', '--revs', '--delta-base-offset', join(packs, 'pack')];
  const kept = (await textFromGit(objects, packing, asLines(tips))).trim().split('\n');
  const isKept = (name: string): boolean => kept.some((hash) => name.startsWith(`pack-${hash}.`));
  // The commit graph in `info` lists the commits too.
  const loose = (await readdir(root)).filter((name) => /^([0-9a-f]{2}|info)$/.test(name));
  const oldPacks = (await readdir(packs)).filter((name) => !isKept(name)).map((name) => join('pack', name));
  const markChange = (): Promise<void> => writeWhole(join(objects.folder, GENERATION_FILE), randomUUID());
  // This is done before the deletion as well as after it, in case of a crash between the two.
  await markChange();
  for (const name of [...loose, ...oldPacks]) await rm(join(root, name), { recursive: true, force: true });
  await markChange();
}
