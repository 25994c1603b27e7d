/** Puts a part or sub-assembly, as a CAD system saved it, in the place of the model's own. */
import { Failure } from '../../failure.ts';
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { nodeAt, stringAt } from '../../graph/records.ts';
import { millimetresIn } from '../../graph/units.ts';
import { writeValue } from '../../p21/write.ts';
import { axesOf, type Definition, isOrigin, itemsOf, relationshipEnds } from '../../product/assembly.ts';
import { ownItems } from '../../product/brep.ts';
import { cardsOf } from '../../product/identity/inventory.ts';
import { type Match, matchCards } from '../../product/identity/match.ts';
import { isNameless } from '../../product/identity/match-products.ts';
import { IDENTITY } from '../../product/motion.ts';
import { occurrenceMatrix } from '../../product/placement.ts';
import type { Product } from '../../product/products.ts';
import { freeLists } from '../../product/sameness/lists.ts';
import type { Revision } from '../../resolve/revision.ts';
import { schemaName } from '../../resolve/schemas.ts';
import { lastSegment } from '../../sources/address.ts';
import type { Merged } from '../merge/merge-revisions.ts';
import { addRecord, parametersIn, setOf } from '../merge/records.ts';
import type { Subject } from '../merge/subjects.ts';
import { Gatherer } from './gather.ts';
import { pieceOf } from './piece.ts';
import { Replacement } from './replacement.ts';

const PROTOCOL = /^(PRODUCT|PRODUCT_DEFINITION|MECHANICAL|DESIGN)_CONTEXT$/;

const mainOf = (product: Product): Definition => product.definitions[0] as Definition;

export function topOf({ products, model }: Revision): Product {
  const [top, rival] = products.filter(({ parents }) => parents.size === 0);
  if (top && !rival) return top;
  throw new Failure(
    'wrong-piece',
    `${model.root.uri} has ${top ? 'several products at its top' : 'no product'}. Save one part or assembly as a STEP file.`,
  );
}

/** The two tops are the same product, whatever their names. */
export function matchProductPieces(before: Revision, after: Revision): Match {
  const [olds, news] = [cardsOf(before), cardsOf(after)];
  for (const [{ products }, { name }] of [
    [olds, topOf(before)],
    [news, topOf(after)],
  ] as const)
    for (const card of products) if (card.name === name) card.uuid = 'top';
  return matchCards(olds, news);
}

export function replaceProduct(
  whole: Revision,
  subject: Subject,
  saved: Revision,
  tolerance: number | undefined,
): Merged {
  const old = subject.product as Product;
  const file = old.occurrences.length === 0 ? unwrapped(saved) : saved;
  const top = topOf(file);
  const other = whole.products.find(({ title, id }) => title === top.title && id === top.id);
  if (other && top.title !== old.title && !isNameless(top))
    throw new Failure(
      'wrong-piece',
      `${saved.model.root.uri} holds ${top.title}, which is <${other.name}> and not <${old.name}>. Check it in there, or give it another name.`,
    );

  const piece = pieceOf(whole, subject.head);
  const match = matchProductPieces(piece.revision, file);
  const replacement = new Replacement(whole, piece, file, match, tolerance);
  const byName = new Map(whole.products.map((product) => [product.name, product]));
  const stem = lastSegment(saved.model.root.uri).replace(/\.\w+$/, '');
  for (const now of file.products) {
    const earlier = byName.get(match.pairs.get(now.name) ?? '');
    if (!earlier) continue;
    // A CAD system that has lost the name makes one up, or takes that of the file.
    if ((isNameless(now) || now.title === stem) && now.title !== earlier.title)
      replacement.edit.changed.delete(mainOf(earlier).product);
    replacement.succeed(mainOf(earlier).formation, replacement.edit.nodeFor(mainOf(now).formation));
    keepOccurrences(replacement, whole, piece.revision, earlier, now);
  }
  keepUsedElsewhere(replacement, whole, piece.revision);
  keepProtocol(replacement, whole, old, file);
  keepWhatWasNotSaved(replacement, piece.revision, file);
  return replacement.finish();
}

/** Some systems save a part as an assembly that holds only that part, where it is. */
function unwrapped(file: Revision): Revision {
  const { graph } = file.model;
  const top = topOf(file);
  const [only, second] = top.occurrences;
  const isWrapper =
    only &&
    !second &&
    ownItems(graph, top).length === 0 &&
    occurrenceMatrix(graph, only.usage).every((value, at) => value === IDENTITY[at]);
  return isWrapper ? unwrapped(pieceOf(file, mainOf(only.product).node).revision) : file;
}

