/** Some exporters state each assembly's volume and centroid. After edits to two of its parts, neither side's is right. */
import { nodeAt, stringAt } from '../../graph/records.ts';
import type { Draft, Party } from './draft.ts';

const VALIDATION = /validation property/i;

/** Drops the validation properties that both sides have changed, and gives their subjects. */
export function dropStaleChecks(draft: Draft): Set<Party> {
  const { graph, ours, theirs } = draft;
  const parties = new Set<Party>();
  for (const tie of draft.base.model.graph.nodesOf(/^PROPERTY_DEFINITION_REPRESENTATION$/)) {
    const definition = nodeAt(graph, tie, 'PROPERTY_DEFINITION_REPRESENTATION.definition');
    if (!VALIDATION.test(stringAt(graph, definition, 'PROPERTY_DEFINITION.name'))) continue;
    const nodes = new Set([nodeAt(graph, tie, 'PROPERTY_DEFINITION_REPRESENTATION.used_representation')]);
    for (const node of nodes)
      for (const used of graph.linksOf(node)) if (draft.isOfBase(used)) nodes.add(used);
    const versions = [...nodes].map((node) => [ours.changed.get(node), theirs.changed.get(node)]);
    const isSettled = versions.every(([our, their]) =>
      our === undefined || their === undefined ? our === their : draft.comparer.same(our, their),
    );
    if (isSettled || ![0, 1].every((side) => versions.some((pair) => pair[side] !== undefined))) continue;
    for (const node of nodes) for (const { changed } of [ours, theirs]) changed.delete(node);
    draft.dropped.add(tie);
    parties.add(draft.partyOf(tie));
  }
  return parties;
}
