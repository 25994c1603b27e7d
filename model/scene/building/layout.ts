import { Failure } from '../../failure.ts';
import type { Analysis } from '../../graph/analysis.ts';
import type { InstanceGraph } from '../../graph/graph.ts';
import { numberAt, stringAt } from '../../graph/records.ts';
import { raiseLimit } from '../../limits.ts';
import {
  containers,
  nameObjects,
  objectName,
  SPATIAL_STRUCTURE,
  STOREY_OR_PART,
} from '../../product/building.ts';
import { columnOf } from '../../product/motion.ts';
import type { KnownNames } from '../../product/names.ts';
import { ObjectPlacements } from '../../product/object-placement.ts';
import type { Excerpts } from '../excerpts.ts';
import type { Omission } from '../geometry.ts';
import type { Layout, SceneNode } from '../layout.ts';
import { Projects } from './projects.ts';
import { Shapes } from './shapes.ts';
import { StandIns } from './stand-ins.ts';

/** An object in the tree, with the nearest storey or facility part and the root above it. */
interface Entry {
  object: number;
  node: SceneNode;
  storey: number;
  root: number;
}

const NOTHING_TO_DRAW: Omission = {
  code: 'no-geometry',
  message:
    'No object of the model has a shape to draw. Spaces, openings, grids, annotations and types are not drawn.',
};

/** The spatial tree, with a mesh per storey or facility part, and one for all of a project that is in none. */
export async function buildingScene(
  analysis: Analysis,
  known: KnownNames,
  excerpts: Excerpts,
  mostNodes: number,
): Promise<Layout> {
  const { graph, hashes } = analysis;
  const identities = nameObjects(graph, hashes, known);
  const shapes = new Shapes(graph);
  const entries = treeOf(
    graph,
    identities,
    containers(graph, hashes),
    (node) => shapes.isDrawn(node),
    mostNodes,
  );
  const projects = new Projects(graph, entries);
  for (const { object, node } of entries) {
    const mapReference = projects.mapReferences.get(object);
    if (mapReference) node.mapReference = mapReference;
  }

  const standIns = new StandIns(analysis, shapes, excerpts);
  const drawn = entries.filter(({ object }) => shapes.isDrawn(object));
  for (const [project, inProject] of Map.groupBy(drawn, (entry) => projects.of(entry)))
    for (const inStorey of Map.groupBy(inProject, ({ storey }) => storey).values()) {
      const taken = standIns.add(project, inStorey);
      const mesh = taken.length > 0 ? await excerpts.finish() : undefined;
      for (const { node } of taken) node.mesh = mesh as string;
    }
  return {
    nodes: entries.map(({ node }) => node),
    identities,
    omissions: drawn.length > 0 ? [...projects.omissions, ...standIns.omissions] : [NOTHING_TO_DRAW],
  };
}

/** The places, their rooms and what is drawn, with all that holds them. Each comes after its holder. */
function treeOf(
  graph: InstanceGraph,
  names: Map<number, string>,
  holders: Map<number, number>,
  isDrawn: (object: number) => boolean,
  mostNodes: number,
): Entry[] {
  const holderOf = (object: number): number => {
    const holder = holders.get(object) ?? -1;
    return names.has(holder) ? holder : -1;
  };
  const shown = new Set(
    [...names.keys()].filter(
      (node) =>
        isDrawn(node) ||
        graph.is(node, SPATIAL_STRUCTURE) ||
        (graph.is(node, /^IFCSPACE$/) && holderOf(node) >= 0),
    ),
  );
  // A set's iterator also visits what is added on the way.
  for (const object of shown) if (holderOf(object) >= 0) shown.add(holderOf(object));
  if (shown.size > mostNodes)
    throw new Failure(
      'limit',
      `The model has more than ${mostNodes} objects to show. Open a storey. ${raiseLimit('sceneNodes')}`,
    );
  const members = Map.groupBy(
    [...names.keys()].filter((object) => shown.has(object)),
    holderOf,
  );
  const lastFirst = (holder: number): number[] =>
    members.get(holder)?.toSorted((a, b) => graph.typeOf(b).localeCompare(graph.typeOf(a), 'en')) ?? [];

  const globalIds = distinctGlobalIds(graph, names);
  const placements = new ObjectPlacements(graph);
  const entries: Entry[] = [];
  // Objects that hold each other in a circle are below no root, so one of them is made a root.
  for (const root of [...lastFirst(-1).reverse(), ...shown]) {
    const waiting = [{ object: root, parent: -1, storey: -1 }];
    for (let step = waiting.pop(); step; step = waiting.pop()) {
      const { object } = step;
      if (!shown.delete(object)) continue;
      const [type, globalId] = [graph.typeOf(object), globalIds.get(object)];
      const longName = type === 'IFCSPACE' && stringAt(graph, object, 'IFCSPATIALELEMENT.LongName');
      const node: SceneNode = {
        parent: step.parent,
        title: objectName(graph, object) || type,
        name: names.get(object) as string,
        type,
        ...(globalId && { globalId }),
        ...(longName && { longName }),
        ...(type === 'IFCBUILDINGSTOREY' && { elevation: elevationOf(graph, object, placements) }),
      };
      const storey = STOREY_OR_PART.test(type) ? object : step.storey;
      const parent = entries.push({ object, node, storey, root }) - 1;
      for (const member of lastFirst(object)) waiting.push({ object: member, parent, storey });
    }
  }
  return entries;
}

/** Some programs state no elevation, and only place the storey. */
function elevationOf(graph: InstanceGraph, storey: number, placements: ObjectPlacements): number {
  const stated =
    (numberAt(graph, storey, 'IFCBUILDINGSTOREY.Elevation') ?? Number.NaN) * placements.millimetres;
  return [stated, columnOf(placements.inWorld(storey), 3)[2]].find(Number.isFinite) ?? 0;
}

/** The GlobalIds that are no object's name, and that only one object has. So a mesh can name objects by either. */
function distinctGlobalIds(graph: InstanceGraph, names: Map<number, string>): Map<number, string> {
  const byId = Map.groupBy(names.keys(), (object) => stringAt(graph, object, 'IFCROOT.GlobalId'));
  for (const name of names.values()) byId.delete(name);
  return new Map(
    [...byId].flatMap(([id, objects]) => (objects.length === 1 ? [[objects[0] as number, id]] : [])),
  );
}
