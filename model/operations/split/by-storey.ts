import { NO_NODE } from '../../graph/graph.ts';
import { COMMON, findOwners } from '../../graph/ownership.ts';
import {
  containers,
  FACILITY,
  globalIdOf,
  objectName,
  SPATIAL_STRUCTURE,
  STOREY_OR_PART,
} from '../../product/building.ts';
import { Names, safeName } from '../../product/names.ts';
import { MASTERS } from '../../sources/source.ts';
import { LIBRARY } from '../../summary/lone-fragment.ts';
import type { Plan, PlannedFragment } from './plan.ts';
import type { Whole } from './renew.ts';

/**
 * A fragment per storey, and a library of what is in none or serves several. Relationships that span
 * storeys are divided later, or else go to the master file, so that a storey's population is itself and the library.
 * A facility part counts as a storey, and so does a facility that holds elements itself.
 */
export function planByStorey(whole: Whole, earlierFiles: string[]): Plan {
  const { analysis, objects, layout, isValue } = whole;
  const { graph, walk, hashes } = analysis;
  const members = Map.groupBy(containers(graph, hashes), ([, container]) => container);
  const storeys = [...objects.keys()].filter(
    (node) =>
      graph.is(node, STOREY_OR_PART) ||
      (graph.is(node, FACILITY) &&
        members.get(node)?.some(([member]) => !graph.is(member, SPATIAL_STRUCTURE))),
  );
  const [root, library] = [storeys.length, storeys.length + 1];
  const places = new Map(storeys.map((node, owner) => [node, owner]));
  // A map's iterator also visits what is added on the way.
  for (const [container, owner] of places)
    for (const [member] of members.get(container) ?? []) if (!places.has(member)) places.set(member, owner);
  const outside = [...objects.keys()]
    .filter((node) => !places.has(node))
    .map((node): [number, number] => [node, COMMON]);
  const owners = findOwners(graph, walk, {
    seeds: [...places, ...outside],
    join: () => root,
    unclaiming: root,
  });
  for (let node = 0; node < graph.size; node++)
    if ((owners[node] as number) < 0 && graph.isInstance(node)) owners[node] = library;
  // What one storey stops using does not move to the other, which nobody has edited.
  for (const node of layout ? walk.order : [])
    if (
      owners[node] !== library &&
      graph.isInstance(node) &&
      !objects.has(node) &&
      layout?.fileOf(node) === LIBRARY &&
      // A facility part that an earlier split left in the library takes along all that is its own.
      layout.fileOf(storeys[owners[node] as number] ?? NO_NODE) !== LIBRARY &&
      graph
        .linksOf(node)
        .every((used) => owners[used] === library || isValue(used) || !graph.isInstance(used))
    )
      owners[node] = library;

  const files = [...storeyFiles(whole, storeys, earlierFiles), MASTERS[0] as string, LIBRARY];
  const fragments = files.map((file): PlannedFragment => ({ file, anchors: [], leading: [] }));
  const forwarded: Plan['forwarded'] = [];
  for (const [node, name] of objects) {
    const fragment = owners[node] as number;
    fragments[fragment]?.anchors.push([name, node]);
    forwarded.push({ name, fragment, anchor: name, tags: {} });
  }
  const nameOf = (node: number): string | undefined => globalIdOf(graph, node)?.match(/.*\D.*/)?.[0];
  return { fragments, root, library, owners, standIns: new Map(), companions: new Map(), forwarded, nameOf };
}

/** A storey keeps its file when it is renamed. The file name of one that is gone is added to the retired ones. */
function storeyFiles(
  { analysis, objects, layout, retired }: Whole,
  storeys: number[],
  earlierFiles: string[],
): string[] {
  const retiredFiles = retired.filter(({ name }) => name.endsWith('.ifc'));
  const taken = [...earlierFiles, ...retiredFiles.map(({ name }) => name)];
  const names = new Names(['library', 'iso-10303', ...taken.map((file) => file.replace(/\.ifc$/, ''))]);
  const files = new Set<string>();
  for (const node of storeys) {
    const kept =
      layout?.fileOf(node) ??
      retiredFiles.find(({ keys }) => keys.includes(objects.get(node) as string))?.name;
    const isOwn = kept?.endsWith('.ifc') && kept !== LIBRARY && !files.has(kept);
    const kind = analysis.graph
      .typeOf(node)
      .replace(/^IFC(BUILDING)?/, '')
      .toLowerCase();
    files.add(
      isOwn ? (kept as string) : `${names.claim(safeName(objectName(analysis.graph, node), kind))}.ifc`,
    );
  }
  for (const entry of retiredFiles) if (files.has(entry.name)) retired.splice(retired.indexOf(entry), 1);
  for (const name of earlierFiles)
    if (!files.has(name) && name !== LIBRARY) retired.push({ name, keys: layout?.storeyIn(name) ?? [] });
  return [...files];
}
