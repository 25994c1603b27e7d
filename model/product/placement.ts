import type { InstanceGraph } from '../graph/graph.ts';
import { itemsOf, type Usage } from './assembly.ts';
import { frameAt, IDENTITY, inverse, type Matrix, multiply, scaled, type Vector } from './motion.ts';

/** A metre with each prefix. */
export const MILLIMETRES: Record<string, number> = {
  $: 1000,
  '.KILO.': 1e6,
  '.DECI.': 100,
  '.CENTI.': 10,
  '.MILLI.': 1,
  '.MICRO.': 1e-3,
  '.NANO.': 1e-6,
};

/** Where an occurrence is in its assembly. */
export function occurrenceMatrix(graph: InstanceGraph, { placing, transformation, child }: Usage): Matrix {
  const mapped = placing.find((node) => graph.is(node, /^MAPPED_ITEM$/));
  if (mapped !== undefined) {
    const map = graph.linkAt(mapped, 1);
    const holder = graph.linkAt(placing[0] as number, 1);
    return multiply(
      frame(graph, graph.linkAt(mapped, 2), holder),
      inverse(frame(graph, graph.linkAt(map, 0), graph.linkAt(map, 1))),
    );
  }
  const relationship = placing.find((node) => graph.typeOf(node).includes('RELATIONSHIP'));
  if (relationship === undefined || !graph.is(transformation, /^ITEM_DEFINED_TRANSFORMATION$/))
    return IDENTITY;
  const [first, second] = [2, 3].map((at) =>
    graph.linkAt(relationship, at, 'REPRESENTATION_RELATIONSHIP'),
  ) as [number, number];
  const items = [...graph.linksOf(transformation)] as [number, number];
  const holds = (representation: number, item: number): boolean =>
    itemsOf(graph, representation).includes(item);
  // Exporters swap the two placements, or the two representations, often enough for CAD systems to put up with it.
  if (!holds(first, items[0]) && holds(first, items[1]) && holds(second, items[0])) items.reverse();
  const motion = multiply(frame(graph, items[1], second), inverse(frame(graph, items[0], first)));
  return child.representations.includes(second) && !child.representations.includes(first)
    ? inverse(motion)
    : motion;
}

function frame(graph: InstanceGraph, placement: number, representation: number): Matrix {
  const vector = (parameter: number, fallback: Vector): Vector => {
    const numbers = graph
      .textAt(graph.linkAt(placement, parameter), 1)
      .match(/[^(),]+/g)
      ?.map(Number);
    return numbers?.length === 3 &&
      numbers.every(Number.isFinite) &&
      (parameter === 1 || numbers.some(Boolean))
      ? (numbers as Vector)
      : fallback;
  };
  const origin = scaled(vector(1, [0, 0, 0]), millimetresIn(graph, representation));
  return frameAt(origin, vector(2, [0, 0, 1]), vector(3, [1, 0, 0]));
}

function millimetresIn(graph: InstanceGraph, representation: number): number {
  const context = graph.linkAt(representation, 2, 'REPRESENTATION');
  let length =
    graph
      .linksAt(context, 0, 'GLOBAL_UNIT_ASSIGNED_CONTEXT')
      .find((each) => graph.is(each, /^LENGTH_UNIT$/)) ?? -1;
  let scale = 1;
  // A foot may be given in inches, and those in millimetres.
  for (let steps = 0; steps < 8 && graph.is(length, /^CONVERSION_BASED_UNIT$/); steps++) {
    const measure = graph.linkAt(length, 1, 'CONVERSION_BASED_UNIT');
    scale *= Number.parseFloat(graph.textAt(measure, 0, 'MEASURE_WITH_UNIT').replace(/^\w+\(/, '')) || 1;
    length = graph.linkAt(measure, 1, 'MEASURE_WITH_UNIT');
  }
  return scale * (MILLIMETRES[graph.textAt(length, 0, 'SI_UNIT')] ?? 1);
}
