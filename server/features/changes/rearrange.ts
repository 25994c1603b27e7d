/** Moves, removes and restores files and folders, as changes to the files of one commit. */
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { rangedContent } from '../../../model/content/content.ts';
import { writeWhole } from '../../../model/content/file.ts';
import { Failure } from '../../../model/failure.ts';
import { isWithin, type Move, movedPath } from '../../../model/operations/relink.ts';
import { MASTER } from '../../../model/sources/source.ts';
import { indexedPaths } from '../../../storage/catalog/link-index.ts';
import type { Repository } from '../../../storage/catalog/repositories.ts';
import type { NewContent } from '../../../storage/git/commit.ts';
import { changedFiles, commitsOf } from '../../../storage/git/history.ts';
import type { GitObjects } from '../../../storage/git/objects.ts';
import type { ChangeFault } from '../../commits/check.ts';
import { folderOf, pathIn, splitInterface } from '../../commits/laid-out-folder.ts';
import { fileUri } from '../../hosted/address.ts';
import { attributesAfter } from '../../hosted/attributes.ts';
import type { ModelContext } from '../../hosted/context.ts';
import { runModelWork } from '../../hosted/model-work.ts';
import { Problem } from '../../http/problem.ts';
import { hasModelName } from '../../link-index/model-file.ts';

/** A file is read or stored by these git attributes, so it must have the same ones wherever it goes. */
const BINDING_ATTRIBUTES = ['encoding', 'working-tree-encoding', 'filter'];

export interface MoveSite {
  context: ModelContext;
  repository: Repository;
  branch: string;
  base: string;
  scratch: string;
}

export interface Moved {
  files: Map<string, NewContent>;
  /** The files whose links are rewritten, by their new paths. */
  relinked: string[];
  /** The files whose links should be rewritten, but cannot be. */
  faults: ChangeFault[];
}

/** What makes a file or a folder of `base` as it was at `commit`. */
export async function restoredFiles(
  objects: GitObjects,
  base: string | undefined,
  path: string,
  commit: string,
): Promise<Map<string, NewContent>> {
  if (!(await objects.entryAt(commit, path.split('/'))))
    throw new Failure('no-file', `There was no ${path} at ${commit.slice(0, 8)}. Choose another revision.`);
  const changes = (await changedFiles(objects, base, commit)).filter((change) => isWithin(change.path, path));
  return new Map(changes.map(({ path: each, after, mode }) => [each, after ? { blob: after, mode } : null]));
}

/** The commit that has the version of a path before its last change, or before its removal. */
export async function commitBeforeChange(objects: GitObjects, head: string, path: string): Promise<string> {
  const [last] = await commitsOf(objects, head, { path, count: 1 });
  for (const parent of last?.parents ?? []) if (await objects.entryAt(parent, path.split('/'))) return parent;
  throw new Failure(
    'no-file',
    `The history has no earlier version of ${path}. Check the path, or upload the file.`,
  );
}

/** The paths of a folder's files, however deep, or the path of one file. */
export async function pathsWithin(objects: GitObjects, commit: string, path: string): Promise<string[]> {
  const entry = await objects.entryAt(commit, path.split('/'));
  if (entry?.kind !== 'folder') return entry ? [path] : [];
  return (await changedFiles(objects, undefined, commit)).flatMap((file) =>
    isWithin(file.path, path) ? file.path : [],
  );
}

