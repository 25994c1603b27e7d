/** Git's merge driver, which is called for each file that both sides changed. */
import { mapVersions, pick, type Versions } from '../../../model/operations/merge/three-way.ts';
import type { Resolver } from '../../../model/resolve/resolver.ts';
import { blobsIn, storeBlob, writeBlob } from './client.ts';
import { mergeFolderOnce, mergeKey } from './last-merge.ts';
import { sidesHolding } from './operation.ts';
import { folderOf, isSplitFile, mergeFile, type Outcome } from './stored-merge.ts';

/** Writes the result over ours. If there is none, ours stays as it is, so no file ever gets conflict markers. */
export async function driveMerge(
  resolver: Resolver,
  path: string,
  files: Versions<string>,
): Promise<Outcome> {
  const blobs = mapVersions(files, (file) => storeBlob(file));
  const outcome = (await isSplitFile(resolver, path, blobs.ours))
    ? await mergeFragment(resolver, path, blobs)
    : await mergeFile(resolver, path, blobs);
  const blob = new Map(outcome.files).get(path);
  if (!blob) return { lines: outcome.lines };
  writeBlob(blob, files.ours);
  return outcome;
}

/** A fragment has no meaning alone, so its whole folder is merged. */
async function mergeFragment(resolver: Resolver, path: string, blobs: Versions<string>): Promise<Outcome> {
  const [folder, candidates] = [folderOf(path), sidesHolding(path, blobs)];
  const [sides] = candidates;
  if (!sides || new Set(candidates.map((each) => mergeKey(folder, each))).size > 1)
    return { lines: ['Git has not said which commits it merges, so the rest of the model is unknown.'] };
  const { files, lines, isFresh } = await mergeFolderOnce(resolver, folder, sides);
  if (!files) return { lines };
  const commits = { base: sides.bases[0] as string, ours: 'HEAD', theirs: sides.theirs };
  const trees = mapVersions(commits, (commit) => blobsIn(commit, folder));
  const beyondReach = files.filter(([each, blob]) => {
    const versions = mapVersions(trees, (tree) => tree.get(each) ?? '');
    // Git itself takes the side that changed a file, and calls the driver only for three different versions.
    return blob !== pick(versions, () => (Object.values(versions).every(Boolean) && blob) || undefined);
  });
  if (beyondReach.length === 0) return { files, lines: isFresh ? lines : [] };
  return { lines: [`The sides do not conflict, but git cannot update ${beyondReach[0]?.[0]} by itself.`] };
}
