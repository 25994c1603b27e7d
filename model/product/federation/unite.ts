import type { InstanceGraph } from '../../graph/graph.ts';
import { replaceNodes } from '../../graph/walk.ts';
import { Leftovers } from '../leftovers.ts';
import { inCommonFrame } from './common-frame.ts';
import { inCommonUnits } from './common-units.ts';
import { requireSameMapProperties } from './map-positions.ts';
import { absorbTwins } from './merge-twins.ts';
import { mergeRelationships } from './relationships.ts';
import type { Trades } from './trades.ts';
import { findTwins } from './twins.ts';
import { withUniqueNames } from './unique-names.ts';

/**
 * Makes one project of the trades' projects. Every node keeps its number, and `replaced` says which object has
 * taken the place of each that was merged.
 */
export function uniteProjects(
  separate: InstanceGraph,
  trades: Trades,
  schema: string,
): { graph: InstanceGraph; replaced: Map<number, number> } {
  requireSameMapProperties(separate, trades);
  const leftovers = new Leftovers(separate);
  let graph = inCommonFrame(inCommonUnits(separate, trades, schema), trades);
  const twins = findTwins(graph, trades);
  const replaced = new Map(
    [...twins].flatMap(([original, others]) => others.map((twin) => [twin, original])),
  );
  graph = absorbTwins(graph, twins);
  replaceNodes(graph, replaced);
  graph = leftovers.removeFrom(mergeRelationships(graph, trades, new Set(twins.keys())));
  return { graph: withUniqueNames(graph, trades), replaced };
}
