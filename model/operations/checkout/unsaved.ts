import { stringAt } from '../../graph/records.ts';
import type { Product } from '../../product/products.ts';
import { mainOf } from '../../product/products.ts';
import { freeLists } from '../../product/sameness/lists.ts';
import type { Revision } from '../../resolve/revision.ts';
import { schemaName } from '../../resolve/schemas.ts';
import { Gatherer } from './gather.ts';
import type { Replacement } from './replacement.ts';

const PROTOCOL = /^(PRODUCT|PRODUCT_DEFINITION|MECHANICAL|DESIGN)_CONTEXT$/;

/** The model stays in its own protocol, so the file's products take the contexts that say which that is. */
export function keepProtocol(replacement: Replacement, whole: Revision, old: Product, file: Revision): void {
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
export function keepWhatWasNotSaved(replacement: Replacement, piece: Revision, file: Revision): void {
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
  let lostColours = 0;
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
    if ([...nodes].some(isUnsure)) {
      if (type.endsWith('STYLED_ITEM')) lostColours++;
      return;
    }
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
  if (lostColours > 0)
    replacement.warnings.push({
      code: 'lost-colours',
      message: `The file has no colours, and ${lostColours} of the old ones cannot be kept, since their faces or bodies have changed. Save it with colours, and check it in again.`,
    });
  if (kept.size > 0)
    replacement.warnings.push({
      code: 'kept-unsaved',
      message: `The file has no ${[...kept].join(' and no ')}, so the old ones are kept where they still apply.`,
    });
}
