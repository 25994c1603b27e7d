import { type InstanceGraph, NO_NODE } from '../graph/graph.ts';
import { nodeAt, nodesAt, stringAt } from '../graph/records.ts';
import { measureOf, unitName } from '../graph/units.ts';

export interface Tolerance {
  type: string;
  name: string;
  magnitude: number | null;
  unit: string | null;
  /** The product definition that the tolerance is on, if it holds for every use of that product. */
  definition: number;
  /** If the tolerance is on one occurrence, these are the usages that lead there, from the top down. */
  chain: number[];
}

const SUPERTYPE = 'GEOMETRIC_TOLERANCE';
const USAGE = /^NEXT_ASSEMBLY_USAGE_OCCURRENCE$/;

export function readTolerances(graph: InstanceGraph): Tolerance[] {
  return graph.nodesOf(/^(?!PLUS_MINUS)\w+_TOLERANCE$/).flatMap((node) => {
    const target = nodeAt(graph, node, 'GEOMETRIC_TOLERANCE.toleranced_shape_aspect');
    if (target === NO_NODE) return [];
    const subject = subjectOf(graph, target);
    const chain = chainOf(graph, subject);
    const type =
      graph
        .typeOf(node)
        .split('+')
        .find((part) => part.endsWith('_TOLERANCE') && !part.includes(SUPERTYPE)) ?? SUPERTYPE;
    const { value, unit } = measureOf(graph, nodeAt(graph, node, 'GEOMETRIC_TOLERANCE.magnitude'));
    return {
      type,
      name: stringAt(graph, node, 'GEOMETRIC_TOLERANCE.name'),
      magnitude: value ?? null,
      unit: unitName(graph, unit) ?? null,
      definition: chain.length > 0 ? NO_NODE : subject,
      chain,
    };
  });
}

/** Whether a tolerance applies to the occurrence of `definition` that the usages of `path` lead to. */
export function appliesTo(
  { definition: own, chain }: Tolerance,
  path: number[],
  definition: number | undefined,
): boolean {
  return chain.length === 0
    ? own === definition
    : chain.every((node, at) => path[path.length - chain.length + at] === node);
}

/** The product definition or the usage that a tolerance's target is a feature of. */
function subjectOf(graph: InstanceGraph, target: number): number {
  let node = target;
  if (graph.is(node, /^DIMENSIONAL_SIZE/) && !graph.is(node, /FEATURE$|SHAPE_ASPECT$/))
    node = nodeAt(graph, node, 'DIMENSIONAL_SIZE.applies_to');
  else if (graph.is(node, /_LOCATION$/))
    node = nodeAt(graph, node, 'SHAPE_ASPECT_RELATIONSHIP.relating_shape_aspect');
  if (graph.is(node, /^COMPONENT_PATH_SHAPE_ASPECT$/))
    return nodeAt(graph, node, 'COMPONENT_PATH_SHAPE_ASPECT.location');
  const shape = graph.is(node, /^PRODUCT_DEFINITION_SHAPE$/)
    ? node
    : nodeAt(graph, node, 'SHAPE_ASPECT.of_shape');
  return nodeAt(graph, shape, 'PROPERTY_DEFINITION.definition');
}

/** The usages that lead to an occurrence. AP242 lists them, whereas AP203 and AP214 nest them. */
function chainOf(graph: InstanceGraph, subject: number): number[] {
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
  return graph.is(node, USAGE) ? [node, ...below.reverse()] : [];
}
