/** The product structure of a STEP model, from the entities that all application protocols share. */
import { type InstanceGraph, NO_NODE } from '../graph/graph.ts';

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
  /** What says where it is: a CONTEXT_DEPENDENT_SHAPE_REPRESENTATION and its relationship, or a mapped item. */
  placing: number[];
  transformation: number;
}

export interface Assembly {
  /** Those that have a shape or take part in an assembly. Products that are documents or materials do not. */
  definitions: Definition[];
  usages: Usage[];
  /** The representations that are tied to one without being moved, such as its B-rep. */
  related: Map<number, number[]>;
}

const RELATIONSHIP = 'REPRESENTATION_RELATIONSHIP';
const WITH_TRANSFORMATION = 'REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION';
const FORMATION = /^PRODUCT_DEFINITION_FORMATION(_WITH_SPECIFIED_SOURCE)?$/;

export function readAssembly(graph: InstanceGraph): Assembly {
  const definitions = new Map<number, Definition>();
  const definitionAt = (node: number): Definition | undefined => {
    if (definitions.has(node)) return definitions.get(node);
    const formation = graph.linkAt(node, 2, 'PRODUCT_DEFINITION');
    const product = graph.linkAt(formation, 2, 'PRODUCT_DEFINITION_FORMATION');
    if (!graph.is(formation, FORMATION) || !graph.isInstance(product)) return undefined;
    const lists = { shapes: [], ties: [], representations: [], components: [], uses: [] };
    return definitions.set(node, { node, formation, product, ...lists }).get(node);
  };

  const usages = new Map<number, Usage>();
  for (const node of graph.nodesOf(/^NEXT_ASSEMBLY_USAGE_OCCURRENCE$/)) {
    const [parent, child] = [3, 4].map((end) =>
      definitionAt(graph.linkAt(node, end, 'PRODUCT_DEFINITION_RELATIONSHIP')),
    );
    if (!parent || !child) continue;
    const usage = { node, parent, child, placing: [], transformation: NO_NODE };
    usages.set(node, usage);
    parent.components.push(usage);
    child.uses.push(usage);
  }

  const subjects = new Map<number, number>();
  for (const shape of graph.nodesOf(/^PRODUCT_DEFINITION_SHAPE$/)) {
    subjects.set(shape, graph.linkAt(shape, 2, 'PROPERTY_DEFINITION'));
    definitionAt(subjects.get(shape) as number)?.shapes.push(shape);
  }
  for (const tie of graph.nodesOf(/^SHAPE_DEFINITION_REPRESENTATION$/)) {
    const [shape = NO_NODE, representation = NO_NODE] = graph.linksOf(tie);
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
    const [relationship = NO_NODE, shape = NO_NODE] = graph.linksOf(node);
    const usage = usages.get(subjects.get(shape) ?? NO_NODE);
    if (!usage || !graph.isInstance(relationship)) continue;
    usage.placing.push(node, relationship);
    usage.transformation = graph.linkAt(
      relationship,
      graph.isComplex(relationship) ? 0 : 4,
      WITH_TRANSFORMATION,
    );
  }
  return {
    definitions: [...definitions.values()],
    usages: [...usages.values()],
    related: relatedRepresentations(graph),
  };
}

function relatedRepresentations(graph: InstanceGraph): Map<number, number[]> {
  const related = new Map<number, number[]>();
  for (const node of graph.nodesOf(/^SHAPE_REPRESENTATION_RELATIONSHIP$/)) {
    const ends = [2, 3].map((end) => graph.linkAt(node, end, RELATIONSHIP)) as [number, number];
    if (graph.typeOf(node).includes(WITH_TRANSFORMATION) || !ends.every((end) => graph.isInstance(end)))
      continue;
    for (const [from, to] of [ends, ends.toReversed() as typeof ends])
      if (!related.get(from)?.push(to)) related.set(from, [to]);
  }
  return related;
}

export function itemsOf(graph: InstanceGraph, representation: number): number[] {
  return graph.linksAt(representation, 1, 'REPRESENTATION');
}

/** The placements that together say where an occurrence is. */
export function placementsOf(graph: InstanceGraph, { placing, transformation }: Usage): number[] {
  const targets = placing
    .filter((node) => graph.is(node, /^MAPPED_ITEM$/))
    .map((item) => graph.linkAt(item, 2));
  if (!graph.is(transformation, /^ITEM_DEFINED_TRANSFORMATION$/))
    return transformation === NO_NODE ? targets : [transformation];
  return [...graph.linksOf(transformation)];
}

/** Whether a placement is the origin with the usual axes. */
export function isOrigin(graph: InstanceGraph, placement: number): boolean {
  if (graph.typeOf(placement) !== 'AXIS2_PLACEMENT_3D') return false;
  const signs = (parameter: number): string => {
    const numbers = graph.textAt(graph.linkAt(placement, parameter), 1).match(/[^(),]+/g) ?? [];
    return numbers.map((number) => Math.sign(Number(number)) || 0).join('');
  };
  return signs(1) === '000' && ['', '001'].includes(signs(2)) && ['', '100'].includes(signs(3));
}
