import { GraphEdits, linkTo, literal, rewritten } from '../../graph/edits.ts';
import { type InstanceGraph, NO_NODE } from '../../graph/graph.ts';
import { nodeAt } from '../../graph/records.ts';
import { Leftovers } from '../leftovers.ts';
import { type ConversionSetting, UnitConversion } from './conversion.ts';
import { unitSystemOf } from './unit-system.ts';

export interface Converted {
  /** Every node keeps its number. The new units are added at the end, and unused old ones are no instances. */
  graph: InstanceGraph;
  /** The quantities that were read as SI for want of a unit, each with one instance that has such a value. */
  assumed: Map<string, number>;
}

/**
 * Restates an IFC model of one project in the units of another model's project. If the units agree, the graph is
 * given back as it is. Throws `unconvertible` where the result would not be certain.
 */
export function convertIfcUnits(
  graph: InstanceGraph,
  like: InstanceGraph,
  setting: ConversionSetting,
): Converted {
  const [project = NO_NODE] = graph.nodesOf(/^IFCPROJECT$/);
  const [model = NO_NODE] = like.nodesOf(/^IFCPROJECT$/);
  const conversion = new UnitConversion(
    graph,
    unitSystemOf(graph, project),
    unitSystemOf(like, model),
    setting,
  );
  if (!conversion.isNeeded) return { graph, assumed: conversion.assumed };

  const leftovers = new Leftovers(graph);
  const edits = new GraphEdits(rewritten(graph, (node) => conversion.convert(node)));
  const units = nodeAt(like, model, 'IFCCONTEXT.UnitsInContext');
  edits.set(
    project,
    'IFCCONTEXT.UnitsInContext',
    units === NO_NODE ? literal('$') : linkTo(copyInto(edits.graph, like, units)),
  );
  return { graph: leftovers.removeFrom(edits.finish()), assumed: conversion.assumed };
}

/** Copies a node with all that it uses, and gives the copy's number. */
function copyInto(graph: InstanceGraph, source: InstanceGraph, start: number): number {
  const first = graph.size;
  const numbers = new Map([[start, first]]);
  // A map's iterator also visits what is added on the way.
  for (const node of numbers.keys()) {
    const links = Array.from(source.linksOf(node), (used) => {
      if (!numbers.has(used)) numbers.set(used, first + numbers.size);
      return numbers.get(used) as number;
    });
    graph.add(graph.typeNumber(source.typeOf(node)), source.textOf(node), links);
  }
  return first;
}
