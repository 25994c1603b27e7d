/**
 * Some instances only say the same thing of each member of a set: that these items are shown, that these walls
 * are of that type. One such list means the same as several that share out its members.
 */
import type { InstanceGraph } from '../../graph/graph.ts';
import { usedNodes } from '../../graph/walk.ts';
import { type LinkGroup, linkGroups, linksIn } from './sets.ts';

const LIST_TYPE = new RegExp(
  `^(${[
    'MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION|DRAUGHTING_MODEL|INVISIBILITY',
    'PRESENTATION_LAYER_ASSIGNMENT|PRODUCT_RELATED_PRODUCT_CATEGORY|APPLIED_\\w+_ASSIGNMENT|CC_DESIGN_\\w+',
    'IFCPRESENTATIONLAYERASSIGNMENT|IFCREL(DEFINES|ASSOCIATES|ASSIGNS)\\w*',
    'IFCREL(AGGREGATES|DECLARES|(CONTAINED|REFERENCED)INSPATIALSTRUCTURE)',
  ].join('|')})$`,
);

export interface List {
  node: number;
  members: number[];
  /** Where the members stand among its links. */
  set: LinkGroup;
  /** Its other links. */
  others: number[];
}

/** Undefined unless the node is of such a type, and has exactly one set. */
export function listAt(graph: InstanceGraph, node: number): List | undefined {
  if (!LIST_TYPE.test(graph.typeOf(node))) return undefined;
  const groups = linkGroups(graph, node);
  const [set, second] = groups.filter(({ isSet }) => isSet);
  if (!set || second) return undefined;
  const others = groups.flatMap((group) => (group === set ? [] : linksIn(graph, group)));
  return { node, members: linksIn(graph, set), set, others };
}

/** The lists that nothing uses, and that can therefore be divided or joined. */
export function freeLists(graph: InstanceGraph): List[] {
  const nodes = graph.nodesOf(LIST_TYPE);
  const isUsed = nodes.length > 0 ? usedNodes(graph) : [];
  return nodes.flatMap((node) => (isUsed[node] === 0 && listAt(graph, node)) || []);
}

/** The links of a list that has other members. */
export function linksWith(graph: InstanceGraph, { node, set }: List, members: number[]): number[] {
  const [first, end] = [graph.linkStarts[node] as number, graph.linkStarts[node + 1] as number];
  return linksIn(graph, { first, end: set.first }).concat(members, linksIn(graph, { first: set.end, end }));
}
