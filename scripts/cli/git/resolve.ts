/** Works on whole models in the index, once git has merged what it can file by file. */
import { rmSync } from 'node:fs';
import { posix } from 'node:path';
import { Failure } from '../../../model/failure.ts';
import type { MergeSettings } from '../../../model/operations/merge/merge-revisions.ts';
import type { Resolver } from '../../../model/resolve/resolver.ts';
import { MASTER } from '../../../model/sources/source.ts';
import { blobsIn, git, gitList, indexStages, objectId, parseEntry } from './client.ts';
import { mergeFolderOnce } from './last-merge.ts';
import { dropRescheduled, type Operation, type Sides } from './operation.ts';
import { folderOf, isSplitFile, mergeFile, mergeFolder, type Outcome } from './stored-merge.ts';

/** By the path of a model, what became of it. */
export type Outcomes = Map<string, Outcome>;

/** The folders of the split models that both sides changed. */
async function contestedFolders(resolver: Resolver, { bases, theirs }: Sides): Promise<string[]> {
  const folders: string[] = [];
  for (const [path, blob] of blobsIn('HEAD', '')) {
    if (posix.basename(path) !== MASTER || !objectId(`${theirs}:${path}`)) continue;
    const treeOf = (commit: string): string => objectId(`${commit}:${folderOf(path)}`);
    const isContested = bases.some((base) => new Set([base, 'HEAD', theirs].map(treeOf)).size === 3);
    if (isContested && (await isSplitFile(resolver, path, blob))) folders.push(folderOf(path));
  }
  return folders;
}

/** Git remembers which conflicts were settled until the next merge or reset. */
function settledPaths(): Set<string> {
  return new Set(gitList(['ls-files', '--resolve-undo', '-z']).map((each) => parseEntry(each).path));
}

/** Replaces a path's entries in the index. `blobs` is by stage. */
function indexEntries(path: string, blobs: string[]): string {
  const mode = gitList(['ls-files', '--stage', '-z', '--', path])[0]?.slice(0, 6) ?? '100644';
  const entries = blobs.map((blob, stage) => (blob ? `${mode} ${blob} ${stage}\t${path}\0` : ''));
  return `0 ${'0'.repeat(objectId('HEAD').length)}\t${path}\0${entries.join('')}`;
}

/**
 * Gives the split models that are staged otherwise than they merge by meaning, which happens if the sides changed
 * different files. Their masters are marked as unmerged, so that git commits nothing until someone has decided.
 */
export async function holdBackWrongMerges(resolver: Resolver, sides: Sides): Promise<Outcomes> {
  const [stages, held] = [indexStages(), new Map() as Outcomes];
  const settled = settledPaths();
  for (const folder of await contestedFolders(resolver, sides)) {
    const master = posix.join(folder, MASTER);
    const isOurs = git(['diff', '--cached', '--name-only', 'HEAD', '--', folder || '.']) === '';
    if (settled.has(master) || isOurs) continue;
    const { files, lines } = await mergeFolderOnce(resolver, folder, sides);
    const wrong = files?.find(([path, blob]) => (stages.get(path)?.[0] ?? '') !== blob);
    if (files && !wrong) continue;
    markUnmerged(master, sides);
    held.set(folder || '.', {
      lines: wrong ? [`The sides do not conflict, but git cannot update ${wrong[0]} by itself.`] : lines,
    });
  }
  return held;
}

function markUnmerged(path: string, { bases, theirs }: Sides): void {
  const blobs = [bases[0], 'HEAD', theirs].map((commit) => objectId(`${commit}:${path}`));
  git(['update-index', '-z', '--index-info'], { input: indexEntries(path, ['', ...blobs]) });
}

/** Merges each model that git has left open, and stages the result. */
export async function resolveModels(
  resolver: Resolver,
  operation: Operation | undefined,
  settings: MergeSettings,
): Promise<Outcomes> {
  const outcomes: Outcomes = new Map();
  const settled = settledPaths();
  if (operation)
    for (const folder of await contestedFolders(resolver, operation)) {
      const master = posix.join(folder, MASTER);
      if (settled.has(master) && indexStages().get(master)?.[0]) continue;
      const outcome = await mergeFolder(resolver, folder, operation, settings);
      outcomes.set(folder || '.', outcome);
      if (outcome.files) requireNoEdits(outcome.files);
      // Even a master that git merged passes through a conflict, so that the hook knows the model as settled.
      markUnmerged(master, operation);
      stage(outcome);
    }
  for (const [path, [merged, base, ours, theirs]] of indexStages()) {
    if (merged || !git(['check-attr', 'merge', '--', path]).endsWith(': anchorage')) continue;
    if (outcomes.has(folderOf(path) || '.') && !outcomes.get(folderOf(path) || '.')?.files) continue;
    const outcome =
      base && ours && theirs && !(await isSplitFile(resolver, path, ours))
        ? await mergeFile(resolver, path, { base, ours, theirs }, settings)
        : {
            lines: [
              'There are not three versions of the whole model. Choose one, and stage it with git add.',
            ],
          };
    outcomes.set(path, outcome);
    stage(outcome);
  }
  if (operation?.command === 'rebase' && outcomes.size > 0) dropRescheduled(operation.theirs);
  return outcomes;
}

function requireNoEdits(files: [string, string][]): void {
  const [stages, edited] = [indexStages(), new Set(gitList(['diff', '--name-only', '-z']))];
  const [path] = files.find(([each]) => edited.has(each) && stages.get(each)?.[0]) ?? [];
  if (path)
    throw new Failure(
      'git-refused',
      `${path} has edits that the merge would overwrite. Move or restore it first.`,
    );
}

function stage({ files = [] }: Outcome): void {
  const stages = indexStages();
  const changed = files.filter(([path, blob]) => (blob ? stages.get(path)?.[0] !== blob : stages.has(path)));
  const input = changed.map(([path, blob]) => indexEntries(path, [blob])).join('');
  git(['update-index', '-z', '--index-info'], { input });
  for (const [path, blob] of changed)
    if (blob) git(['checkout-index', '--force', '--index', '--', path]);
    else rmSync(path, { force: true });
}
