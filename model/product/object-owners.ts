import type { Analysis } from '../graph/analysis.ts';
import { NO_NODE } from '../graph/graph.ts';
import { COMMON, findOwners } from '../graph/ownership.ts';
import { nodeAt } from '../graph/records.ts';
import { findValues } from './sameness/values.ts';

/** Gives each node the IFC object that it belongs to, or `NO_NODE` if it serves several or none. */
export function objectOwners({ graph, walk }: Analysis, objects: Iterable<number>): Int32Array {
  // A type comes first, so that the geometry that its occurrences map stays its own.
  const { seeds = [], secondSeeds = [] } = Object.groupBy(
    [...objects].map((node): [number, number] => [node, node]),
    ([node]) => (/(TYPE|STYLE)$/.test(graph.typeOf(node)) ? 'seeds' : 'secondSeeds'),
  );
  // Using one of these says nothing about whose an instance is, even where a single type has it too.
  for (const node of graph.nodesOf(/^IFC(OWNERHISTORY|GEOMETRICREPRESENTATION(SUB)?CONTEXT)$/))
    seeds.push([node, COMMON]);
  const nobody = graph.size;
  const isNeutral = findValues(graph, walk);
  const owners = findOwners(graph, walk, {
    seeds,
    secondSeeds,
    isNeutral,
    join: () => nobody,
    unclaiming: nobody,
  });
  // A colour goes with the item that has it, whoever else uses its style.
  for (const node of graph.nodesOf(/^IFCSTYLEDITEM$/))
    owners[node] = owners[nodeAt(graph, node, 'IFCSTYLEDITEM.Item')] ?? (owners[node] as number);
  for (let node = 0; node < owners.length; node++)
    if ((owners[node] as number) < 0 || owners[node] === nobody) owners[node] = NO_NODE;
  return owners;
}
