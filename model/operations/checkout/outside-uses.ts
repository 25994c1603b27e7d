/** Keeps the rest of a STEP model's assemblies whole when a piece that they use is replaced. */
import { Failure } from '../../failure.ts';
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { nodeAt } from '../../graph/records.ts';
import { millimetresIn } from '../../graph/units.ts';
import { writeValue } from '../../p21/write.ts';
import { axesOf, isOrigin, itemsOf, relationshipEnds } from '../../product/assembly.ts';
import type { Product } from '../../product/products.ts';
import { mainOf } from '../../product/products.ts';
import type { Revision } from '../../resolve/revision.ts';
import { addRecord, parametersIn, setOf } from '../merge/records.ts';
import type { Replacement } from './replacement.ts';

/** Ties the occurrences outside the piece to the product's new shape, at the frame that they had. */
export function keepOccurrences(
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
export function keepUsedElsewhere(replacement: Replacement, whole: Revision, piece: Revision): void {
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
