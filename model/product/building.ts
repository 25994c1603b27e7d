/** The objects of an IFC model and their spatial structure, told by their shape and not by a schema. */

import type { AttributeName } from '../graph/attributes.ts';
import type { InstanceGraph } from '../graph/graph.ts';
import type { Hashes } from '../graph/hash.ts';
import { nodeAt, nodesAt, stringAt } from '../graph/records.ts';
import { compareNames, Names, NO_NAMES, safeName } from './names.ts';

/** Matches a record that starts with a GlobalId. That has 22 characters, of which the first holds two bits. */
const ROOTED = /^\('([0-3][\w$]{21})',[^'.\d-]/;
const GLOBAL_ID_BYTES = 25;
const QUOTE = 0x27;
const UNSET = 0x24;

/** These entities have a GlobalId, but are no objects: they only say something about objects. */
const ABOUT_OBJECTS = /^IFC(REL|PROPERTYSET|ELEMENTQUANTITY|\w+PROPERTIES$)/;
/** The first parameter of these entities is a name, which may look like a GlobalId. */
const NEVER_ROOTED =
  /^IFC(PROPERTY\w+VALUE|COMPLEXPROPERTY|QUANTITY|MATERIAL|CLASSIFICATION|PRESENTATION|SURFACESTYLE|CURVESTYLE|PERSON|ORGANIZATION|SHAPEREP|CARTESIAN)/;

/** The relationships by which one object holds others, with the attributes that name each side. */
const HOLDS: [relationship: RegExp, whole: AttributeName, members: AttributeName][] = [
  [
    /^IFCRELCONTAINEDINSPATIALSTRUCTURE$/,
    'IFCRELCONTAINEDINSPATIALSTRUCTURE.RelatingStructure',
    'IFCRELCONTAINEDINSPATIALSTRUCTURE.RelatedElements',
  ],
  // These give the whole and its members at the same positions, so one pair of names reads them all.
  [
    /^IFCREL(AGGREGATES|NESTS|VOIDSELEMENT|PROJECTSELEMENT|ADHERESTOELEMENT)$/,
    'IFCRELAGGREGATES.RelatingObject',
    'IFCRELAGGREGATES.RelatedObjects',
  ],
];

/** Apart from an owner history, these relationships refer to objects alone. */
const BETWEEN_OBJECTS =
  /^IFCREL(AGGREGATES|NESTS|DECLARES|POSITIONS|DEFINESBYTYPE|ASSIGNSTOGROUP|\w+INSPATIALSTRUCTURE|(VOIDS|FILLS|PROJECTS|ADHERESTO)ELEMENT)$/;

/** What IFC4X3 has in the place of a building, and of a storey. */
export const FACILITY = /^IFC(FACILITY|BRIDGE|ROAD|RAILWAY|MARINEFACILITY)$/;
export const FACILITY_PART = /^IFC(FACILITYPART(COMMON)?|(BRIDGE|ROAD|RAILWAY|MARINE)PART)$/;
/** The places by which a model is divided. */
export const STOREY_OR_PART = new RegExp(`^IFCBUILDINGSTOREY$|${FACILITY_PART.source}`);
/** The project, and the places in it down to storeys and facility parts. Rooms are not among them. */
export const SPATIAL_STRUCTURE = new RegExp(
  `^IFC(PROJECT|SITE|BUILDING)$|${FACILITY.source}|${STOREY_OR_PART.source}`,
);

export function isBuilding(schemas: string[]): boolean {
  return schemas.some((schema) => /^\s*IFC/i.test(schema));
}

export function globalIdOf(graph: InstanceGraph, node: number): string | undefined {
  const start = graph.textStarts[node] as number;
  if (
    graph.text[start + GLOBAL_ID_BYTES - 1] !== QUOTE ||
    !graph.isInstance(node) ||
    NEVER_ROOTED.test(graph.typeOf(node))
  )
    return undefined;
  const end = Math.min(start + GLOBAL_ID_BYTES + 2, graph.textStarts[node + 1] as number);
  return ROOTED.exec(graph.text.toString('latin1', start, end))?.[1];
}

/**
 * The anchor name of each object, in the order of the names. It is the GlobalId that the object first had, with
 * a suffix if that is repeated. Of a malformed id, it keeps what is safe in a name.
 */
export function nameObjects(
  graph: InstanceGraph,
  hashes: Hashes,
  { given, taken } = NO_NAMES,
): Map<number, string> {
  const eligible = graph.typeNames.map(
    (name) => name.startsWith('IFC') && !ABOUT_OBJECTS.test(name) && !NEVER_ROOTED.test(name),
  );
  const objects: { node: number; id: string }[] = [];
  const isRelated = relatedNodes(graph);
  for (let node = 0; node < graph.size; node++) {
    if (!eligible[graph.types[node] as number]) continue;
    const id = globalIdOf(graph, node) ?? (isRelated(node) ? malformedId(graph, node) : undefined);
    // An anchor's name may not consist of digits alone.
    if (id) objects.push({ node, id: /\D/.test(id) ? id : `${id}_` });
  }
  objects.sort((a, b) => compareNames(a.id, b.id) || hashes.compare(a.node, b.node));
  const names = new Names([...taken, ...given.values()]);
  const named = objects.map(({ node, id }): [number, string] => [node, given.get(node) ?? names.claim(id)]);
  return new Map(given.size > 0 ? named.sort(([, a], [, b]) => compareNames(a, b)) : named);
}

/** Without a well-formed id, an object shows itself by its owner history, placement, shape or relationships. */
export function relatedNodes(graph: InstanceGraph): (node: number) => boolean {
  const related = new Set(graph.nodesOf(SPATIAL_STRUCTURE));
  for (const node of graph.nodesOf(BETWEEN_OBJECTS))
    for (const used of graph.linksOf(node)) if (graph.typeOf(used) !== 'IFCOWNERHISTORY') related.add(used);
  const startsWithId = (node: number): boolean => {
    const first = graph.text[(graph.textStarts[node] as number) + 1];
    return first === QUOTE || first === UNSET;
  };
  return (node) =>
    startsWithId(node) &&
    (related.has(node) ||
      graph.typeOf(nodeAt(graph, node, 'IFCROOT.OwnerHistory')) === 'IFCOWNERHISTORY' ||
      graph.is(nodeAt(graph, node, 'IFCPRODUCT.ObjectPlacement'), /^IFC(LOCAL|LINEAR|GRID)PLACEMENT$/) ||
      graph.typeOf(nodeAt(graph, node, 'IFCPRODUCT.Representation')) === 'IFCPRODUCTDEFINITIONSHAPE');
}

function malformedId(graph: InstanceGraph, node: number): string {
  const id = stringAt(graph, node, 'IFCROOT.GlobalId');
  return /^[\w$-]{1,60}$/.test(id) ? id : safeName(id, 'object');
}

/** What holds each object: its storey, facility part or space, or the element that it is part of. */
export function containers(graph: InstanceGraph, hashes: Hashes): Map<number, number> {
  const held = new Map<number, number>();
  for (const [relationship, whole, members] of HOLDS) {
    for (const node of graph.nodesOf(relationship).sort((a, b) => hashes.compare(a, b))) {
      const container = nodeAt(graph, node, whole);
      for (const member of nodesAt(graph, node, members))
        if (!held.has(member) && graph.isInstance(container)) held.set(member, container);
    }
  }
  return held;
}

export function objectName(graph: InstanceGraph, node: number): string {
  return stringAt(graph, node, 'IFCROOT.Name');
}
