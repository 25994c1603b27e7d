/** Checks a piece in to a split folder on this machine, which it reads whole. */
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { memoryContent } from '../../content/content.ts';
import { Failure } from '../../failure.ts';
import { type Diagnostic, wholeFileWarning } from '../../p21/diagnostics.ts';
import { nodesByName } from '../../product/identity/inventory.ts';
import { assemble } from '../../resolve/assemble.ts';
import type { Resolver } from '../../resolve/resolver.ts';
import { type Revision, revisionOf } from '../../resolve/revision.ts';
import { wholeModelOf } from '../../resolve/whole-model.ts';
import { lastSegment, withoutFragment } from '../../sources/address.ts';
import { MASTER } from '../../sources/source.ts';
import { type Merged, type MergeSettings, mergeRevisions } from '../merge/merge-revisions.ts';
import { idleTakes, type MergeResult, refusal } from '../merge/outcome.ts';
import { headerOf, mergedFile, splitMerged, warningsOf } from '../merge/output.ts';
import { readSplitFolder, type SplitFolder } from '../merge/split-folder.ts';
import { type Subject, Subjects } from '../merge/subjects.ts';
import { splitFileAt } from '../split/earlier.ts';
import { pieceOf, withGraph } from './piece.ts';
import { matchObjectPieces, replaceObject } from './replace-object.ts';
import { matchProductPieces, replaceProduct, topOf } from './replace-product.ts';
import { anchorOf, subjectNamed } from './subject.ts';

/** In a conflict, `ours` is the model and `theirs` is the file. */
export interface CheckinOptions extends MergeSettings {
  /** The address of the file as it was checked out. What others have changed since then is kept. */
  base?: string | undefined;
}

/** `target` is the address of the folder, which must be on this machine, with the anchor of the piece. */
export async function checkinWhole(
  resolver: Resolver,
  uri: string,
  target: string,
  options: CheckinOptions = {},
): Promise<MergeResult> {
  const master = (await resolver.open(await wholeModelOf(resolver, withoutFragment(target)))).uri;
  if (!master.startsWith('file:') || master.includes('!/'))
    throw new Failure(
      'not-local',
      `${master} is not in a folder on this machine. Clone the model, and check the file in to the copy.`,
    );
  const folder = await readSplitFolder(resolver, dirname(fileURLToPath(master)));
  const subject = await subjectNamed(folder.revision, anchorOf(target));
  const read = async (address: string): Promise<Revision> => revisionOf(await assemble(resolver, address));
  const saved = await read(uri);
  const warnings: Merged['warnings'] = [];
  let file = saved;
  if (options.base !== undefined) {
    const { merged, own } = await mergeWithOthers(
      resolver,
      folder.revision,
      subject,
      await read(options.base),
      saved,
      options,
    );
    if (merged.conflicts.length > 0) return refusal(merged.conflicts);
    warnings.push(...own.warnings, ...merged.warnings, ...idleTakes(merged.draft, options));
    file = await reread(resolver, merged, uri);
  }
  const merged = replace(folder.revision, subject, file, options.tolerance);
  if (merged.conflicts.length > 0) return refusal(merged.conflicts);
  const { written, removed, diagnostics } = await splitMerged(
    resolver,
    merged,
    folder.path,
    headerOf(merged),
    options.tolerance,
  );
  const all = new Map([...warnings, ...merged.warnings].map((warning) => [warning.message, warning]));
  return {
    merged: true,
    conflicts: [],
    written,
    removed,
    diagnostics: [
      ...saved.model.diagnostics,
      ...warningsOf({ warnings: [...all.values()] }, uri),
      ...diagnostics,
      ...(await lostAnchors(resolver, folder, written)),
    ],
  };
}

function replace(whole: Revision, subject: Subject, file: Revision, tolerance: number | undefined): Merged {
  const isIfc = subject.kind === 'object';
  if (isIfc !== file.objects.size > 0)
    throw new Failure(
      'wrong-piece',
      `${file.model.root.uri} is not ${isIfc ? 'an IFC' : 'a STEP'} model, and <${subject.name}> is. Check the two names.`,
    );
  return (isIfc ? replaceObject : replaceProduct)(whole, subject, file, tolerance);
}

