/** Checks a piece in by way of an extract, so that the rest of the model is not read. */
import { readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { noneOnFailure } from '../../failure.ts';
import { nodeAt, stringAt } from '../../graph/records.ts';
import { millimetresIn } from '../../graph/units.ts';
import { cardsOf } from '../../product/identity/inventory.ts';
import { matchCards } from '../../product/identity/match.ts';
import { isNameless } from '../../product/identity/match-products.ts';
import { geometries } from '../../product/shape.ts';
import { claimsRelease } from '../../release/standing.ts';
import { assemble } from '../../resolve/assemble.ts';
import { Resolver, settingsOf } from '../../resolve/resolver.ts';
import { compareRevisions, type Revision, revisionOf } from '../../resolve/revision.ts';
import { lastSegment } from '../../sources/address.ts';
import { MASTER } from '../../sources/source.ts';
import type { Bearing } from '../../summary/bearing.ts';
import { type Census, censusOf, listedModel } from '../../summary/census.ts';
import { alteredAnchors, anchoredIn } from '../../summary/confined.ts';
import { factsOf, passingIdsIn } from '../../summary/facts.ts';
import { importsIn } from '../../summary/lone-fragment.ts';
import { isOfProduct } from '../../summary/structure.ts';
import { type FolderChanges, isSameMaster, type Staged, withStaged } from '../merge/staged.ts';
import { type Around, around } from './around.ts';
import { type CheckinOptions, checkinWhole } from './into-folder.ts';
import { topOf, unwrapped } from './replace-product.ts';
import { anchorOf, subjectNamed } from './subject.ts';

/**
 * Gives what `checkinWhole` would do, or undefined if it cannot be sure of that. The model may be anywhere. A refusal
 * is left to `checkinWhole` too, whose message can speak of the whole model.
 */
export async function checkinNarrowly(
  resolver: Resolver,
  uri: string,
  target: string,
  options: CheckinOptions = {},
): Promise<FolderChanges | undefined> {
  // Most edits of a storey leave alone what it shares with others, and then no other storey is needed.
  return (
    (await checkinAround(resolver, uri, target, options, true)) ??
    checkinAround(resolver, uri, target, options, false)
  );
}

async function checkinAround(
  resolver: Resolver,
  uri: string,
  target: string,
  options: CheckinOptions,
  alone: boolean,
): Promise<FolderChanges | undefined> {
  const place = await around(resolver, target, { alone });
  // A release rests on the whole model.
  if (!place || claimsRelease(place.summary.anchors)) return undefined;
  const { master, summary, own, extract } = place;
  return withStaged(resolver, [extract], async (inner, [staged]) => {
    const { path, uri: root, files, moved } = staged as Staged;
    const before = await revisionOf(await assemble(inner, root));
    if (await mayBeElsewhere(resolver, place, before, anchorOf(target), [uri, options.base]))
      return undefined;
    const [storey = ''] = own;
    const bearing = await bearingIn(inner, before, storey);
    if (alone && !bearing) return undefined;
    const result = await checkinWhole(inner, uri, root + new URL(target).hash, options);
    const { conflicts } = result;
    const changes = {
      master: master.uri,
      conflicts,
      files: new Map(),
      diagnostics: moved(result.diagnostics, new URL('.', master.uri).href),
    };
    // Whether an object has been removed, or only moved out of the piece, takes the other storeys to tell.
    if (!result.merged) return before.objects.size > 0 ? undefined : changes;

    const written = new Set(result.written.map((each) => basename(each)).filter((name) => name !== MASTER));
    const isConfined =
      [...written].every((name) => own.has(name) && !summary.pins.some((pin) => pin.uri === name)) &&
      (await isSameMaster(await readFile(join(path, MASTER)), files.get(MASTER) as Buffer));
    if (!isConfined) return undefined;
    if (written.size === 0) return changes;
    const after = await revisionOf(await assemble(new Resolver(settingsOf(inner)), root));
    if (!looksTheSameFromOutside(before, after, written, options.tolerance)) return undefined;
    const { uses, statements } = (await bearingIn(inner, after, storey)) ?? {};
    // A statement that seems new, such as the colour of a shared material, may lie in a storey that was not read.
    if (statements !== bearing?.statements || (alone && uses !== bearing?.uses)) return undefined;
    if (await mayRepeatAnId(resolver, place, before, after)) return undefined;
    for (const name of written) changes.files.set(name, await readFile(join(path, name)));
    return changes;
  }).catch(noneOnFailure);
}

/** Whether one of the files may hold something that the model has outside the extract, for which it would be refused. */
async function mayBeElsewhere(
  resolver: Resolver,
  place: Around,
  extract: Revision,
  anchor: string,
  [savedUri, baseUri]: [string, string | undefined],
): Promise<boolean> {
  const saved = await revisionOf(await assemble(resolver, savedUri));
  const idsOf = ({ model, objects }: Revision): Set<string> =>
    new Set([...objects.keys()].map((node) => stringAt(model.graph, node, 'IFCROOT.GlobalId')));
  if (extract.objects.size > 0) return !isWithin(idsOf(saved), idsOf(extract));
  const { title, product } = await subjectNamed(extract, anchor);
  const top = topOf(product?.occurrences.length ? saved : unwrapped(saved));
  const base = baseUri === undefined ? [] : [topOf(await revisionOf(await assemble(resolver, baseUri)))];
  const titles = [...(isNameless(top) ? [] : [top]), ...base].flatMap((each) =>
    each.title === title ? [] : each.title,
  );
  if (titles.length === 0) return false;
  const census = await censusAround(resolver, place);
  return !census || titles.some((each) => census.structure.titles.has(each));
}

/** Only a building's fragment has one. */
async function bearingIn(
  resolver: Resolver,
  { model }: Revision,
  file: string,
): Promise<Bearing | undefined> {
  const member = file.endsWith('.ifc')
    ? model.members.find(({ fragment }) => lastSegment(fragment.uri) === file)
    : undefined;
  return member && (await factsOf(resolver, member.fragment, [])).bearing;
}

/** A tool may give a new relationship the GlobalId of one in another storey, and then it must get another. */
async function mayRepeatAnId(
  resolver: Resolver,
  place: Around,
  before: Revision,
  after: Revision,
): Promise<boolean> {
  const known = passingIdsIn(before.model.graph);
  const fresh = [...passingIdsIn(after.model.graph)].filter((id) => !known.has(id));
  if (fresh.length === 0) return false;
  const outlines = await (await censusAround(resolver, place))?.outlines();
  const others =
    outlines && String([place.summary.body, ...[...outlines.values()].map(({ passingIds }) => passingIds)]);
  return others === undefined || fresh.some((id) => others.includes(id));
}

async function censusAround(resolver: Resolver, { master }: Around): Promise<Census | undefined> {
  const listed = await listedModel(resolver, master);
  return listed && censusOf(resolver, listed);
}

/** Any fragment may use any anchor of those that were written, and the master says what kind of geometry the model has. */
function looksTheSameFromOutside(
  before: Revision,
  after: Revision,
  written: Set<string>,
  tolerance: number | undefined,
): boolean {
  const compared = {
    before,
    after,
    ...compareRevisions(before, after, {
      tolerance,
      match: matchCards(cardsOf(before), cardsOf(after), { byName: true }),
    }),
  };
  const [olds, news] = [anchoredIn(before.model, written), anchoredIn(after.model, written)];
  const unitOf = ({ model: { graph } }: Revision, shape = -1): number | undefined =>
    millimetresIn(graph, nodeAt(graph, shape, 'REPRESENTATION.context_of_items'));
  const kindsOf = ({ model, products }: Revision): string =>
    String([...geometries(model.graph, products)].map(([{ name }, kind]) => `${name} ${kind}`).sort());
  const importsOf = ({ model }: Revision): Set<string> =>
    new Set(
      model.members.flatMap(({ fragment }) =>
        written.has(lastSegment(fragment.uri)) ? importsIn(fragment) : [],
      ),
    );
  // An assembly imports its component's definition and shape by name, whatever instances those have become.
  const isFollowed = (address: string): boolean =>
    isOfProduct(address) && !address.endsWith('_wcs') && news.has(address);
  return (
    alteredAnchors(compared, written).every(isFollowed) &&
    [...olds].every(([address, node]) => unitOf(before, node) === unitOf(after, news.get(address))) &&
    kindsOf(before) === kindsOf(after) &&
    // A wall that gets another of the library's types must join that type's one relationship, wherever that is.
    isWithin(importsOf(after), importsOf(before))
  );
}

function isWithin(some: Set<string>, all: Set<string>): boolean {
  return [...some].every((each) => all.has(each));
}
