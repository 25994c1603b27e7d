/** The product structure of a STEP model, from the entities that all application protocols share. */

import type { AttributeName } from '../graph/attributes.ts';
import { type InstanceGraph, NO_NODE } from '../graph/graph.ts';
import { nodeAt, nodesAt, numbersAt, stringAt } from '../graph/records.ts';

export interface Definition {
  node: number;
  formation: number;
  product: number;
  /** Its PRODUCT_DEFINITION_SHAPEs. */
  shapes: number[];
  /** Its SHAPE_DEFINITION_REPRESENTATIONs, and the representation of each. */
  ties: number[];
  representations: number[];
  components: Usage[];
  uses: Usage[];
}

/** One occurrence of a component in an assembly. */
export interface Usage {
  node: number;
  parent: Definition;
  child: Definition;
  /**
   * The nodes that position it: a CONTEXT_DEPENDENT_SHAPE_REPRESENTATION and its relationship, or a mapped
   * item.
   */
  placing: number[];
  transformation: number;
}

export interface Assembly {
  /** The definitions that have a shape or take part in an assembly, which leaves out documents and materials. */
  definitions: Definition[];
  usages: Usage[];
  /** For each representation, the others that are related to it without a transformation, such as its B-rep. */
  related: Map<number, number[]>;
}

const WITH_TRANSFORMATION = 'REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION';
const FORMATION = /^PRODUCT_DEFINITION_FORMATION(_WITH_SPECIFIED_SOURCE)?$/;

export function readAssembly(graph: InstanceGraph): Assembly {
  const definitions = new Map<number, Definition>();
  const definitionAt = (node: number): Definition | undefined => {
    if (definitions.has(node)) return definitions.get(node);
    const formation = nodeAt(graph, node, 'PRODUCT_DEFINITION.formation');
    const product = nodeAt(graph, formation, 'PRODUCT_DEFINITION_FORMATION.of_product');
    if (!graph.is(formation, FORMATION) || !graph.isInstance(product)) return undefined;
    const lists = { shapes: [], ties: [], representations: [], components: [], uses: [] };
    return definitions.set(node, { node, formation, product, ...lists }).get(node);
  };

  const usages = new Map<number, Usage>();
  for (const node of graph.nodesOf(/^NEXT_ASSEMBLY_USAGE_OCCURRENCE$/)) {
    const parent = definitionAt(
      nodeAt(graph, node, 'PRODUCT_DEFINITION_RELATIONSHIP.relating_product_definition'),
    );
    const child = definitionAt(
      nodeAt(graph, node, 'PRODUCT_DEFINITION_RELATIONSHIP.related_product_definition'),
    );
    if (!parent || !child) continue;
    const usage = { node, parent, child, placing: [], transformation: NO_NODE };
    usages.set(node, usage);
    parent.components.push(usage);
    child.uses.push(usage);
  }

  const subjects = new Map<number, number>();
  for (const shape of graph.nodesOf(/^PRODUCT_DEFINITION_SHAPE$/)) {
    subjects.set(shape, nodeAt(graph, shape, 'PROPERTY_DEFINITION.definition'));
    definitionAt(subjects.get(shape) as number)?.shapes.push(shape);
  }
  for (const tie of graph.nodesOf(/^SHAPE_DEFINITION_REPRESENTATION$/)) {
    const shape = nodeAt(graph, tie, 'PROPERTY_DEFINITION_REPRESENTATION.definition');
    const representation = nodeAt(graph, tie, 'PROPERTY_DEFINITION_REPRESENTATION.used_representation');
    const subject = subjects.get(shape) ?? NO_NODE;
    if (!graph.isInstance(representation)) continue;
    definitions.get(subject)?.ties.push(tie);
    definitions.get(subject)?.representations.push(representation);
    usages
      .get(subject)
      ?.placing.push(
        tie,
        ...itemsOf(graph, representation).filter((item) => graph.is(item, /^MAPPED_ITEM$/)),
      );
  }
  for (const node of graph.nodesOf(/^CONTEXT_DEPENDENT_SHAPE_REPRESENTATION$/)) {
    const relationship = nodeAt(
      graph,
      node,
      'CONTEXT_DEPENDENT_SHAPE_REPRESENTATION.representation_relation',
    );
    const shape = nodeAt(graph, node, 'CONTEXT_DEPENDENT_SHAPE_REPRESENTATION.represented_product_relation');
    const usage = usages.get(subjects.get(shape) ?? NO_NODE);
    if (!usage || !graph.isInstance(relationship)) continue;
    usage.placing.push(node, relationship);
    usage.transformation = nodeAt(graph, relationship, `${WITH_TRANSFORMATION}.transformation_operator`);
  }
  for (const definition of definitions.values()) pairMappedItems(graph, definition);
  return {
    definitions: [...definitions.values()],
    usages: [...usages.values()],
    related: relatedRepresentations(graph, new Set([...usages.values()].flatMap(({ placing }) => placing))),
  };
}

/**
 * An assembly may place its components by mapped items without saying which item is which occurrence. An
 * occurrence then takes the item of its name, or else the next in order.
 */
