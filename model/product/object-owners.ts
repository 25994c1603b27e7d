import type { Analysis } from '../graph/analysis.ts';
import { NO_NODE } from '../graph/graph.ts';
import { COMMON, findOwners } from '../graph/ownership.ts';

/** Gives each node the IFC object that it belongs to, or `NO_NODE` if it serves several or none. */
export function objectOwners({ graph, walk }: Analysis, objects: Iterable<number>): Int32Array {
  // A type comes first, so that the geometry that its occurrences map stays its own.
  const { seeds = [], lateSeeds = [] } = Object.groupBy(
    [...objects].map((node): [number, number] => [node, node]),
    ([node]) => (/(TYPE|STYLE)$/.test(graph.typeOf(node)) ? 'seeds' : 'lateSeeds'),
  );
  // Using one of these says nothing about whose an instance is, even where a single type has it too.
  for (const node of graph.nodesOf(/^IFC(OWNERHISTORY|GEOMETRICREPRESENTATION(SUB)?CONTEXT)$/))
    seeds.push([node, COMMON]);
  const nobody = graph.size;
  const owners = findOwners(graph, walk, { seeds, lateSeeds, join: () => nobody, unclaiming: nobody });
  for (let node = 0; node < owners.length; node++)
    if ((owners[node] as number) < 0 || owners[node] === nobody) owners[node] = NO_NODE;
  return owners;
}
