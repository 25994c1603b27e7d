/** A three-way merge by meaning, of plain files or of split folders. */
import { dirname, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { writeWhole } from '../../content/file.ts';
import { behindLinks } from '../../content/staging.ts';
import { Failure } from '../../failure.ts';
import type { Diagnostic } from '../../p21/diagnostics.ts';
import { schemaPopulation } from '../../p21/header.ts';
import { scriptEntries } from '../../p21/script-header.ts';
import { assemble } from '../../resolve/assemble.ts';
import type { Fragment } from '../../resolve/fragment.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { type Revision, revisionOf } from '../../resolve/revision.ts';
import { hasSplitMark } from '../../resolve/split-mark.ts';
import { lastSegment } from '../../sources/address.ts';
import { MASTER } from '../split/earlier.ts';
import { chooseFiles } from './choose-files.ts';
import type { Conflict, Draft } from './draft.ts';
import { type Merged, type MergeSettings, mergeRevisions } from './merge-revisions.ts';
import { headerOf, mergedFile, warningsOf } from './output.ts';
import { readSplitFolder } from './split-folder.ts';
import { mapVersions, type Versions } from './three-way.ts';
import { writeFolder } from './write-folder.ts';

export interface MergeOptions extends MergeSettings {
  /** The path of the file or folder to write, which may be one of the three. */
  output: string;
}

export interface MergeResult {
  /** If it is false, there are conflicts and nothing was written. */
  merged: boolean;
  conflicts: Conflict[];
  /** Paths of the files that are new or changed in the output, and of those that were removed from it. */
  written: string[];
  removed: string[];
  diagnostics: Diagnostic[];
}

const UNSIGNED = {
  code: 'signature-dropped',
  message: "A side's signatures do not cover the merged file. Sign it again.",
};

export function refusal(conflicts: Conflict[]): MergeResult {
  return { merged: false, conflicts, written: [], removed: [], diagnostics: [] };
}

/** A name that settles nothing is most likely misspelt. */
export function idleTakes({ taken }: Draft, { take = {} }: MergeSettings): Merged['warnings'] {
  return Object.keys(take).flatMap((name) =>
    taken.has(name)
      ? []
      : {
          code: 'idle-take',
          message: `No conflict has the name ${name}, so the side that was chosen for it made no difference.`,
        },
  );
}

/** Split folders must be on this machine. */
export async function merge(
  resolver: Resolver,
  uris: Versions<string>,
  options: MergeOptions,
): Promise<MergeResult> {
  const roots = {
    base: await resolver.open(uris.base),
    ours: await resolver.open(uris.ours),
    theirs: await resolver.open(uris.theirs),
  };
  const isMaster = ({ uri, interface: { header } }: Fragment): boolean =>
    hasSplitMark(header) && lastSegment(uri) === MASTER;
  if (Object.values(roots).every(isMaster)) return mergeFolders(resolver, roots, options);
  const revisions = {
    base: await readPlain(resolver, roots.base),
    ours: await readPlain(resolver, roots.ours),
    theirs: await readPlain(resolver, roots.theirs),
  };
  const merged = mergeRevisions(revisions.base, revisions, options);
  if (merged.conflicts.length > 0) return refusal(merged.conflicts);
  const isSigned = [await roots.ours.data(), await roots.theirs.data()].some(
    ({ signatures }) => signatures.length > 0,
  );
  await writeWhole(behindLinks(options.output), mergedFile(merged, headerOf(merged))());
  const warnings = [...merged.warnings, ...idleTakes(merged.draft, options), ...(isSigned ? [UNSIGNED] : [])];
  const diagnostics = [
    ...Object.values(revisions).flatMap(({ model }) => model.diagnostics),
    ...warningsOf({ warnings }, pathToFileURL(options.output).href),
  ];
  return { merged: true, conflicts: [], written: [options.output], removed: [], diagnostics };
}

/** The merged file would lack any anchors, links and scripts, so a file that has them is refused. */
async function readPlain(resolver: Resolver, { uri, interface: file }: Fragment): Promise<Revision> {
  const isLinked =
    file.anchors.length +
      file.references.length +
      schemaPopulation(file).length +
      scriptEntries(file.header).length >
    0;
  const model = isLinked ? undefined : await assemble(resolver, uri);
  if (model?.asWritten.files.size === 1) return revisionOf(model);
  throw new Failure(
    'not-mergeable',
    `${uri} has anchors, links or scripts. Give three plain exports, or the folders of three split models.`,
  );
}

async function mergeFolders(
  resolver: Resolver,
  roots: Versions<Fragment>,
  options: MergeOptions,
): Promise<MergeResult> {
  const paths = mapVersions(roots, ({ uri }) => {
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
