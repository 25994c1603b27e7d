/** Merges split models by the fragments that either side has changed, with all that those import. */
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { collect } from '../../content/content.ts';
import { noneOnFailure } from '../../failure.ts';
import { claimsRelease } from '../../release/standing.ts';
import { type Resolver, settingsOf } from '../../resolve/resolver.ts';
import { MASTER } from '../../sources/source.ts';
import type { Census } from '../../summary/census.ts';
import { extractOf } from '../../summary/extract.ts';
import { sharingOf } from '../../summary/sharing.ts';
import { changeAmong } from '../../summary/surroundings.ts';
import { confine } from '../diff/narrow.ts';
import { mergeFolders } from './merge-folders.ts';
import type { MergeSettings } from './merge-revisions.ts';
import { type MergeOptions, type MergeResult, refusal } from './outcome.ts';
import { bytesAt, filesOf } from './split-folder.ts';
import { type FolderChanges, isSameMaster, type Staged, withStaged, writeChanges } from './staged.ts';
import type { Versions } from './three-way.ts';
import { replaceFiles } from './write-folder.ts';

/** The changes are to `ours`. */
export interface NarrowMerge extends FolderChanges {
  /** The files of the model that `theirs` has changed, and that the merge has dealt with. */
  covered: string[];
  /** The fragments that are new to `ours`. The caller must see that no other file is in their way. */
  added: string[];
}

/** Gives what `mergeFolders` would do, or undefined if it cannot be sure of that. The models may be anywhere. */
export async function mergeNarrowly(
  resolver: Resolver,
  uris: Versions<string>,
  settings: MergeSettings,
): Promise<NarrowMerge | undefined> {
  const change = await changeAmong(resolver, [uris.base, uris.ours, uris.theirs]);
  if (!change) return undefined;
  const [base, ours, theirs] = change.censuses as [Census, Census, Census];
  const isChanged = ({ master }: Census): boolean => master.key !== base.master.key;
  const isBounded =
    // The merged master must be one side's, since an extract's says too little to write the real one from.
    !(isChanged(ours) && isChanged(theirs) && ours.master.key !== theirs.master.key) &&
    // A release rests on the whole model.
    change.censuses.every(
      ({ summary, scale }) => !claimsRelease(summary.anchors) && isDeepStrictEqual(scale, base.scale),
    );
  const confined = isBounded && (await confine(resolver, change, settings, { toCompare: false }));
  if (!confined) return undefined;

  const changed = new Set(change.changed.flatMap((names) => [...names]));
  const takesTheirs = isChanged(theirs) && !isChanged(ours);
  const covered = [...(change.changed[1] as Set<string>), ...(isChanged(theirs) ? [MASTER] : [])];
  const extracts = change.censuses.map((census) => extractOf(census, confined.files));
  return withStaged(resolver, extracts, async (inner, staged) => {
    const [inBase, inOurs, inTheirs] = staged as [Staged, Staged, Staged];
    const masters = { base: inBase.uri, ours: inOurs.uri, theirs: inTheirs.uri };
    const result = await mergeFolders(inner, masters, { ...settings, output: inOurs.path }).catch(
      noneOnFailure,
    );
    if (!result) return undefined;
    const merged: NarrowMerge = {
      conflicts: result.conflicts,
      files: new Map(),
      diagnostics: inOurs.moved(result.diagnostics, new URL('.', ours.master.uri).href),
      covered,
      added: [...changed].filter((name) => !sharingOf(ours.summary).places.has(name)),
      master: ours.master.uri,
    };
    if (!result.merged) return merged;
    const expected = (takesTheirs ? inTheirs : inOurs).files.get(MASTER) as Buffer;
    if (!(await isSameMaster(await readFile(join(inOurs.path, MASTER)), expected))) return undefined;
    for (const name of [...result.written, ...result.removed].map((path) => basename(path))) {
      if (name === MASTER) continue;
      if (!changed.has(name)) return undefined;
      merged.files.set(name, (await bytesAt(join(inOurs.path, name))) ?? null);
    }
    if (takesTheirs) {
      const { content } = await settingsOf(resolver).source.open(new URL(theirs.master.uri));
      merged.files.set(MASTER, await collect(content.chunks()));
    }
    return merged;
  });
}

/** The same for folders on this machine, with the result written. */
export async function mergeLocalNarrowly(
  resolver: Resolver,
  uris: Versions<string>,
  options: MergeOptions,
): Promise<MergeResult | undefined> {
  const isLocal = Object.values(uris).every((uri) => uri.startsWith('file:'));
  const merged = isLocal ? await mergeNarrowly(resolver, uris, options) : undefined;
  if (!merged || merged.conflicts.length > 0) return merged && refusal(merged.conflicts);
  const [folder, output] = [dirname(fileURLToPath(merged.master)), resolve(options.output)];
  const [from, to] = [folder, output].map((path) => pathToFileURL(path).href) as [string, string];
  const diagnostics = merged.diagnostics.map((each) => ({ ...each, uri: each.uri.replace(from, () => to) }));
  if (folder === output && !merged.added.some((name) => existsSync(join(output, name))))
    return { merged: true, conflicts: [], ...(await writeChanges(options.output, merged)), diagnostics };
  const files = await filesOf(folder, (await resolver.open(merged.master)).interface);
  for (const [name, bytes] of merged.files) {
    files.delete(name);
    if (bytes) files.set(name, Buffer.from(bytes));
  }
  const master = files.get(MASTER) as Buffer;
  files.delete(MASTER);
  const isInput = Object.values(uris).some((uri) =>
    [output, join(output, MASTER)].includes(resolve(fileURLToPath(uri))),
  );
  return {
    merged: true,
    conflicts: [],
    ...(await replaceFiles(resolver, options.output, files.set(MASTER, master), isInput)),
    diagnostics,
  };
}