/** The file is first put into the base, so that what its CAD system has merely lost or renamed is no edit. */
async function mergeWithOthers(
  resolver: Resolver,
  whole: Revision,
  subject: Subject,
  base: Revision,
  saved: Revision,
  options: MergeSettings,
): Promise<{ merged: Merged; own: Merged }> {
  const now = pieceOf(whole, subject.head).revision;
  const isIfc = subject.kind === 'object';
  const matchOf = (before: Revision, after: Revision): ReturnType<typeof matchProductPieces> =>
    isIfc
      ? matchObjectPieces(before, after, whole.model.graph.typeOf(subject.head))
      : matchProductPieces(before, after);
  // The conflicts should have the names that the model has.
  const { pairs } = matchOf(now, base);
  const named = withGraph(
    base,
    base.model.graph,
    new Map(
      [...nodesByName(base)].flatMap(([name, node]) =>
        pairs.has(name) ? [[node, pairs.get(name) as string]] : [],
      ),
    ),
  );
  const earlier = new Subjects(named).all.find(({ name }) => name === subject.name);
  const isOther =
    !isIfc &&
    topOf(base).title !== subject.title &&
    whole.products.some(({ title }) => title === topOf(base).title);
  if (!earlier || isOther)
    throw new Failure(
      'wrong-piece',
      `${base.model.root.uri} is not a checkout of <${subject.name}>. Give as the base the file as it was checked out.`,
    );
  const own = replace(named, earlier, saved, options.tolerance);
  const theirs = await reread(resolver, own, saved.model.root.uri);
  const merged = mergeRevisions(named, { ours: now, theirs }, options, (side) => matchOf(named, side));
  // An object that is in the model, and not in the piece any more, has been moved and not removed.
  const outside = new Set([...whole.objects].flatMap(([node, name]) => (now.objects.has(node) ? [] : name)));
  for (const conflict of merged.conflicts)
    if (outside.has(conflict.name))
      Object.assign(conflict, { what: 'container', ours: `moved out of ${subject.title}` });
  const [moved] = [...merged.draft.taken].filter(
    (name) => outside.has(name) && options.take?.[name] === 'theirs',
  );
  if (moved)
    throw new Failure(
      'wrong-piece',
      `<${moved}> has been moved out of ${subject.title} since this file was checked out. Take ours for it, and then check it out and edit it where it is now.`,
    );
  return { own, merged };
}

/** The merged model as a revision of its own, which stands for the file at `uri`. */
async function reread(resolver: Resolver, merged: Merged, uri: string): Promise<Revision> {
  const content = memoryContent(Buffer.concat([...mergedFile(merged, headerOf(merged))()]));
  return revisionOf(await assemble(resolver.with(uri, content), uri));
}

/** Other files may link to an anchor of a face, or of a product, that is gone now. */
async function lostAnchors(
  resolver: Resolver,
  { path, fragments, master }: SplitFolder,
  written: string[],
): Promise<Diagnostic[]> {
  const warnings: Diagnostic[] = [];
  for (const file of written) {
    const uri = pathToFileURL(file).href;
    const before = fragments.get(lastSegment(uri)) ?? master;
    const after = new Set(
      (await splitFileAt(join(path, lastSegment(uri)), resolver))?.anchors.map(({ name }) => name),
    );
    const isNew = before === master && file !== join(path, MASTER);
    const lost = isNew ? [] : before.anchors.flatMap(({ name }) => (after.has(name) ? [] : `<${name}>`));
    const message = `It has no ${lost.slice(0, 20).join(', ')}${lost.length > 20 ? ' and more' : ''} any more. Correct the links to them.`;
    if (lost.length > 0) warnings.push(wholeFileWarning(uri, 'lost-anchor', message));
  }
  return warnings;
}
