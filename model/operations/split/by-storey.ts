import type { Analysis } from '../../graph/analysis.ts';
import { COMMON, findOwners } from '../../graph/ownership.ts';
import { containers, globalIdOf, nameObjects, objectName } from '../../product/building.ts';
import { Names, safeName } from '../../product/names.ts';
import { MASTERS } from '../../sources/source.ts';
import type { Plan, PlannedFragment } from './plan.ts';

/**
 * A fragment per storey, and a library of what is in none or serves several. Relationships that span
 * storeys go to the master file, so that a storey's population is itself and the library.
 */
export function planByStorey({ graph, walk, hashes }: Analysis): Plan {
  const objects = nameObjects(graph, hashes);
  const storeys = [...objects.keys()].filter((node) => graph.typeOf(node) === 'IFCBUILDINGSTOREY');
  const [root, library] = [storeys.length, storeys.length + 1];
  const places = new Map(storeys.map((node, owner) => [node, owner]));
  const members = Map.groupBy(containers(graph, hashes), ([, container]) => container);
  // A map's iterator also visits what is added on the way.
  for (const [container, owner] of places)
    for (const [member] of members.get(container) ?? []) if (!places.has(member)) places.set(member, owner);
  const outside = [...objects.keys()]
    .filter((node) => !places.has(node))
    .map((node): [number, number] => [node, COMMON]);
  const owners = findOwners(graph, walk, {
    seeds: [...places, ...outside],
    lateSeeds: [],
    join: () => root,
    unclaiming: root,
  });
  for (let node = 0; node < graph.size; node++)
    if ((owners[node] as number) < 0 && graph.isInstance(node)) owners[node] = library;

  const names = new Names(['library', 'iso-10303']);
  const files = [
    ...storeys.map((node) => `${names.claim(safeName(objectName(graph, node), 'storey'))}.ifc`),
    MASTERS[0] as string,
    'library.ifc',
  ];
  const fragments = files.map((file): PlannedFragment => ({ file, anchors: [], leading: [] }));
  const forwarded: Plan['forwarded'] = [];
  for (const [node, name] of objects) {
    const fragment = owners[node] as number;
    fragments[fragment]?.anchors.push([name, node]);
    forwarded.push({ name, fragment, anchor: name, tags: {} });
  }
  const nameOf = (node: number): string | undefined => globalIdOf(graph, node)?.match(/.*\D.*/)?.[0];
  return { fragments, root, owners, standIns: new Map(), companions: new Map(), forwarded, nameOf };
}
