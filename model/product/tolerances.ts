import { type InstanceGraph, NO_NODE } from '../graph/graph.ts';

export interface Tolerance {
  type: string;
  name: string;
  magnitude: number | null;
  unit: string | null;
  /** The product definition that it is on, if it holds for every use of that. */
  definition: number;
  /** Or else the usages that lead to the one occurrence that it is on, from the top down. */
  chain: number[];
}

const DECLARER = 'GEOMETRIC_TOLERANCE';
const USAGE = /^NEXT_ASSEMBLY_USAGE_OCCURRENCE$/;

export function readTolerances(graph: InstanceGraph): Tolerance[] {
  return graph.nodesOf(/^(?!PLUS_MINUS)\w+_TOLERANCE$/).flatMap((node) => {
    const target = graph.linkAt(node, 3, DECLARER);
    if (target === NO_NODE) return [];
    const subject = subjectOf(graph, target);
    const chain = chainOf(graph, subject);
    const type =
      graph
        .typeOf(node)
        .split('+')
        .find((part) => part.endsWith('_TOLERANCE') && !part.includes(DECLARER)) ?? DECLARER;
    const measure = graph.linkAt(node, 2, DECLARER);
    const magnitude = Number.parseFloat(graph.textAt(measure, 0, 'MEASURE_WITH_UNIT').replace(/^\w+\(/, ''));
    return {
      type,
      name: graph.stringAt(node, 0, DECLARER),
      magnitude: Number.isNaN(magnitude) ? null : magnitude,
      unit: unitName(graph, graph.linkAt(measure, 1, 'MEASURE_WITH_UNIT')),
      definition: chain.length > 0 ? NO_NODE : subject,
      chain,
    };
  });
}

/** To the occurrence of `definition` that the usages of `path` lead to. */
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
    node = graph.linkAt(node, 0, 'DIMENSIONAL_SIZE');
  else if (graph.is(node, /_LOCATION$/)) node = graph.linkAt(node, 2, 'SHAPE_ASPECT_RELATIONSHIP');
  if (graph.is(node, /^COMPONENT_PATH_SHAPE_ASPECT$/))
    return graph.linkAt(node, graph.isComplex(node) ? 0 : 4, 'COMPONENT_PATH_SHAPE_ASPECT');
  const shape = graph.is(node, /^PRODUCT_DEFINITION_SHAPE$/) ? node : graph.linkAt(node, 2, 'SHAPE_ASPECT');
  return graph.linkAt(shape, 2, 'PROPERTY_DEFINITION');
}

/** AP242 lists the usages. AP203 and AP214, and the paper, nest them. */
function chainOf(graph: InstanceGraph, subject: number): number[] {
  if (graph.is(subject, /^MULTI_LEVEL_REFERENCE_DESIGNATOR$/)) return graph.linksAt(subject, 6);
  const [below, passed] = [[] as number[], new Set<number>()];
  let node = subject;
  for (
    ;
    graph.is(node, /^SPECIFIED_HIGHER_USAGE_OCCURRENCE$/) && !passed.has(node);
    node = graph.linkAt(node, 6)
  ) {
    passed.add(node);
    below.push(graph.linkAt(node, 7));
  }
  return graph.is(node, USAGE) ? [node, ...below.reverse()] : [];
}

function unitName(graph: InstanceGraph, unit: number): string | null {
  if (graph.is(unit, /^CONVERSION_BASED_UNIT$/))
    return graph.stringAt(unit, 0, 'CONVERSION_BASED_UNIT').toLowerCase();
  const [prefix, name] = [0, 1].map((parameter) =>
    graph.textAt(unit, parameter, 'SI_UNIT').replace(/[.$]/g, ''),
  );
  return name ? `${prefix}${name}`.toLowerCase() : null;
}