export async function movedFiles(
  site: MoveSite,
  moves: Move[],
  dropSignatures: boolean | undefined,
): Promise<Moved> {
  const { context, repository, base, scratch } = site;
  const objects = context.git.objects(repository.id);
  const all = await changedFiles(objects, undefined, base);
  for (const move of moves) {
    if (!all.some(({ path }) => isWithin(path, move.from)))
      throw new Failure('no-file', `There is no ${move.from}. Check the path, or load the page again.`);
    await requireSound(context, objects, base, move, moves);
  }
  const files = new Map<string, NewContent>();
  for (const { path, after, mode } of all) {
    const to = movedPath(path, moves);
    if (to === path) continue;
    files.set(path, null);
    if (to !== undefined) files.set(to, { blob: after as string, mode });
  }
  await requireSameAttributes(objects, base, files, moves);

  // The index knows the models that have no model's name.
  await context.indexed();
  const indexed = await indexedPaths(context.catalog, repository.id);
  const holders = all.flatMap(({ path }) => (hasModelName(path) || indexed.has(path) ? path : []));
  const work = { operation: 'relink', ...(await addressesOf(site)), holders, moves, dropSignatures } as const;
  const { summary, output } = await runModelWork(context, work);
  const relinked: string[] = [];
  let offset = 0;
  for (const [path, size] of summary.sizes) {
    const [onDisk, start, to] = [join(scratch, randomUUID()), offset, movedPath(path, moves) as string];
    await writeWhole(
      onDisk,
      rangedContent(size, (from, end) => output.read(start + from, start + end)).chunks(),
    );
    files.set(to, { onDisk });
    relinked.push(to);
    offset += size;
  }
  const faults = summary.stuck.map(
    ({ path, ...fault }): ChangeFault => ({ severity: 'error', file: path, ...fault }),
  );
  return { files, relinked, faults };
}

async function addressesOf({
  context,
  repository,
  branch,
  base,
}: MoveSite): Promise<{ top: string; aliases: string[] }> {
  const topOf = (origin: string, revision: string): string =>
    `${fileUri(origin, { owner: repository.owner, repo: repository.name, revision, path: [] })}/`;
  const names = branch === (await context.git.defaultBranch(repository.id)) ? [branch, 'HEAD'] : [branch];
  return {
    top: topOf(context.origin, base),
    aliases: context.ownOrigins.flatMap((origin) => names.map((name) => topOf(origin, name))),
  };
}

async function requireSound(
  { limits }: Pick<ModelContext, 'limits'>,
  objects: GitObjects,
  base: string,
  move: Move,
  moves: Move[],
): Promise<void> {
  const { from, to } = move;
  const isSplitFile = async (path: string): Promise<boolean> => {
    const entry = await objects.entryAt(base, path.split('/'));
    return entry?.kind === 'file' && !!(await splitInterface(await objects.file(entry.id), limits));
  };
  const master = pathIn(folderOf(from), MASTER);
  if (hasModelName(from) && (await isSplitFile(master)) && (await isSplitFile(from)))
    throw new Failure(
      'piece-of-model',
      `${from} is a piece of the split model in ${folderOf(from) || 'the top folder'}, and has no meaning alone. Choose the whole folder. To have one part as a file, check it out.`,
    );
  if (to !== undefined && (await objects.entryAt(base, to.split('/'))))
    throw new Failure('exists', `${to} exists already. Choose another path, or remove it first.`);
  const others = moves.filter((other) => other !== move);
  const isTangled =
    others.some((other) => isWithin(from, other.from) || (to && other.to && isWithin(to, other.to))) ||
    moves.some((each) => to && isWithin(to, each.from));
  if (isTangled)
    throw new Problem(
      'invalid-path',
      `${from} would go into itself, or gets in the way of another move. Choose another path, or move one thing at a time.`,
    );
}

async function requireSameAttributes(
  objects: GitObjects,
  base: string,
  files: Map<string, NewContent>,
  moves: Move[],
): Promise<void> {
  for (const [path, content] of files) {
    const to = content === null ? movedPath(path, moves) : undefined;
    if (to === undefined) continue;
    const had = await attributesAfter(objects, base, new Map(), path);
    const has = await attributesAfter(objects, base, files, to);
    const name = BINDING_ATTRIBUTES.find((each) => had.get(each) !== has.get(each));
    if (name)
      throw new Problem(
        'invalid-path',
        `.gitattributes gives ${path} another ${name} than ${to}, so the file would be read wrongly there. Give both paths the same, and then move it.`,
      );
  }
}