/** Ties the occurrences outside the piece to the product's new shape, at the frame that they had. */
function keepOccurrences(
  replacement: Replacement,
  whole: Revision,
  piece: Revision,
  earlier: Product,
  now: Product,
): void {
  const { graph, edit } = replacement;
  const [before = NO_NODE, saved = NO_NODE] = [
    mainOf(earlier).representations[0],
    mainOf(now).representations[0],
  ];
  const isOutside = (node: number): boolean => node !== NO_NODE && !piece.model.graph.isInstance(node);
  const placing = mainOf(earlier).uses.filter(({ node }) => isOutside(node));
  if (before === NO_NODE || placing.length === 0) return;
  if (saved === NO_NODE)
    throw new Failure(
      'wrong-piece',
      `${edit.revision.model.root.uri} gives ${now.title} no shape. Save it with its geometry.`,
    );
  const after = edit.nodeFor(saved);
  const unitOf = (own: InstanceGraph, shape: number): number =>
    millimetresIn(own, nodeAt(own, shape, 'REPRESENTATION.context_of_items')) ?? 1;
  const scale = unitOf(whole.model.graph, before) / unitOf(edit.revision.model.graph, saved);
  const frames = new Map<number, number>();
  const frameFor = (frame: number): number =>
    frames.get(frame) ??
    (frames.set(frame, keptFrame(replacement, frame, before, after, scale)).get(frame) as number);
  for (const { placing: nodes, transformation } of placing)
    for (const node of nodes) {
      const map = graph.is(node, /^MAPPED_ITEM$/) ? (graph.linksOf(node)[0] as number) : NO_NODE;
      const end = graph.is(node, /^(SHAPE_)?REPRESENTATION_RELATIONSHIP$/)
        ? relationshipEnds(graph, node).findIndex((each) => earlier.representations.includes(each))
        : -1;
      if (map !== NO_NODE && graph.linksOf(replacement.versionOf(map)).join() === graph.linksOf(map).join())
        replacement.relink(map, (used, at) => (at === 0 ? frameFor(used) : after));
      if (end < 0) continue;
      replacement.relink(node, (used) => (earlier.representations.includes(used) ? after : used));
      if (graph.is(transformation, /^ITEM_DEFINED_TRANSFORMATION$/))
        replacement.relink(transformation, (used, at) => (at === end ? frameFor(used) : used));
    }
}

/** A placement of the new shape that is where `frame` was in the old one. `scale` turns old lengths into new ones. */
function keptFrame(
  replacement: Replacement,
  frame: number,
  before: number,
  after: number,
  scale: number,
): number {
  const { graph, edit } = replacement;
  const items = itemsOf(graph, replacement.versionOf(after));
  const isAtOrigin = isOrigin(graph, frame);
  const isIntact =
    !edit.removed.has(frame) && !edit.changed.has(frame) && (isAtOrigin || Math.abs(scale - 1) < 1e-12);
  if (isIntact && (items.includes(frame) || !itemsOf(graph, before).includes(frame))) return frame;
  const origin = isAtOrigin ? items.find((item) => isOrigin(graph, replacement.versionOf(item))) : undefined;
  if (origin !== undefined) return origin;
  const location = axesOf(graph, frame).location.map((length) => length * scale);
  const point = graph.add(graph.typeNumber('CARTESIAN_POINT'), `('',${writeValue(location, 'record')})`);
  const copy = graph.add(graph.types[frame] as number, graph.textOf(frame), [
    point,
    ...graph.linksOf(frame).slice(1),
  ]);
  const parameters = parametersIn(graph, replacement.versionOf(after)).map((each) =>
    each.isSet ? setOf([copy, ...each.links]) : each,
  );
  edit.changed.set(after, addRecord(graph, after, parameters));
  return copy;
}

/** A component that the piece does not use any more stays if the rest of the model does. */
function keepUsedElsewhere(replacement: Replacement, whole: Revision, piece: Revision): void {
  const { edit, subjects } = replacement;
  const isUsedOutside = (product: Product): boolean =>
    mainOf(product).uses.some(({ node }) => !piece.model.graph.isInstance(node));
  const present = new Set(edit.inherited.values());
  const isGone = (product: Product): boolean =>
    edit.removed.has(mainOf(product).node) && !present.has(product.name);
  const kept = new Set(whole.products.filter((product) => isGone(product) && isUsedOutside(product)));
  for (const { occurrences } of kept)
    for (const { product } of occurrences) if (isGone(product)) kept.add(product);
  const heads = new Set([...kept].map((product) => mainOf(product).node));
  for (const node of heads.size > 0 ? edit.removed : []) {
    const owner = subjects.ownerOf(node);
    if (heads.has(owner?.ends?.[0] ?? owner?.head ?? NO_NODE)) replacement.spare(node);
  }
}

