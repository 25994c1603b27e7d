import type { InstanceGraph } from '../../graph/graph.ts';
import { nodeAt, stringAt } from '../../graph/records.ts';
import { globalIdOf, relatedNodes } from '../building.ts';

export const RELATIONSHIP = /^IFCREL/;

/** The instances that have a GlobalId, even a malformed one. */
export function rootedNodes(graph: InstanceGraph): number[] {
  const nodes: number[] = [];
  const isRelated = relatedNodes(graph);
  for (let node = 0; node < graph.size; node++)
    if (globalIdOf(graph, node) || (isRelated(node) && idOf(graph, node) !== '')) nodes.push(node);
  return nodes;
}

export function shapeOf(graph: InstanceGraph, object: number): number | undefined {
  const shape = nodeAt(graph, object, 'IFCPRODUCT.Representation');
  return graph.is(shape, /^IFCPRODUCT(DEFINITIONSHAPE|REPRESENTATION)$/) ? shape : undefined;
}

export function idOf(graph: InstanceGraph, rooted: number): string {
  return stringAt(graph, rooted, 'IFCROOT.GlobalId');
}
