import type { InstanceGraph } from '../graph/graph.ts';
import { nodeAt } from '../graph/records.ts';
import { millimetresIn } from '../graph/units.ts';
import { axesOf, itemsOf, relationshipEnds, type Usage } from './assembly.ts';
import { frameAt, IDENTITY, inverse, type Matrix, multiply, scaled, type Vector } from './motion.ts';

/** Where an occurrence is in its assembly. */
export function occurrenceMatrix(graph: InstanceGraph, { placing, transformation, child }: Usage): Matrix {
  const mapped = placing.find((node) => graph.is(node, /^MAPPED_ITEM$/));
  if (mapped !== undefined) {
    const map = nodeAt(graph, mapped, 'MAPPED_ITEM.mapping_source');
    const holder = nodeAt(
      graph,
      placing[0] as number,
      'PROPERTY_DEFINITION_REPRESENTATION.used_representation',
    );
    const component = nodeAt(graph, map, 'REPRESENTATION_MAP.mapped_representation');
    return multiply(
      frame(graph, nodeAt(graph, mapped, 'MAPPED_ITEM.mapping_target'), holder),
      inverse(frame(graph, nodeAt(graph, map, 'REPRESENTATION_MAP.mapping_origin'), component)),
    );
  }
  const relationship = placing.find((node) => graph.typeOf(node).includes('RELATIONSHIP'));
  if (relationship === undefined || !graph.is(transformation, /^ITEM_DEFINED_TRANSFORMATION$/))
    return IDENTITY;
  const [first, second] = relationshipEnds(graph, relationship);
  const items: [number, number] = [
    nodeAt(graph, transformation, 'ITEM_DEFINED_TRANSFORMATION.transform_item_1'),
    nodeAt(graph, transformation, 'ITEM_DEFINED_TRANSFORMATION.transform_item_2'),
  ];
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
  const isVector = (numbers: number[]): numbers is Vector =>
    numbers.length === 3 && numbers.every(Number.isFinite);
  const direction = (ratios: number[], usual: Vector): Vector =>
    isVector(ratios) && ratios.some(Boolean) ? ratios : usual;
  const { location, z, x } = axesOf(graph, placement);
  const millimetres =
    millimetresIn(graph, nodeAt(graph, representation, 'REPRESENTATION.context_of_items')) ?? 1;
  const origin = scaled(isVector(location) ? location : [0, 0, 0], millimetres);
  return frameAt(origin, direction(z, [0, 0, 1]), direction(x, [1, 0, 0]));
}
