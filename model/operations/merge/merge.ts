/** A three-way merge by meaning, of plain files or of split folders. */
import { pathToFileURL } from 'node:url';
import { writeWhole } from '../../content/file.ts';
import { behindLinks } from '../../content/staging.ts';
import { Failure } from '../../failure.ts';
import { schemaPopulation } from '../../p21/header.ts';
import { scriptEntries } from '../../p21/script-header.ts';
import { assemble } from '../../resolve/assemble.ts';
import type { Fragment } from '../../resolve/fragment.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { type Revision, revisionOf } from '../../resolve/revision.ts';
import { hasSplitMark } from '../../resolve/split-mark.ts';
import { lastSegment } from '../../sources/address.ts';
import { MASTER } from '../../sources/source.ts';
import { mergeFolders } from './merge-folders.ts';
import { mergeRevisions } from './merge-revisions.ts';
import { mergeLocalNarrowly } from './narrow.ts';
import { idleTakes, type MergeOptions, type MergeResult, refusal } from './outcome.ts';
import { headerOf, mergedFile, warningsOf } from './output.ts';
import { mapVersions, type Versions } from './three-way.ts';

export type { MergeOptions, MergeResult };

const UNSIGNED = {
  code: 'signature-dropped',
  message: "A side's signatures do not cover the merged file. Sign it again.",
};

/** Split folders must be on this machine. */
export async function merge(
  resolver: Resolver,
  uris: Versions<string>,
  options: MergeOptions,
): Promise<MergeResult> {
  const narrow = await mergeLocalNarrowly(resolver, uris, options);
  if (narrow) return narrow;
  const roots = {
    base: await resolver.open(uris.base),
    ours: await resolver.open(uris.ours),
    theirs: await resolver.open(uris.theirs),
  };
  const isMaster = ({ uri, interface: { header } }: Fragment): boolean =>
    hasSplitMark(header) && lastSegment(uri) === MASTER;
  if (Object.values(roots).every(isMaster))
    return mergeFolders(
      resolver,
      mapVersions(roots, ({ uri }) => uri),
      options,
    );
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