/** The model stays in its own protocol, so the file's products take the contexts that say which that is. */
function keepProtocol(replacement: Replacement, whole: Revision, old: Product, file: Revision): void {
  const { graph, edit } = replacement;
  const contextOf = (node: number): number | undefined =>
    graph.linksOf(node).find((used) => graph.is(used, PROTOCOL));
  for (const { product, node } of file.products.flatMap(({ definitions }) => definitions))
    for (const [own, like] of [
      [product, mainOf(old).product],
      [node, mainOf(old).node],
    ].map(([saved, model]) => [edit.nodeFor(saved as number), model as number] as const)) {
      const context = contextOf(edit.added.has(own) ? like : own);
      replacement.relink(own, (used) => (graph.is(used, PROTOCOL) ? (context ?? used) : used));
    }
  const isOfProtocol = (node: number): boolean => graph.is(node, /^APPLICATION_PROTOCOL_DEFINITION$/);
  edit.roots = edit.roots.filter((node) => !isOfProtocol(node));
  for (const node of graph.nodesOf(/^APPLICATION_PROTOCOL_DEFINITION$/)) {
    edit.removed.delete(node);
    edit.changed.delete(node);
  }
  const [wanted, found] = [whole, file].map(({ model }) => String(model.schemas.map(schemaName)));
  if (wanted !== found)
    replacement.warnings.push({
      code: 'other-protocol',
      message: `The file is in ${found}, and the model stays in ${wanted}. Check the model against its schema if the file has more than shapes and colours.`,
    });
}

/** Where a file has no instance of some kind at all, its CAD system does not save that kind. The old ones then stay if they can. */
function keepWhatWasNotSaved(replacement: Replacement, piece: Revision, file: Revision): void {
  const { graph, edit } = replacement;
  const saved = new Set(file.model.graph.nodesOf(/./).map((node) => file.model.graph.typeOf(node)));
  const gatherer = new Gatherer(piece.analysis);
  const essence = gatherer.below(
    piece.products.flatMap(({ definitions, representations }) => [
      ...definitions.flatMap(({ ties, node }) => [node, ...ties]),
      ...representations,
    ]),
  );
  const isAbout = (node: number): boolean =>
    essence[node] === 1 || replacement.subjects.ownerOf(node)?.kind === 'occurrence';
  const kept = new Set<string>();
  function keep(type: string, tops: number[]): void {
    const nodes = new Set(tops.filter((node) => edit.removed.has(node)));
    for (const node of nodes)
      for (const used of edit.removed.has(node) ? graph.linksOf(node) : [])
        if (edit.removed.has(used) || edit.guessed.has(used)) nodes.add(used);
    const isDerived = (node: number): boolean =>
      graph.typeOf(node) === 'PROPERTY_DEFINITION' &&
      /validation/i.test(stringAt(graph, node, 'PROPERTY_DEFINITION.name'));
    const isUnsure = (node: number): boolean =>
      (edit.removed.has(node) ? isAbout(node) : graph.is(node, /FACE$|EDGE|VERTEX/)) || isDerived(node);
    if ([...nodes].some(isUnsure)) return;
    for (const node of nodes) if (edit.removed.has(node)) replacement.spare(node);
    if (nodes.size > 0 && /STYLED_ITEM|^PROPERTY_DEFINITION_REPRESENTATION$/.test(type))
      kept.add(/STYLED/.test(type) ? 'colours' : 'properties');
  }
  for (const node of gatherer.statements)
    if (!saved.has(graph.typeOf(node)) && edit.removed.has(node)) keep(graph.typeOf(node), [node]);
  for (const { node, others } of freeLists(piece.model.graph)) {
    if (saved.has(graph.typeOf(node))) continue;
    replacement.keptLists.add(graph.typeOf(node));
    keep(graph.typeOf(node), others);
  }
  if (kept.size > 0)
    replacement.warnings.push({
      code: 'kept-unsaved',
      message: `The file has no ${[...kept].join(' and no ')}, so the old ones are kept where they still apply.`,
    });
}