function pairMappedItems(graph: InstanceGraph, { components, representations }: Definition): void {
  const unplaced = components.filter(({ placing }) => placing.length === 0);
  if (unplaced.length === 0) return;
  const taken = new Set(components.flatMap(({ placing }) => placing));
  const free = Map.groupBy(
    representations
      .flatMap((representation) => itemsOf(graph, representation))
      .filter((item) => graph.is(item, /^MAPPED_ITEM$/) && !taken.has(item)),
    (item) => mappedRepresentation(graph, item),
  );
  const labels = ({ node }: Usage): string[] => [
    stringAt(graph, node, 'PRODUCT_DEFINITION_RELATIONSHIP.id'),
    stringAt(graph, node, 'PRODUCT_DEFINITION_RELATIONSHIP.name'),
  ];
  for (const [child, usages] of Map.groupBy(unplaced, ({ child }) => child)) {
    const items = new Set(child.representations.flatMap((representation) => free.get(representation) ?? []));
    const named = Map.groupBy(items, (item) => stringAt(graph, item, 'REPRESENTATION_ITEM.name'));
    const give = (usage: Usage, item: number | undefined): void => {
      if (item !== undefined && items.delete(item)) usage.placing.push(item);
    };
    const inOrder = usages
      .map((usage) => ({ usage, own: labels(usage) }))
      .sort((a, b) => a.own.join().localeCompare(b.own.join(), 'en', { numeric: true }));
    for (const { usage, own } of inOrder)
      give(
        usage,
        own
          .map((label) => (label ? named.get(label) : undefined))
          .find(Boolean)
          ?.shift(),
      );
    for (const { usage } of inOrder) if (usage.placing.length === 0) give(usage, items.values().next().value);
  }
}

export function mappedRepresentation(graph: InstanceGraph, item: number): number {
  return nodeAt(
    graph,
    nodeAt(graph, item, 'MAPPED_ITEM.mapping_source'),
    'REPRESENTATION_MAP.mapped_representation',
  );
}

/** A relationship that is `placing` an occurrence joins two products, even if it has no transformation. */
function relatedRepresentations(graph: InstanceGraph, placing: Set<number>): Map<number, number[]> {
  const related = new Map<number, number[]>();
  for (const node of graph.nodesOf(/^SHAPE_REPRESENTATION_RELATIONSHIP$/)) {
    const ends = relationshipEnds(graph, node);
    if (
      placing.has(node) ||
      graph.typeOf(node).includes(WITH_TRANSFORMATION) ||
      !ends.every((end) => graph.isInstance(end))
    )
      continue;
    for (const [from, to] of [ends, ends.toReversed() as typeof ends])
      if (!related.get(from)?.push(to)) related.set(from, [to]);
  }
  return related;
}

/** The two representations that a REPRESENTATION_RELATIONSHIP relates. */
export function relationshipEnds(graph: InstanceGraph, relationship: number): [number, number] {
  return [
    nodeAt(graph, relationship, 'REPRESENTATION_RELATIONSHIP.rep_1'),
    nodeAt(graph, relationship, 'REPRESENTATION_RELATIONSHIP.rep_2'),
  ];
}

export function itemsOf(graph: InstanceGraph, representation: number): number[] {
  return nodesAt(graph, representation, 'REPRESENTATION.items');
}

/** The placements that together say where an occurrence is. */
export function placementsOf(graph: InstanceGraph, { placing, transformation }: Usage): number[] {
  const targets = placing
    .filter((node) => graph.is(node, /^MAPPED_ITEM$/))
    .map((item) => nodeAt(graph, item, 'MAPPED_ITEM.mapping_target'));
  if (!graph.is(transformation, /^ITEM_DEFINED_TRANSFORMATION$/))
    return transformation === NO_NODE ? targets : [transformation];
  return [...graph.linksOf(transformation)];
}

/** Whether a placement is the origin with the usual axes. */
export function isOrigin(graph: InstanceGraph, placement: number): boolean {
  if (graph.typeOf(placement) !== 'AXIS2_PLACEMENT_3D') return false;
  const signs = (numbers: number[]): string => numbers.map((number) => Math.sign(number) || 0).join('');
  const { location, z, x } = axesOf(graph, placement);
  return signs(location) === '000' && ['', '001'].includes(signs(z)) && ['', '100'].includes(signs(x));
}

/** The numbers of an AXIS2_PLACEMENT_3D as the model gives them. A direction that is left out has none. */
export function axesOf(graph: InstanceGraph, placement: number): Record<'location' | 'z' | 'x', number[]> {
  const ratios = (direction: AttributeName): number[] =>
    numbersAt(graph, nodeAt(graph, placement, direction), 'DIRECTION.direction_ratios');
  return {
    location: numbersAt(graph, nodeAt(graph, placement, 'PLACEMENT.location'), 'CARTESIAN_POINT.coordinates'),
    z: ratios('AXIS2_PLACEMENT_3D.axis'),
    x: ratios('AXIS2_PLACEMENT_3D.ref_direction'),
  };
}

/** The usages that lead to an occurrence. AP242 lists them, whereas AP203 and AP214 nest them. */
export function usageChain(graph: InstanceGraph, subject: number): number[] {
  if (graph.is(subject, /^MULTI_LEVEL_REFERENCE_DESIGNATOR$/))
    return nodesAt(graph, subject, 'MULTI_LEVEL_REFERENCE_DESIGNATOR.location');
  const [below, passed] = [[] as number[], new Set<number>()];
  let node = subject;
  for (
    ;
    graph.is(node, /^SPECIFIED_HIGHER_USAGE_OCCURRENCE$/) && !passed.has(node);
    node = nodeAt(graph, node, 'SPECIFIED_HIGHER_USAGE_OCCURRENCE.upper_usage')
  ) {
    passed.add(node);
    below.push(nodeAt(graph, node, 'SPECIFIED_HIGHER_USAGE_OCCURRENCE.next_usage'));
  }
  return graph.is(node, /^NEXT_ASSEMBLY_USAGE_OCCURRENCE$/) ? [node, ...below.reverse()] : [];
}
