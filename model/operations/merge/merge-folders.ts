/** Merges three split folders on this machine, reading each whole. */
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Failure } from '../../failure.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { chooseFiles } from './choose-files.ts';
import { mergeRevisions } from './merge-revisions.ts';
import { idleTakes, type MergeOptions, type MergeResult, refusal } from './outcome.ts';
import { readSplitFolder } from './split-folder.ts';
import { mapVersions, type Versions } from './three-way.ts';
import { writeFolder } from './write-folder.ts';

/** `masters` are the addresses of the master files. */
export async function mergeFolders(
  resolver: Resolver,
  masters: Versions<string>,
  options: MergeOptions,
): Promise<MergeResult> {
  const paths = mapVersions(masters, (uri) => {
    if (uri.startsWith('file:') && !uri.includes('!/')) return dirname(fileURLToPath(uri));
    throw new Failure(
      'not-local',
      `${uri} is not a folder on this machine. Clone or unpack the model, and merge the copy.`,
    );
  });
  const folders = {
    base: await readSplitFolder(resolver, paths.base),
    ours: await readSplitFolder(resolver, paths.ours),
    theirs: await readSplitFolder(resolver, paths.theirs),
  };
  const merged = mergeRevisions(
    folders.base.revision,
    mapVersions(folders, ({ revision }) => revision),
    options,
  );
  const files = await chooseFiles(resolver, folders, merged.draft);
  const conflicts = [...new Set([...merged.conflicts, ...merged.draft.conflicts])];
  if (conflicts.length > 0) return refusal(conflicts);
  merged.warnings.push(...idleTakes(merged.draft, options));
  const isInput = Object.values(paths).includes(resolve(options.output));
  return {
    merged: true,
    conflicts,
    ...(await writeFolder(resolver, merged, files, options.output, isInput, options.tolerance)),
  };
}
