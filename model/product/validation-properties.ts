/** Reads the volumes, areas and centroids that an exporter states so that a reader can check its own. */
import type { InstanceGraph } from '../graph/graph.ts';
import { nodeAt, nodesAt, numbersAt, spellingAt, stringAt } from '../graph/records.ts';
import { measureOf, millimetresIn, scaleOf } from '../graph/units.ts';
import { itemsOf } from './assembly.ts';
import { aspectRepresentations } from './bodies.ts';

export interface StatedValue {
  /** The instance that has the number. */
  node: number;
  /** The product definition or the occurrence that it is about. */
  subject: number;
  /** If it is about only some of the product's shapes, these are they. */
  items: number[] | undefined;
  quantity: 'volume' | 'area' | 'centroid';
  /** Whether it is about the surfaces that bound no solid. */
  ofSheets: boolean;
  /** One number or three, in millimetres. */
  numbers: number[];
}

/** `others` counts the stated values of other kinds, such as the lengths of curves. */
export function readValidationProperties(graph: InstanceGraph): { stated: StatedValue[]; others: number } {
  const [stated, itemsOfAspects] = [[] as StatedValue[], aspectItems(graph)];
  let others = 0;
  for (const tie of graph.nodesOf(/^(PROPERTY|SHAPE)_DEFINITION_REPRESENTATION$/)) {
    const property = nodeAt(graph, tie, 'PROPERTY_DEFINITION_REPRESENTATION.definition');
    if (!/^geometric.validation.property$/i.test(stringAt(graph, property, 'PROPERTY_DEFINITION.name')))
      continue;
    const target = nodeAt(graph, property, 'PROPERTY_DEFINITION.definition');
    const isAspect = graph.is(target, /SHAPE_ASPECT$/);
    const shape = isAspect ? nodeAt(graph, target, 'SHAPE_ASPECT.of_shape') : target;
    const subject = graph.is(shape, /^PRODUCT_DEFINITION_SHAPE$/)
      ? nodeAt(graph, shape, 'PROPERTY_DEFINITION.definition')
      : shape;
    const items = isAspect ? (itemsOfAspects.get(target) ?? []).map(({ item }) => item) : undefined;
    const representation = nodeAt(graph, tie, 'PROPERTY_DEFINITION_REPRESENTATION.used_representation');
    const millimetres =
      millimetresIn(graph, nodeAt(graph, representation, 'REPRESENTATION.context_of_items')) ?? 1;
    for (const node of itemsOf(graph, representation)) {
      const name = stringAt(graph, node, 'REPRESENTATION_ITEM.name');
      const value = graph.is(node, /^CARTESIAN_POINT$/)
        ? centroidAt(graph, node, name, millimetres)
        : measureAt(graph, node);
      if (value)
        stated.push({ node, subject, items, ofSheets: /^(independent|surface cent)/i.test(name), ...value });
      else others++;
    }
  }
  return { stated, others };
}

type Value = Pick<StatedValue, 'quantity' | 'numbers'> | undefined;

function centroidAt(graph: InstanceGraph, point: number, name: string, millimetres: number): Value {
  const numbers = numbersAt(graph, point, 'CARTESIAN_POINT.coordinates').map((value) => value * millimetres);
  return /^(surface )?(cent(re|er) point|centroid)$/i.test(name) && numbers.length === 3
    ? { quantity: 'centroid', numbers }
    : undefined;
}

function measureAt(graph: InstanceGraph, item: number): Value {
  if (!graph.is(item, /^MEASURE_REPRESENTATION_ITEM$/)) return undefined;
  const kind = /^(VOLUME|AREA)_MEASURE/.exec(
    spellingAt(graph, item, 'MEASURE_WITH_UNIT.value_component'),
  )?.[1];
  const { value, unit } = measureOf(graph, item);
  const scale = scaleOf(graph, unit);
  if (!kind || value === undefined || 'reason' in scale || scale.length <= 0) return undefined;
  // Some exporters give the unit a wrong exponent, so only its length counts.
  const power = (kind === 'VOLUME' ? 3 : 2) / scale.length;
  return { quantity: kind === 'VOLUME' ? 'volume' : 'area', numbers: [value * scale.factor ** power] };
}

function aspectItems(graph: InstanceGraph): Map<number, { item: number }[]> {
  const used = graph
    .nodesOf(/^(GEOMETRIC_ITEM_SPECIFIC|ITEM_IDENTIFIED_REPRESENTATION)_USAGE$/)
    .flatMap((usage) =>
      nodesAt(graph, usage, 'ITEM_IDENTIFIED_REPRESENTATION_USAGE.identified_item').map((item) => ({
        aspect: nodeAt(graph, usage, 'ITEM_IDENTIFIED_REPRESENTATION_USAGE.definition'),
        item,
      })),
    );
  const represented = aspectRepresentations(graph).flatMap(({ aspect, representation }) =>
    itemsOf(graph, representation).map((item) => ({ aspect, item })),
  );
  return Map.groupBy([...used, ...represented], ({ aspect }) => aspect);
}
